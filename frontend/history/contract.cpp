// Matches an assertion against listed cells, following each of its alternatives.
#include "frontend/history/contract.h"

#include "frontend/history/expression.h"

#include <map>

namespace handoff {
namespace {

constexpr std::size_t max_match_work = 1'000'000;
constexpr int max_match_depth = 500;

class StateMatcher {
public:
  struct Partial {
    StateMatch match;
    std::vector<Share> left; ///< The share of each cell that is not matched yet.
  };
  using Partials = std::vector<Partial>;

  StateMatcher(const Model& model, const Expr& thread, const std::vector<SymbolicCell>& cells)
      : model_(model), thread_(thread), cells_(cells) {
    for (std::size_t index = 0; index < cells.size(); ++index)
      index_of_.emplace(cells[index].address, index);
  }

  /// Adds to `results` each way of going on from `from` through the assertion.
  void match(const Assertion& assertion, Partial from, int depth, Partials& results) {
    spend(1);
    if (depth > max_match_depth) spend(max_match_work);
    switch (assertion.kind) {
    case Assertion::Kind::pure:
      if (restrict_to(from, assertion.expr)) results.push_back(std::move(from));
      return;
    case Assertion::Kind::cell:
      if (take(assertion, from)) results.push_back(std::move(from));
      return;
    case Assertion::Kind::star: return match_star(assertion, std::move(from), depth, results);
    case Assertion::Kind::either:
      for (const Assertion& part : assertion.parts) match(part, from, depth, results);
      return;
    case Assertion::Kind::conditional:
      if (Partial then = from; restrict_to(then, assertion.expr))
        match(assertion.parts[0], std::move(then), depth, results);
      if (restrict_to(from, Expr::logical_not(assertion.expr)))
        match(assertion.parts[1], std::move(from), depth, results);
      return;
    case Assertion::Kind::predicate:
      return match_predicate(assertion, std::move(from), depth, results);
    }
  }

private:
  void spend(std::size_t work) {
    work_ += work;
    if (work_ > max_match_work) throw std::length_error("the assertion unfolds too far");
  }

  Expr value(const Expr& expr, const std::vector<Expr>& slots) {
    const auto operand = [&](std::size_t index) { return value(expr.operands[index], slots); };
    switch (expr.kind) {
    case Expr::Kind::tid: return thread_;
    case Expr::Kind::binary: return normalised(expr.op, operand(0), operand(1));
    case Expr::Kind::select: return Expr::select(operand(0), operand(1), operand(2));
    case Expr::Kind::local:
      for_each_node(slots[expr.value], [&](const Expr&) { spend(1); });
      return slots[expr.value];
    default: return expr;
    }
  }

  bool restrict_to(Partial& partial, const Expr& condition) {
    Expr& known = partial.match.condition;
    Expr added = value(condition, partial.match.slots);
    if (added.is_constant()) return added.value != 0;
    known = Expr::select(std::move(known), std::move(added), Expr::constant(0));
    return true;
  }

  bool take(const Assertion& cell, Partial& partial) {
    const auto found = index_of_.find(value(cell.expr, partial.match.slots));
    if (found == index_of_.end()) return false;
    const std::size_t index = found->second;
    Share& left = partial.left[index];
    if (left < cell.share) return false;
    if (left == cells_[index].share) partial.match.order.push_back(index);
    left = left - cell.share;
    if (cell.binds >= 0) partial.match.slots[cell.binds] = cells_[index].value;
    return true;
  }

  void match_star(const Assertion& star, Partial from, int depth, Partials& results) {
    Partials current;
    current.push_back(std::move(from));
    for (const Assertion& part : star.parts) {
      Partials next;
      for (Partial& partial : current) match(part, std::move(partial), depth, next);
      current = std::move(next);
    }
    std::ranges::move(current, std::back_inserter(results));
  }

  void match_predicate(const Assertion& application, Partial from, int depth, Partials& results) {
    const Predicate& predicate = model_.predicates[application.predicate];
    const std::vector<Expr> outer = std::move(from.match.slots);
    from.match.slots.assign(predicate.slots, Expr());
    for (std::size_t index = 0; index < application.arguments.size(); ++index)
      from.match.slots[index] = value(application.arguments[index], outer);
    const std::size_t first = results.size();
    match(predicate.body, std::move(from), depth + 1, results);
    for (std::size_t index = first; index < results.size(); ++index)
      results[index].match.slots = outer;
  }

  const Model& model_;
  const Expr& thread_;
  const std::vector<SymbolicCell>& cells_;
  std::map<Expr, std::size_t, ExprOrder> index_of_;
  std::size_t work_ = 0;
};

} // namespace

std::vector<StateMatch> match_state(const Model& model, const Assertion& assertion,
                                    std::vector<Expr> slots, const Expr& thread,
                                    const std::vector<SymbolicCell>& cells) {
  StateMatcher::Partial start{{std::move(slots), Expr::constant(1)}};
  for (const SymbolicCell& cell : cells) start.left.push_back(cell.share);
  StateMatcher::Partials partials;
  StateMatcher(model, thread, cells).match(assertion, std::move(start), 0, partials);

  std::vector<StateMatch> matches;
  for (StateMatcher::Partial& partial : partials)
    if (std::ranges::all_of(partial.left, &Share::is_zero))
      matches.push_back(std::move(partial.match));
  return matches;
}

} // namespace handoff
