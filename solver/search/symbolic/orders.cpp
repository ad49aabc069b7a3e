#include "solver/search/symbolic/orders.h"

#include "encoding/term_shape.h"

#include <llvm/ADT/STLExtras.h>

#include <array>

namespace handoff::search {
namespace {

bool is_known_to_differ(const Order& order, const PathCondition& path_condition) {
  const auto [variable, other] = order.low.is_variable() ? std::pair(order.low, as_sum(order.high))
                                                         : std::pair(order.high, as_sum(order.low));
  return path_condition.has_disequality(variable, other.base, other.offset);
}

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
    added_[int(order.is_strict)][low] |= 1U << high;
    relate(low, high, order.is_strict || is_known_to_differ(order, path_condition));
    return true;
  }

  void close() {
    for (const Constant& low : constants_)
      for (const Constant& high : constants_)
        if (low.value < high.value) relate(low.point, high.point, true);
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
    const auto is_unbounded = [&](Term point) {
      return !point.is_variable() ||
             (point.domain() == Domain::any && path_condition.range_of(point) == nullptr);
    };
    return llvm::all_of(points_, is_unbounded) && llvm::all_of(constants_, [&](Constant one) {
             return !is_near(one.value, INT64_MIN) && !is_near(one.value, INT64_MAX) &&
                    llvm::none_of(constants_,
                                  [&](Constant other) { return is_near(one.value, other.value); });
           });
  }

  /// No word lies beyond these two.
  void add_extremes() {
    for (const auto [end, value] : constants_)
      for (std::size_t other = 0; other < points_.size(); ++other) {
        if (other != end && value == INT64_MIN) relate(end, other, false);
        if (other != end && value == INT64_MAX) relate(other, end, false);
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

  /// Those that were not added as they are.
  template <class Visit>
  void for_each_new_order(const Visit& visit) const {
    for (std::size_t low = 0; low < points_.size(); ++low)
      for (std::size_t high = 0; high < points_.size(); ++high) {
        const bool is_strict = has(less_[low], high);
        if (low != high && has(at_most_[low], high) && !has(added_[int(is_strict)][low], high) &&
            (points_[low].is_variable() || points_[high].is_variable()))
          visit(Order{points_[low], points_[high], is_strict});
      }
  }

  bool is_less(Term low, Term high) const {
    const std::size_t from = llvm::find(points_, low) - points_.begin();
    if (from == points_.size()) return false;
    const std::size_t to = llvm::find(points_, high) - points_.begin();
    return to < points_.size() && has(less_[from], to);
  }

private:
  struct Constant {
    std::size_t point;
    Word value;
  };

  static constexpr std::size_t most_points = 32;

  static bool has(std::uint32_t set, std::size_t point) { return (set >> point & 1) != 0; }

  std::size_t index_of(Term point) {
    const std::size_t index = llvm::find(points_, point) - points_.begin();
    if (index < points_.size()) return index;
    points_.push_back(point);
    if (const std::optional<Word> value = point.value()) constants_.push_back({index, *value});
    return index;
  }

  void relate(std::size_t low, std::size_t high, bool is_strict) {
    at_most_[low] |= 1U << high;
    if (is_strict) less_[low] |= 1U << high;
  }

  llvm::SmallVector<Term, most_points> points_;
  llvm::SmallVector<Constant, 4> constants_;
  std::array<std::uint32_t, most_points> at_most_{};
  std::array<std::uint32_t, most_points> less_{};
  std::array<std::array<std::uint32_t, most_points>, 2> added_{}; ///< The weak, and the strict.
};

bool is_point(Term term) {
  if (term.is_based()) return term.is_variable() && term.offset() == 0;
  return !term.is_node() ||
         (term.node().kind == Node::Kind::constant && term.node().sort == Sort::word);
}

/// The value of `left < right` or `left == right`, if one literal alone gives it. Since the orders
/// of a state are closed, that settles most questions.
std::optional<bool> look_up(const PathCondition& path_condition, bool is_equation, Term left,
                            Term right) {
  for (const Term literal : path_condition.literals) {
    const bool holds = !is_node_of(literal, Node::Kind::negation);
    const Term atom = holds ? literal : operand_of(literal, 0);
    if (!is_operation(atom, Op::less)) continue;
    const bool is_same = operand_of(atom, 0) == left && operand_of(atom, 1) == right;
    const bool is_converse = operand_of(atom, 0) == right && operand_of(atom, 1) == left;
    if (is_same && !is_equation) return holds;
    if (holds && (is_same || is_converse)) return false;
  }
  return std::nullopt;
}

} // namespace

std::optional<Order> as_order(Term literal) {
  const bool is_negated = is_node_of(literal, Node::Kind::negation);
  const Term atom = is_negated ? operand_of(literal, 0) : literal;

  if (!is_operation(atom, Op::less) || !is_point(operand_of(atom, 0)) ||
      !is_point(operand_of(atom, 1)))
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
  if (const std::optional<bool> holds = look_up(path_condition, is_equation, left, right))
    return *holds != is_negated;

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
  llvm::erase_if(path_condition.literals, [&](Term literal) {
    const auto order = is_node_of(literal, Node::Kind::negation) ? as_order(literal) : std::nullopt;
    return order && closure.is_less(order->low, order->high);
  });
  closure.for_each_new_order([&](const Order& order) {
    const Term literal =
        order.is_strict ? terms.less(order.low, order.high) : terms.at_most(order.low, order.high);
    if (!literal.is_true()) path_condition.literals.push_back(literal);
  });
  llvm::erase_if(path_condition.disequalities, [&](const Disequality& it) {
    return it.low == 0 && it.high == 0 &&
           (closure.is_less(it.variable, it.other) || closure.is_less(it.other, it.variable));
  });
}

} // namespace handoff::search
