// Keeps the least solution of a set of constraints `b >= a + w` over the integers. While that
// solution breaks a condition, the condition is split into cases of such constraints. Wrapping
// and the unsigned order are cases too, so the answer is exact for 64-bit words.
#include "solver/search/symbolic/differences.h"

#include "solver/search/symbolic/path_condition.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

__extension__ using Wide = __int128;
constexpr Wide word_count = Wide{1} << 64;

/// Variable number `variable`, plus `offset`. Number 0 is the constant zero.
struct Operand {
  int variable;
  Wide offset;
};

struct Goal {
  Term condition;
  bool truth;
};

class DifferenceSolver {
public:
  std::optional<bool> decide(std::span<const Term> conditions) {
    Branch root;
    for (const Term condition : conditions) {
      if (!collect(condition)) return std::nullopt;
      root.goals.push_back({condition, true});
    }
    for (const Term variable : variables_) {
      const int width = width_of(variable.domain());
      const Wide low = is_signed(variable.domain()) || width == 64 ? -(Wide{1} << (width - 1)) : 0;
      root.values.push_back(variable == Term() ? 0 : low);
      highest_.push_back(variable == Term() ? 0 : low + (Wide{1} << width) - 1);
    }
    const bool is_satisfiable = solve(std::move(root));
    if (!is_satisfiable && branches_ > max_branches) return std::nullopt;
    return is_satisfiable;
  }

private:
  static constexpr int max_branches = 2000;

  struct Edge {
    int from;
    int to;
    Wide weight;
  };
  struct Branch {
    llvm::SmallVector<Goal, 16> goals;
    llvm::SmallVector<Edge, 16> edges;
    llvm::SmallVector<Wide, 8> values;
  };

  /// Numbers the variables; false if the condition has another form.
  bool collect(Term condition) {
    const Node& node = condition.node();
    if (node.kind == Node::Kind::operation)
      return llvm::all_of(node.operands, [&](Term operand) {
        const Term base = as_sum(operand).base;
        if (llvm::is_contained(variables_, base)) return true;
        variables_.push_back(base);
        return base.is_variable() && alignment_of(base.domain()) == 1;
      });
    const bool is_logic = node.kind == Node::Kind::constant || node.kind == Node::Kind::negation ||
                          node.kind == Node::Kind::conjunction ||
                          node.kind == Node::Kind::disjunction;
    return is_logic && llvm::all_of(node.operands, [&](Term part) { return collect(part); });
  }

  Operand read(Term word) const {
    const auto [base, offset] = as_sum(word);
    return {int(llvm::find(variables_, base) - variables_.begin()), offset};
  }

  bool holds_in(const Branch& branch, Term condition) const {
    const Node& node = condition.node();
    const auto part = [&](Term operand) { return holds_in(branch, operand); };
    const auto value = [&](int position) {
      const Operand operand = read(node.operands[position]);
      return Word(branch.values[operand.variable] + operand.offset);
    };
    switch (node.kind) {
    case Node::Kind::negation: return !part(node.operands[0]);
    case Node::Kind::conjunction: return llvm::all_of(node.operands, part);
    case Node::Kind::disjunction: return llvm::any_of(node.operands, part);
    case Node::Kind::operation: return apply(node.op, value(0), value(1)) != 0;
    default: return condition.is_true();
    }
  }

  /// Adds `high >= low + margin`, and raises the solution to meet it. False if none does.
  bool order(Branch& branch, Operand low, Operand high, int margin = 0) const {
    branch.edges.push_back({low.variable, high.variable, low.offset + margin - high.offset});
    for (std::size_t round = 0; round <= variables_.size(); ++round) {
      bool rose = false;
      for (const Edge& edge : branch.edges) {
        const Wide least = branch.values[edge.from] + edge.weight;
        if (least <= branch.values[edge.to]) continue;
        if (least > highest_[edge.to]) return false;
        branch.values[edge.to] = least;
        rose = true;
      }
      if (!rose) return true;
    }
    return false;
  }

  /// Tries each multiple of 2^64 that brings the operand into the range that starts at `least`.
  bool with_reduced(const Branch& branch, Operand operand, Wide least,
                    llvm::function_ref<bool(const Branch&, Operand)> then) const {
    return llvm::any_of(std::array{0, 1, -1}, [&](int turns) {
      const Operand reduced{operand.variable, operand.offset + turns * word_count};
      if (highest_[reduced.variable] + reduced.offset < least ||
          branch.values[reduced.variable] + reduced.offset >= least + word_count)
        return false;
      Branch next = branch;
      return order(next, {0, least}, reduced) && order(next, reduced, {0, least + word_count}, 1) &&
             then(next, reduced);
    });
  }

  bool solve_comparison(const Branch& branch, Op op, bool truth, Operand left, Operand right) {
    const auto with_order = [&](Operand low, Operand high, int margin, bool both_ways) {
      Branch next = branch;
      return order(next, low, high, margin) && (!both_ways || order(next, high, low)) &&
             solve(std::move(next));
    };
    if (op != Op::equal)
      return truth ? with_order(left, right, 1, false) : with_order(right, left, 0, false);
    if (truth) return with_order(left, right, 0, true);
    return with_order(right, left, 1, false) || with_order(left, right, 1, false);
  }

  bool solve(Branch branch) {
    if (++branches_ > max_branches) return false;
    auto* broken = llvm::find_if(
        branch.goals, [&](Goal goal) { return holds_in(branch, goal.condition) != goal.truth; });
    if (broken == branch.goals.end()) return true;
    const Node& node = broken->condition.node();
    const bool truth = broken->truth != (node.kind == Node::Kind::negation);
    branch.goals.erase(broken);

    if (node.kind == Node::Kind::operation) {
      const Wide least = node.op == Op::uless ? 0 : INT64_MIN;
      return with_reduced(branch, read(node.operands[0]), least, [&](auto& first, Operand left) {
        return with_reduced(first, read(node.operands[1]), least, [&](auto& second, Operand right) {
          return solve_comparison(second, node.op, truth, left, right);
        });
      });
    }
    if (node.kind == (truth ? Node::Kind::conjunction : Node::Kind::disjunction)) {
      for (const Term operand : node.operands) branch.goals.push_back({operand, truth});
      return solve(std::move(branch));
    }
    return llvm::any_of(node.operands, [&](Term operand) {
      Branch next = branch;
      next.goals.push_back({operand, truth});
      return solve(std::move(next));
    });
  }

  TermList variables_{Term()};
  llvm::SmallVector<Wide, 8> highest_;
  int branches_ = 0;
};

} // namespace

std::optional<bool> decide_differences(std::span<const Term> conditions) {
  return DifferenceSolver().decide(conditions);
}

} // namespace handoff::search
