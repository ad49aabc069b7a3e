#include "solver/search/symbolic/small_domains.h"

#include "encoding/term_shape.h"
#include "solver/search/symbolic/arithmetic.h"
#include "solver/search/symbolic/orders.h"

#include <llvm/ADT/STLExtras.h>

#include <bit>

namespace handoff::search {
namespace {

constexpr int most_values = 64;

} // namespace

std::optional<SmallDomains::Variable>
SmallDomains::bounded(Term variable, std::span<const Term> conditions) const {
  auto [low, high] = interval_of(terms_, variable);
  for (const Term condition : conditions) {
    const std::optional<Order> order = as_order(condition);
    if (!order) continue;
    if (const auto value = order->low.value(); value && order->high == variable)
      low = std::max(low, *value + Word(order->is_strict && *value < INT64_MAX));
    if (const auto value = order->high.value(); value && order->low == variable)
      high = std::min(high, *value - Word(order->is_strict && *value > INT64_MIN));
  }
  if (low > high || std::uint64_t(high) - std::uint64_t(low) >= most_values) return std::nullopt;
  Variable result{variable, low, 0};
  for (Word step = 0; step <= high - low; ++step)
    result.values |= Values(contains(variable.domain(), low + step)) << step;
  return result;
}

const SmallDomains::Table& SmallDomains::table_of(Term condition, const Variable& first,
                                                  const Variable& second) {
  Table& table = tables_[{condition.bits(), first.term.bits(), first.least, second.least}];
  for (Word row = Word(table.size()); row < (first.term == second.term ? 1 : most_values); ++row) {
    Values& values = table.emplace_back();
    for (Word column = 0; column < most_values; ++column) {
      const auto value_of_leaf = [&](Term leaf) {
        return leaf == second.term ? apply(Op::add, second.least, column)
                                   : apply(Op::add, first.least, row);
      };
      values |= Values(value_of(condition, value_of_leaf) != 0) << column;
    }
  }
  return table;
}

/// `values` has a row for each depth, with what is left to each variable.
std::optional<bool> SmallDomains::search(std::size_t next, std::vector<Values>& values) {
  constexpr int most_trials = 400'000;
  const std::size_t count = variables_;
  if (next == count) return true;
  const std::span<const Values> left(&values[next * count], count);
  const std::span<Values> narrowed(&values[(next + 1) * count], count);
  for (Values open = left[next]; open != 0; open &= open - 1) {
    if (++trials_ > most_trials) return std::nullopt;
    std::ranges::copy(left, narrowed.begin());
    for (const Constraint& constraint : constraints_)
      if (constraint.first == next)
        narrowed[constraint.second] &= (*constraint.table)[std::countr_zero(open)];
    if (llvm::is_contained(narrowed, Values{0})) continue;
    if (const std::optional<bool> answer = search(next + 1, values); answer != false) return answer;
  }
  return false;
}

std::optional<bool> SmallDomains::decide(std::span<const Term> conditions) {
  if (!are_about_words(conditions)) return std::nullopt;
  std::vector<Variable> variables;
  std::vector<llvm::SmallVector<std::size_t, 2>> scopes(conditions.size());
  // The last condition is the question, and a contradiction is most likely near its variables.
  for (std::size_t at = conditions.size(); at-- > 0;) {
    bool fits = true;
    for_each_leaf(conditions[at], [&](Term leaf) {
      const std::size_t index =
          std::ranges::find(variables, leaf, &Variable::term) - variables.begin();
      if (index == variables.size()) {
        const auto variable = fits && leaf.is_variable() ? bounded(leaf, conditions) : std::nullopt;
        fits = variable.has_value();
        if (!variable) return;
        variables.push_back(*variable);
      }
      if (!llvm::is_contained(scopes[at], index)) scopes[at].push_back(index);
    });
    if (!fits || scopes[at].empty() || scopes[at].size() > 2) return std::nullopt;
  }
  constraints_.clear();
  for (std::size_t at = 0; at < conditions.size(); ++at) {
    const auto [first, second] = std::ranges::minmax(scopes[at]);
    const Table& table = table_of(conditions[at], variables[first], variables[second]);
    if (first == second)
      variables[first].values &= table.front();
    else
      constraints_.push_back({first, second, &table});
  }
  variables_ = variables.size();
  trials_ = 0;
  std::vector<Values> values((variables_ + 1) * variables_);
  std::ranges::transform(variables, values.begin(), &Variable::values);
  return search(0, values);
}

} // namespace handoff::search
