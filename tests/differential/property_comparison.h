// Gives one problem about a property to the search and to brute force.
#pragma once

#include "comparison.h"

namespace handoff::differential {

/// Whether the few values of brute force reach all that the code can do, as in a generated model.
/// Only then does its pass count against a violation.
enum class SmallValues : std::uint8_t { may_miss, suffice };

/// The problem's claim is decided first, and is the verdict unless it holds.
Comparison compare_on_property(Problem problem, Property property, const Panel& panel,
                               SmallValues values);

} // namespace handoff::differential
