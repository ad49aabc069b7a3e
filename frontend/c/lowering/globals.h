// Global variables: their addresses while lowering, and the statics that they become.
#pragma once

#include "frontend/c/lowering/variables.h"

namespace handoff::c {

/// A pointer to the start of the object; for one that is thread-local, to this thread's.
Value address_of_object(const Program& program, int object);

/// Refuses an object that cannot be modelled, or whose initialiser points to such.
void require_usable(const Program& program, int object, Site& site);

/// The initial contents of `size` bytes of the object from `offset`.
Pieces initial_contents(const Program& program, int object, Word offset, Word size);

/// Makes statics of the objects that the library's routines mention, and has the routines refer to
/// those. `init` gains their initialisers after its first instruction, which must be a Skip.
void create_statics(const Program& program, Layouts& layouts, Model& model, CImport& import);

} // namespace handoff::c
