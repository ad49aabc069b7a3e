// The facts of a path condition that only order variables and constants, as the keys of a sorted
// structure are.
#pragma once

#include "solver/search/symbolic/path_condition.h"

namespace handoff::search {

struct Order {
  Term low;
  Term high;
  bool is_strict;
};

std::optional<Order> as_order(Term literal);

/// Whether a comparison of two such points can hold along with the path condition. Nothing unless
/// all its literals are orders, with so much room between their constants that the words are as
/// good as dense.
std::optional<bool> decide_order(const PathCondition& path_condition, Term condition);

/// Replaces them by their transitive closure. Equal orders then have equal facts, and a variable
/// can be forgotten without losing the order of those around it.
void close_orders(Terms& terms, PathCondition& path_condition);

} // namespace handoff::search
