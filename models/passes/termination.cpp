// Which loops certainly end.
//
// A counter that moves by an odd step takes every value of its width. So it leaves the loop if it
// is compared with something that does not change, and one of those values would take the exit.
#include "models/passes/termination.h"

#include "models/ir/arithmetic.h"
#include "models/ir/walk.h"

#include <map>

namespace handoff {
namespace {

constexpr Word max_followed_nodes = 32;

/// `op(local + offset, bits)`.
struct Counted {
  Word local;
  Word offset;
  Op op = Op::sign_extend;
  Word bits = 64;
};

std::optional<Counted> as_counted(const Expr& expr) {
  if (expr.is(Op::sign_extend) || expr.is(Op::zero_extend)) {
    std::optional<Counted> inner = as_counted(expr.operands[0]);
    if (inner && inner->bits < expr.operands[1].value) return std::nullopt;
    if (inner) inner = {inner->local, inner->offset, expr.op, expr.operands[1].value};
    return inner;
  }
  const auto [base, offset] = split_offset(expr);
  if (base.kind != Expr::Kind::local) return std::nullopt;
  return Counted{base.value, offset};
}

/// Without the operations that only drop bits.
const Expr& unshifted(const Expr& expr) {
  const bool drops_bits = (expr.is(Op::lshr) || expr.is(Op::zero_extend)) &&
                          expr.operands[1].is_constant() && expr.operands[1].value > 0;
  return drops_bits ? unshifted(expr.operands[0]) : expr;
}

/// One pass through a loop, in terms of the locals at its header.
class Iteration {
public:
  explicit Iteration(const Simplifier& simplifier) : simplifier_(simplifier) {}

  /// Gives false unless the loop is a single cycle that only assigns, tests and fences.
  bool follow(const Routine& routine, const LoopForest& forest, int loop) {
    Label at = forest.loops[loop].header;
    do {
      const Instruction& instruction = routine.code[at];
      if (forest.innermost[at] != loop) return false;
      at = instruction.next;
      if (const auto* assign = std::get_if<command::Assign>(&instruction.command)) {
        const Expr value = now(assign->value);
        if (node_count(value) > max_followed_nodes) return false;
        values_[assign->target] = value;
      } else if (const auto* branch = std::get_if<command::Branch>(&instruction.command)) {
        const bool stays_if_true = forest.contains(loop, at);
        if (stays_if_true == forest.contains(loop, branch->otherwise)) return false;
        exits_.emplace_back(now(branch->condition), !stays_if_true);
        if (!stays_if_true) at = branch->otherwise;
      } else if (!is<command::Skip>(instruction) && !is<command::Fence>(instruction)) {
        return false;
      }
    } while (at != forest.loops[loop].header);
    return true;
  }

  bool must_exit() const {
    return std::ranges::any_of(exits_,
                               [&](const auto& exit) { return can_be(exit.first, exit.second); });
  }

private:
  Expr now(Expr expr) const {
    for_each_node(expr, [&](Expr& node) {
      if (node.kind == Expr::Kind::local && values_.contains(node.value))
        node = values_.at(node.value);
    });
    return simplifier_.simplify(std::move(expr));
  }

  bool can_be(const Expr& condition, bool truth) const {
    if (is_negation(condition)) return can_be(condition.operands[0], !truth);
    if (!condition.is(Op::equal) && !condition.is(Op::less) && !condition.is(Op::uless))
      return reaches(condition, Expr::constant(truth ? 1 : 0));
    for (const int side : {0, 1}) {
      const Expr& counter = condition.operands[side];
      const Expr& bound = condition.operands[1 - side];
      if (truth == condition.is(Op::equal) && reaches(counter, bound)) return true;
      for (const Word step : {-1, 1}) {
        const Word beside = apply(Op::add, bound.value, step);
        const Word outcome = side == 0 ? apply(condition.op, beside, bound.value)
                                       : apply(condition.op, bound.value, beside);
        if (bound.is_constant() && (outcome != 0) == truth &&
            reaches(counter, Expr::constant(beside)))
          return true;
      }
    }
    return false;
  }

  /// Whether it is made of a local that each iteration shifts to the right, and so becomes zero.
  bool dwindles(const Expr& expr) const {
    const Expr& local = unshifted(expr);
    if (local.kind != Expr::Kind::local || !values_.contains(local.value)) return false;
    const Expr& next = values_.at(local.value);
    bool shifts = false;
    for_each_node(next, [&](const Expr& node) { shifts |= node.is(Op::lshr); });
    return shifts && unshifted(next) == local;
  }

  /// Whether `expr` equals `bound` in some iteration.
  bool reaches(const Expr& expr, const Expr& bound) const {
    if (bound == Expr::constant(0) && dwindles(expr)) return true;
    std::optional<Counted> seen = as_counted(expr);
    if (!seen || !values_.contains(seen->local)) return false;
    const std::optional<Counted> step = as_counted(values_.at(seen->local));
    if (!step || step->local != seen->local || step->offset % 2 == 0) return false;
    if (seen->bits > step->bits) {
      if (seen->bits < 64 || seen->offset != 0) return false;
      seen = step;
    }
    bool is_fixed = true;
    for_each_node(bound, [&](const Expr& node) {
      is_fixed &= node.kind != Expr::Kind::local || !values_.contains(node.value);
    });
    return is_fixed &&
           simplifier_.simplify(Expr::binary(seen->op, bound, Expr::constant(seen->bits))) == bound;
  }

  const Simplifier& simplifier_;
  std::map<Word, Expr> values_;              ///< Of the locals that are assigned.
  std::vector<std::pair<Expr, bool>> exits_; ///< Each test, and the outcome that leaves.
};

} // namespace

bool is_counted_loop(const Routine& routine, const LoopForest& forest, int loop,
                     const Simplifier& simplifier) {
  Iteration iteration(simplifier);
  return iteration.follow(routine, forest, loop) && iteration.must_exit();
}

} // namespace handoff
