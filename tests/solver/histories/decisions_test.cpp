// The linear and the symbolic decisions, against the paper's definitions by brute force.
#include "models/theory/balance.h"
#include "models/theory/linearization.h"
#include "models/theory/ram.h"
#include "solver/histories/valuations.h"

#include <catch2/catch.hpp>

#include <numeric>
#include <random>

namespace handoff {
namespace {

using Actions = std::vector<InterfaceAction>;

class HistoryDice {
public:
  int below(int limit) { return int(random_() % unsigned(limit)); }

  Actions plain_actions(int count) {
    Actions actions;
    std::array<bool, 3> is_pending{};
    while (count-- > 0) {
      const int thread = below(3);
      is_pending[thread] = !is_pending[thread];
      actions.push_back({thread + 1, is_pending[thread], "m", {below(8) / 7}});
    }
    return actions;
  }

  /// Symbols 0 and 1 are addresses from 1 to 2, and symbol 2 is a value from 1 to 2.
  SymbolicHistory symbolic_history(int count, int most_cells) {
    SymbolicHistory history = as_symbolic({{}, plain_actions(count)});
    history.symbols = {"x", "y", "v"};
    for (LocalId symbol = 0; symbol < 3; ++symbol)
      history.assumptions.push_back(
          Expr::binary(Op::uless, Expr::binary(Op::sub, Expr::local(symbol), Expr::constant(1)),
                       Expr::constant(2)));
    history.footprint = state();
    for (SymbolicAction& action : history.actions) action.transferred = state(most_cells);
    assume_well_formed(history);
    return history;
  }

  std::vector<SymbolicCell> state(int most = 1) {
    std::vector<SymbolicCell> cells;
    for (int count = std::min(most, below(5) / 2); count > 0; --count) cells.push_back(cell());
    return cells;
  }

  SymbolicCell cell() {
    return {below(4) == 0 ? Expr::local(below(2)) : Expr::constant(1),
            below(4) == 0 ? Expr::local(2) : Expr::constant(1), Share(1, 1 + below(3))};
  }

private:
  std::mt19937 random_{2013};
};

bool is_linearizing_bijection(const Actions& first, const Actions& second,
                              const std::vector<std::size_t>& image) {
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i] != second[image[i]]) return false;
    for (std::size_t j = i + 1; j < first.size(); ++j)
      if ((first[i].thread == first[j].thread || (!first[i].is_call && first[j].is_call)) &&
          image[i] > image[j])
        return false;
  }
  return true;
}

std::vector<std::vector<Word>> small_valuations() {
  std::vector<std::vector<Word>> all;
  all.reserve(8);
  for (int bits = 0; bits < 8; ++bits)
    all.push_back({1 + (bits & 1), 1 + (bits >> 1 & 1), 1 + (bits >> 2)});
  return all;
}

/// How many leading actions are balanced.
std::size_t balanced_prefix(const History& history) {
  const auto balance = balanced_from<RamPi>(Footprint(history.footprint), history.actions);
  return balance ? history.actions.size() : balance.failure->action;
}

} // namespace

TEST_CASE("A footprint stays as it was where a sum or difference is undefined") {
  const Footprint before({{1, 7, {1, 2}}, {2, 0}, {3, 7, {1, 2}}});
  Footprint footprint = before;
  CHECK(footprint.add({{1, 7, {1, 2}}, {2, 0}})->kind == CellConflict::Kind::excess);
  CHECK(footprint == before);
  CHECK(footprint.subtract({{1, 7, {1, 2}}, {2, 5, {1, 3}}, {3, 8, {1, 2}}})->moved.address == 3);
  CHECK(footprint == before);
}

TEST_CASE("linearized_by finds a bijection just when there is one") {
  HistoryDice dice;
  int linearized = 0;
  int reordered = 0;
  for (int round = 0; round < 1500; ++round) {
    const Actions first = dice.plain_actions(5);
    Actions second = dice.below(8) == 0 ? dice.plain_actions(5) : first;
    for (int swaps = 0; swaps < 4; ++swaps)
      if (const int at = dice.below(4); second[at].thread != second[at + 1].thread)
        std::swap(second[at], second[at + 1]);

    std::vector<std::size_t> image(first.size());
    std::iota(image.begin(), image.end(), 0);
    bool exists = false;
    do exists = is_linearizing_bijection(first, second, image);
    while (!exists && std::ranges::next_permutation(image).found);

    const Linearization found = linearized_by(first, second);
    REQUIRE(bool(found) == exists);
    if (found) {
      ++linearized;
      REQUIRE(found.bijection == image);
    } else if (const auto* pair = std::get_if<mismatch::Reordered>(&*found.failure)) {
      ++reordered;
      REQUIRE((pair->ret < pair->call && !first[pair->ret].is_call && first[pair->call].is_call));
      REQUIRE(found.bijection[pair->ret] > found.bijection[pair->call]);
    }
  }
  CHECK(linearized > 300);
  CHECK(reordered > 100);
}

TEST_CASE("Z3 finds the earliest unbalanced action of any valuation") {
  HistoryDice dice;
  Statistics statistics;
  int refuted = 0;
  constexpr int rounds = 60;
  for (int round = 0; round < rounds; ++round) {
    const SymbolicHistory history = dice.symbolic_history(3, 2);
    std::size_t shortest = history.actions.size();
    for (const std::vector<Word>& values : small_valuations())
      shortest = std::min(shortest, balanced_prefix(instantiate(history, values)));

    const SymbolValues found = refute_balance(history, Budget(), statistics);
    REQUIRE(found.refutes == (shortest < history.actions.size()));
    REQUIRE(balanced_prefix(instantiate(history, found.values)) == shortest);
    refuted += int(found.refutes);
  }
  CHECK((5 < refuted && refuted < rounds - 5));
}

TEST_CASE("Z3 refutes a linearization just when some valuation does") {
  HistoryDice dice;
  Statistics statistics;
  int refuted = 0;
  constexpr int rounds = 60;
  for (int round = 0; round < rounds; ++round) {
    SymbolicHistory first = dice.symbolic_history(2, 1);
    SymbolicHistory second = first;
    (dice.below(2) == 0 ? second.footprint : second.actions[0].transferred) = dice.state();
    const auto fails = [&](const std::vector<Word>& values) {
      const History left = instantiate(first, values);
      const History right = instantiate(second, values);
      return !linearized_by<RamPi>(Footprint(left.footprint), left.actions,
                                   Footprint(right.footprint), right.actions);
    };

    const SymbolValues found = refute_linearization(first, second, Budget(), statistics);
    REQUIRE(found.refutes == std::ranges::any_of(small_valuations(), fails));
    REQUIRE(fails(found.values) == found.refutes);
    refuted += int(found.refutes);
  }
  CHECK((5 < refuted && refuted < rounds - 5));
}

} // namespace handoff
