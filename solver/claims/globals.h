// Where the globals of a specification lie.
//
// That is the specification's own choice, but the engines leave every address to the adversary. So
// one choice is made for it here: a pass under that choice is a pass, and a violation may not be.
#pragma once

#include "models/ir/problem.h"
#include "models/theory/history.h"

namespace handoff {

/// Puts each global where the library has its counterpart, so that both can return that address.
/// This is its namesake, or else the only global of that shape whose address is used as a value.
Component on_globals_of(Component specification, const Component& library, const Model& model);

/// The name of a global that has no counterpart, and in another place might let the problem's
/// specification produce the history.
std::optional<std::string> global_in_doubt(const Problem& problem, const History& history);

} // namespace handoff
