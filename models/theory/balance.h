// Balanced histories: those that respect ownership (Definition 3.3 of the paper).
#pragma once

#include "models/theory/history.h"
#include "models/theory/separation_algebra.h"

namespace handoff {

template <FootprintAlgebra A>
struct Balance {
  struct Failure {
    std::size_t action;
    typename A::Conflict conflict;
  };

  /// The library's footprint after the last action, or before the one that fails.
  typename A::Footprint footprint;
  std::optional<Failure> failure;

  explicit operator bool() const { return !failure; }
};

/// Tracks the library's footprint: a call adds to it, and a return subtracts from it.
template <FootprintAlgebra A>
Balance<A> balanced_from(typename A::Footprint footprint,
                         const std::vector<BasicInterfaceAction<typename A::State>>& actions) {
  for (std::size_t index = 0; index < actions.size(); ++index) {
    const auto& action = actions[index];
    const auto conflict =
        action.is_call ? footprint.add(action.transferred) : footprint.subtract(action.transferred);
    if (conflict) return {std::move(footprint), {{index, *conflict}}};
  }
  return {std::move(footprint), std::nullopt};
}

} // namespace handoff
