// A guess of where the globals of a specification lie.
//
// That is the specification's own choice, but a search over it is slow. A pass under the guess is a
// pass, and a history that fails under it is tried again with with_movable_globals().
#pragma once

#include "models/ir/problem.h"
#include "models/theory/history.h"

namespace handoff {

/// Puts each global where the library has its counterpart, so that both can return that address.
/// This is its namesake, or else the only global of that shape whose address is used as a value.
Component on_globals_of(Component specification, const Component& library, const Model& model);

/// The name of a global that cannot move, because `initially` mentions it, and has no counterpart,
/// if in another place it might let the problem's specification produce the history.
std::optional<std::string> global_in_doubt(const Problem& problem, const History& history);

} // namespace handoff
