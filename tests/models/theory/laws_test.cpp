// Section 2 of the paper for three algebras, over all their small states, and section 3 for the
// third, which the history code has never seen.
#include "counting_permissions.h"
#include "models/theory/balance.h"
#include "models/theory/linearization.h"
#include "models/theory/ram.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

/// Heaps of whole cells, which are closed under the operations of RAM-pi.
struct Ram : RamPi {};

template <FootprintAlgebra A>
std::optional<typename A::Footprint> add_footprints(typename A::Footprint left,
                                                    const typename A::Footprint& right) {
  if (left.add(right.representative())) return std::nullopt;
  return left;
}

/// Cell 1 holds 0 or 7 with each share, or is absent; cell 2 is whole or absent.
std::vector<Heap> small_heaps(const std::vector<Share>& shares) {
  std::vector<Heap> heaps{{}, {{2, 7}}};
  for (const Share share : shares)
    for (const Word value : {0, 7}) {
      heaps.push_back({{1, value, share}});
      heaps.push_back({{1, value, share}, {2, value}});
    }
  return heaps;
}

std::vector<Heap> small_states(Ram) { return small_heaps({Share::whole()}); }
std::vector<Heap> small_states(RamPi) { return small_heaps({{1, 4}, {1, 2}, {3, 4}, {1, 1}}); }
std::vector<CountingPermissions::State> small_states(CountingPermissions) {
  std::vector<CountingPermissions::State> states{{}};
  for (int count = -3; count <= 3; ++count)
    for (const int value : {0, 7}) states.push_back({{1, {value, count}}});
  return states;
}

template <FootprintAlgebra A>
struct Laws {
  using State = typename A::State;
  using Footprint = typename A::Footprint;

  const std::vector<State> states = small_states(A());

  static std::optional<State> star(const std::optional<State>& left,
                                   const std::optional<State>& right) {
    return left && right ? A::compose(*left, *right) : std::nullopt;
  }
  static std::optional<Footprint> delta(const std::optional<State>& state) {
    return state ? std::optional(Footprint(*state)) : std::nullopt;
  }

  bool always(const std::function<bool(const State&, const State&, const State&)>& law) const {
    for (const State& a : states)
      for (const State& b : states)
        for (const State& c : states)
          if (!law(a, b, c)) return false;
    return true;
  }
};

} // namespace

TEMPLATE_TEST_CASE_METHOD(Laws, "Small states obey the laws of separation algebras", "", Ram, RamPi,
                          CountingPermissions) {
  using L = Laws<TestType>;
  CHECK(this->always([](auto& a, auto& b, auto& c) {
    return L::star(a, b) == L::star(b, a) && L::star(a, typename L::State()) == a &&
           L::star(L::star(a, b), c) == L::star(a, L::star(b, c)) &&
           (!L::star(a, b) || L::star(a, b) != L::star(a, c) || b == c);
  }));
  CHECK(this->always([](auto& a, auto& b, auto& c) {
    return (TestType::subtract(a, b) == c) == (L::star(c, b) == a);
  }));
  CHECK(this->always([](auto& a, auto& b, auto& c) {
    const auto sum = L::star(a, b);
    const auto rest = TestType::subtract(a, c);
    return !sum || !rest || TestType::subtract(*sum, c) == L::star(rest, b);
  }));
}

TEMPLATE_TEST_CASE_METHOD(Laws, "Footprints of small states are as the paper defines them", "", Ram,
                          RamPi, CountingPermissions) {
  using L = Laws<TestType>;
  for (const auto& a : this->states)
    for (const auto& b : this->states) {
      const bool equally_compatible = std::ranges::all_of(this->states, [&](const auto& c) {
        return L::star(a, c).has_value() == L::star(b, c).has_value();
      });
      CHECK((L::delta(a) == L::delta(b)) == equally_compatible);
      CHECK((add_footprints<TestType>(*L::delta(a), *L::delta(b)) == L::delta(L::star(a, b))));
    }
  // Subtraction is defined just where it inverts addition, which makes addition cancellative.
  CHECK(this->always([](auto& a, auto& b, auto& c) {
    return (subtract_footprints<TestType>(*L::delta(a), *L::delta(b)) == L::delta(c)) ==
           (add_footprints<TestType>(*L::delta(b), *L::delta(c)) == L::delta(a));
  }));
  CHECK(this->always([](auto& a, auto& b, auto& c) {
    const auto sum = add_footprints<TestType>(*L::delta(a), *L::delta(b));
    const auto rest = subtract_footprints<TestType>(*L::delta(a), *L::delta(c));
    return !sum || !rest ||
           subtract_footprints<TestType>(*sum, *L::delta(c)) ==
               add_footprints<TestType>(*rest, *L::delta(b));
  }));
}

TEST_CASE("Counting permissions run through the generic history code") {
  using A = CountingPermissions;
  using Action = BasicInterfaceAction<A::State>;
  const auto lend = [](int thread, int value) {
    return Action{thread, false, "borrow", {}, {{42, {value, -1}}}};
  };
  const auto ask = [](int thread) { return Action{thread, true, "borrow"}; };
  const A::Footprint owner({{42, {0, 0}}});

  // Unlike fractions that a contract fixes, tokens never run out.
  std::vector<Action> sequential;
  for (int thread = 1; thread <= 100; ++thread)
    sequential.insert(sequential.end(), {ask(thread), lend(thread, 7)});
  CHECK(balanced_from<A>(owner, sequential).footprint.representative().at(42).count == 100);

  const auto changed = balanced_from<A>(owner, {ask(1), lend(1, 7), ask(2), lend(2, 8)});
  REQUIRE_FALSE(changed);
  CHECK(changed.failure->action == 3);
  CHECK(changed.failure->conflict == 42);

  const std::vector overlapping{ask(1), ask(2), lend(1, 7), lend(2, 7)};
  sequential.resize(4);
  const A::Footprint reader({{42, {7, -2}}});
  CHECK(linearized_by<A>(owner, overlapping, reader, sequential));
  CHECK_FALSE(linearized_by<A>(reader, overlapping, owner, sequential));
  CHECK_FALSE(linearized_by<A>(owner, sequential, owner, overlapping));
}

} // namespace handoff
