// A history of a queue or a stack with distinct values, as the lifetime of each value.
//
// Point p is the moment just after action p, so an operation can take effect at the points from its
// call up to, but without, its return.
#pragma once

#include "solver/histories/logs/operation.h"

#include <algorithm>
#include <string_view>
#include <variant>

namespace handoff::logs {

struct Lifetime {
  const Operation* insertion = nullptr;
  const Operation* removal = nullptr; ///< Null if the value stays.

  int inserted_from() const { return insertion->call; }
  int removed_by() const { return removal == nullptr ? never : removal->ret; }
  /// The value is certainly inside at the points from the first of these up to the second.
  int inserted_by() const { return std::min(insertion->ret, removed_by()); }
  int removed_from() const {
    return removal == nullptr ? never : std::max(removal->call, insertion->call);
  }
};

/// An operation at a point. Those at one point go in the order of their phases, and then as listed.
struct Placed {
  const Operation* operation;
  int point;
  int phase = 0;
};

/// A few values that are thought to have no order among themselves.
struct Conflict {
  std::string_view cause; ///< The rest of a sentence that begins "they".
  std::vector<const Lifetime*> values;
  const Operation* empty_removal = nullptr;
};

using Placement = std::variant<std::vector<Placed>, Conflict>;

/// Both take the values sorted by `inserted_by`, and the removals that found nothing, sorted by
/// their points, at which no value is certainly inside. Operations at `never` are to be left out.
Placement place_queue(const std::vector<Lifetime>& values, const std::vector<Placed>& empties);
Placement place_stack(const std::vector<Lifetime>& values, const std::vector<Placed>& empties);

/// As few of these values as will keep one certainly inside at each point from `first` up to `end`.
/// They are sorted by `inserted_by`, and must be able to.
std::vector<const Lifetime*> covering_chain(const std::vector<const Lifetime*>& values, int first,
                                            int end);

} // namespace handoff::logs
