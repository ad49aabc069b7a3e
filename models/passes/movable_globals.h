// Lets a specification choose where its globals lie.
#pragma once

#include "models/ir/model.h"

#include <set>

namespace handoff {

/// The globals whose addresses the code uses as values, and not just to reach their cells. Only the
/// places of these can show in a history.
std::set<StaticId> exposed_globals(const Component& component);

/// The globals whose addresses `initially` mentions.
std::set<StaticId> globals_in_footprint(const Component& component);

/// The same library, but its initialiser chooses an address for each exposed global, which the code
/// then computes with, and which each access translates back. It must be safe in every layout. The
/// globals in its footprint stay where they are. Gives nothing if no global can move.
///
/// With `may_overhang`, a global need only reach into the window of private globals. No real layout
/// is like that, so it can show that a violation is doubtful, but must not prove anything.
std::optional<Component> with_movable_globals(Component library, const std::vector<Static>& statics,
                                              bool may_overhang = false);

} // namespace handoff
