// Global variables: their addresses while lowering, and the statics that they become.
#pragma once

#include "frontend/c/lowering/variables.h"

namespace handoff::c {

/// A pointer to the start of the object; for one that is thread-local, to this thread's.
Value address_of_object(const Program& program, int object);

/// The bytes from the first of the object to the last of its last thread's copy.
Word extent_of(const Object& object);

/// Notes that code can reach the object, and those that its initialiser points to. Refuses one that
/// cannot be modelled.
void use_object(Analysis& analysis, int object, Site& site);

/// The initial contents of `size` bytes of the object from `offset`.
Pieces initial_contents(const Areas& areas, int object, Word offset, Word size);

/// Makes statics of the objects that the library's routines mention, and has the routines refer to
/// those. `init` gains their initialisers after its first instruction, which must be a Skip.
void create_statics(Analysis& analysis, Model& model, CImport& import);

} // namespace handoff::c
