#include "solver/search/symbolic/orders.h"

#include "encoding/term_shape.h"

#include <llvm/ADT/STLExtras.h>

#include <array>

namespace handoff::search {
namespace {

/// Which points lie at or above each, and which strictly above, as sets of bits.
class Closure {
public:
  /// These two give false if there are too many points.
  bool add_points(Term first, Term second) {
    index_of(first);
    index_of(second);
    return points_.size() <= most_points;
  }

  bool add(const Order& order, const PathCondition& path_condition) {
    const std::size_t low = index_of(order.low);
    const std::size_t high = index_of(order.high);
    if (points_.size() > most_points) return false;
    const auto [variable, other] = order.low.is_variable()
                                       ? std::pair(order.low, as_sum(order.high))
                                       : std::pair(order.high, as_sum(order.low));
    relate(low, high,
           order.is_strict || path_condition.has_disequality(variable, other.base, other.offset));
    return true;
  }

  void close() {
    for (std::size_t low = 0; low < points_.size(); ++low)
      for (std::size_t high = 0; high < points_.size(); ++high)
        if (points_[low].value() && points_[high].value() &&
            points_[low].value() < points_[high].value())
          relate(low, high, true);
    for (std::size_t middle = 0; middle < points_.size(); ++middle)
      for (std::size_t low = 0; low < points_.size(); ++low) {
        if (!has(at_most_[low], middle)) continue;
        at_most_[low] |= at_most_[middle];
        less_[low] |= has(less_[low], middle) ? at_most_[middle] : less_[middle];
      }
  }

  /// Whether each variable can lie anywhere that the orders allow, with room for all the others.
  bool is_roomy(const PathCondition& path_condition) const {
    const auto is_near = [](Word left, Word right) {
      constexpr std::uint64_t room = std::uint64_t{1} << 32;
      return left != right &&
             std::uint64_t(std::max(left, right)) - std::uint64_t(std::min(left, right)) < room;
    };
    return llvm::all_of(points_, [&](Term point) {
      if (point.is_variable())
        return point.domain() == Domain::any && path_condition.range_of(point) == nullptr;
      const Word value = *point.value();
      return !is_near(value, INT64_MIN) && !is_near(value, INT64_MAX) &&
             llvm::none_of(points_, [&](Term other) {
               return is_near(value, other.value().value_or(value));
             });
    });
  }

  /// No word lies beyond these two.
  void add_extremes() {
    for (std::size_t end = 0; end < points_.size(); ++end)
      for (std::size_t other = 0; other < points_.size(); ++other) {
        if (other != end && points_[end].value() == INT64_MIN) relate(end, other, false);
        if (other != end && points_[end].value() == INT64_MAX) relate(other, end, false);
      }
  }

  bool has_strict_cycle() const {
    for (std::size_t point = 0; point < points_.size(); ++point)
      if (has(less_[point], point)) return true;
    return false;
  }

  /// How many points are forced to equal another.
  int count_tied() const {
    int tied = 0;
    for (std::size_t point = 0; point < points_.size(); ++point)
      tied += int(has(at_most_[point], point));
    return tied;
  }

  template <class Visit>
  void for_each_order(const Visit& visit) const {
    for (std::size_t low = 0; low < points_.size(); ++low)
      for (std::size_t high = 0; high < points_.size(); ++high)
        if (low != high && has(at_most_[low], high) &&
            (points_[low].is_variable() || points_[high].is_variable()))
          visit(Order{points_[low], points_[high], has(less_[low], high)});
  }

private:
  static constexpr std::size_t most_points = 32;

  static bool has(std::uint32_t set, std::size_t point) { return (set >> point & 1) != 0; }

  std::size_t index_of(Term point) {
    const std::size_t index = llvm::find(points_, point) - points_.begin();
    if (index == points_.size()) points_.push_back(point);
    return index;
  }

  void relate(std::size_t low, std::size_t high, bool is_strict) {
    at_most_[low] |= 1U << high;
    if (is_strict) less_[low] |= 1U << high;
  }

  llvm::SmallVector<Term, most_points> points_;
  std::array<std::uint32_t, most_points> at_most_{};
  std::array<std::uint32_t, most_points> less_{};
};

bool is_point(Term term) {
  return term.is_variable() ? term.offset() == 0 : term.value().has_value();
}

} // namespace

std::optional<Order> as_order(Term literal) {
  const bool is_negated = is_node_of(literal, Node::Kind::negation);
  const Term atom = is_negated ? operand_of(literal, 0) : literal;

  if (!is_operation(atom, Op::less) || !llvm::all_of(atom.node().operands, is_point))
    return std::nullopt;
  return Order{operand_of(atom, is_negated ? 1 : 0), operand_of(atom, is_negated ? 0 : 1),
               !is_negated};
}

// Over a dense order, the facts can hold unless they have a strict cycle, or tie points that differ
// (van Beek, AAAI 1990). Ties other than the one that is asked about are left to the solver.
std::optional<bool> decide_order(const PathCondition& path_condition, Term condition) {
  const bool is_negated = is_node_of(condition, Node::Kind::negation);
  const Term atom = is_negated ? operand_of(condition, 0) : condition;
  const bool is_equation = is_operation(atom, Op::equal);
  if (!(is_equation || is_operation(atom, Op::less)) ||
      !llvm::all_of(atom.node().operands, is_point))
    return std::nullopt;
  const Term left = operand_of(atom, 0);
  const Term right = operand_of(atom, 1);

  Closure closure;
  for (const Term literal : path_condition.literals)
    if (const auto order = as_order(literal); !order || !closure.add(*order, path_condition))
      return std::nullopt;
  const bool ties = is_equation && !is_negated;
  if (!(!is_equation ? closure.add(as_order(condition).value(), path_condition)
        : ties       ? closure.add({left, right, false}, path_condition) &&
                     closure.add({right, left, false}, path_condition)
               : closure.add_points(left, right)))
    return std::nullopt;
  closure.add_extremes();
  closure.close();
  if (closure.has_strict_cycle()) return false;
  if (closure.count_tied() > (ties ? 2 : 0) || !closure.is_roomy(path_condition))
    return std::nullopt;
  return true;
}

void close_orders(Terms& terms, PathCondition& path_condition) {
  Closure closure;
  for (const Term literal : path_condition.literals)
    if (const auto order = as_order(literal); order && !closure.add(*order, path_condition)) return;
  closure.close();
  llvm::erase_if(path_condition.literals,
                 [](Term literal) { return as_order(literal).has_value(); });
  closure.for_each_order([&](const Order& order) {
    const Term literal =
        order.is_strict ? terms.less(order.low, order.high) : terms.at_most(order.low, order.high);
    if (!literal.is_true()) path_condition.literals.push_back(literal);
    if (!order.is_strict) return;
    llvm::erase_if(path_condition.disequalities, [&](const Disequality& it) {
      return it.low == 0 && it.high == 0 &&
             (std::pair(it.variable, it.other) == std::pair(order.low, order.high) ||
              std::pair(it.other, it.variable) == std::pair(order.low, order.high));
    });
  });
}

} // namespace handoff::search
