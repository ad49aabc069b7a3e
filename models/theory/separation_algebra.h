// Separation algebras and their footprints (section 2 of the paper). models/theory/ram.h has one.
#pragma once

#include <concepts>
#include <optional>

namespace handoff {

/// A partial, commutative, associative and cancellative `compose` (the paper's *), whose unit is
/// the default State. `subtract(whole, part)` is the state that composes with `part` to `whole`.
template <class A>
concept SeparationAlgebra = std::regular<typename A::State> &&
    requires(const typename A::State& state) {
  { A::compose(state, state) } -> std::same_as<std::optional<typename A::State>>;
  { A::subtract(state, state) } -> std::same_as<std::optional<typename A::State>>;
};

/// An algebra that is cancellative on footprints, so that these can be subtracted.
///
/// `Footprint(state)` is the paper's delta, and `representative` any state with that footprint.
/// `add` and `subtract` change a footprint in place by that of a state, in time that depends on the
/// state alone. Where the result is undefined they change nothing, and say why.
template <class A>
concept FootprintAlgebra = SeparationAlgebra<A> && std::regular<typename A::Footprint> &&
    requires(typename A::Footprint footprint, const typename A::State& state) {
  requires std::constructible_from<typename A::Footprint, decltype(state)>;
  { footprint.representative() } -> std::same_as<typename A::State>;
  { footprint.add(state) } -> std::same_as<std::optional<typename A::Conflict>>;
  { footprint.subtract(state) } -> std::same_as<std::optional<typename A::Conflict>>;
};

template <FootprintAlgebra A>
std::optional<typename A::Footprint> subtract_footprints(typename A::Footprint whole,
                                                         const typename A::Footprint& part) {
  if (whole.subtract(part.representative())) return std::nullopt;
  return whole;
}

/// The order on footprints; it includes equality.
template <FootprintAlgebra A>
bool is_smaller(const typename A::Footprint& part, const typename A::Footprint& whole) {
  return subtract_footprints<A>(whole, part).has_value();
}

} // namespace handoff
