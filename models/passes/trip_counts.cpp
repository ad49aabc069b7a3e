// One sweep propagates constants through one iteration of a loop. It passes each inner loop once,
// having forgotten what that loop assigns, so the costs of nested loops add and do not multiply.
#include "models/passes/trip_counts.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

namespace handoff {
namespace {

/// A constant, or that plus a static's address or a local's current value. So a pointer that runs
/// from `p` to `p + 64` is counted like an index.
struct Known {
  Expr::Kind kind = Expr::Kind::constant;
  Word base = 0;
  Word offset = 0;

  bool is_from(LocalId local) const { return kind == Expr::Kind::local && base == local; }
  friend auto operator<=>(const Known&, const Known&) = default;
};

/// The locals whose values are known.
using Constants = std::map<LocalId, Known>;

/// An inner loop is counted apart for each way in which it is entered, up to so many.
constexpr std::size_t max_entry_states = 256;

void join(Constants& into, const Constants& other) {
  std::erase_if(into, [&](const auto& known) {
    const auto found = other.find(known.first);
    return found == other.end() || found->second != known.second;
  });
}

std::optional<Word> value_of(const Expr& expr, const Constants& known);

std::optional<Known> known_of(const Expr& expr, const Constants& known) {
  if (const auto found = known.find(LocalId(expr.value));
      expr.kind == Expr::Kind::local && found != known.end())
    return found->second;
  if (expr.kind == Expr::Kind::local || expr.kind == Expr::Kind::address)
    return Known{expr.kind, expr.value};
  if (expr.is(Op::add) && expr.operands[1].is_constant()) {
    std::optional<Known> sum = known_of(expr.operands[0], known);
    if (sum) sum->offset = apply(Op::add, sum->offset, expr.operands[1].value);
    return sum;
  }
  const std::optional<Word> value = value_of(expr, known);
  return value ? std::optional(Known{.offset = *value}) : std::nullopt;
}

/// What is known relative to the old value of the target follows it, or is lost.
void learn(Constants& state, LocalId target, const std::optional<Known>& value) {
  const bool is_step = value && value->is_from(target);
  for (auto& [local, known] : state)
    if (is_step && known.is_from(target))
      known.offset = apply(Op::sub, known.offset, value->offset);
  if (is_step) return;
  std::erase_if(state, [&](const auto& known) {
    return known.first == target || known.second.is_from(target);
  });
  if (value) state[target] = *value;
}

std::optional<Word> value_of(const Expr& expr, const Constants& known) {
  const auto operand = [&](int index) { return value_of(expr.operands[index], known); };
  switch (expr.kind) {
  case Expr::Kind::constant: return expr.value;
  case Expr::Kind::local:
    if (const auto found = known.find(LocalId(expr.value));
        found != known.end() && found->second.kind == Expr::Kind::constant)
      return found->second.offset;
    return std::nullopt;
  case Expr::Kind::binary: {
    if (expr.op == Op::equal || expr.op == Op::sub) {
      const auto first = known_of(expr.operands[0], known);
      const auto second = known_of(expr.operands[1], known);
      if (!first || !second || first->kind != second->kind || first->base != second->base)
        return std::nullopt;
      return apply(expr.op, first->offset, second->offset);
    }
    const auto left = operand(0);
    const auto right = operand(1);
    if (left && right) return apply(expr.op, *left, *right);
    if (expr.op == Op::bit_and && (left == 0 || right == 0)) return 0;
    return std::nullopt;
  }
  case Expr::Kind::select: {
    if (const auto condition = operand(0)) return operand(*condition != 0 ? 1 : 2);
    const auto then = operand(1);
    return then == operand(2) ? then : std::nullopt;
  }
  default: return std::nullopt;
  }
}

const Expr* condition_of(const Command& command) {
  if (const auto* branch = std::get_if<command::Branch>(&command)) return &branch->condition;
  if (const auto* assume = std::get_if<command::Assume>(&command)) return &assume->condition;
  if (const auto* check = std::get_if<command::Assert>(&command)) return &check->condition;
  return nullptr;
}

bool compares_constants(const Expr& expr, const Constants& known) {
  const bool is_comparison = expr.kind == Expr::Kind::binary &&
                             (expr.op == Op::equal || expr.op == Op::less || expr.op == Op::uless);
  if (is_comparison && value_of(expr, known)) return true;
  return std::any_of(expr.operands.begin(), expr.operands.end(),
                     [&](const Expr& operand) { return compares_constants(operand, known); });
}

class TripCounter {
public:
  TripCounter(const Routine& routine, const LoopForest& forest)
      : routine_(routine), forest_(forest), order_(reverse_postorder(routine)),
        rank_(routine.code.size()), live_(live_locals(routine)), assigned_(forest.loops.size()),
        read_(forest.loops.size()), side_entries_(forest.loops.size()),
        entry_states_(forest.loops.size()) {
    for (std::size_t rank = 0; rank < order_.size(); ++rank) rank_[order_[rank]] = int(rank);
    for (const Label label : order_) survey(label);
  }

  std::vector<int> count_all() {
    Constants zeros;
    for (const LocalId local : live_[0])
      if (local >= routine_.parameters) zeros[local] = {};
    sweep(-1, zeros);
    std::vector<int> trips;
    trips.reserve(forest_.loops.size());
    for (int loop = 0; loop < int(forest_.loops.size()); ++loop) trips.push_back(count(loop));
    return trips;
  }

private:
  struct Sweep {
    int loop;
    std::map<int, Constants> pending; ///< By rank.
    std::optional<Constants> repeated;
    bool tests_a_constant = false; ///< If not, more iterations will not find the exit.
  };

  void survey(Label label) {
    const Instruction& instruction = routine_.code[label];
    const auto note = [&](std::vector<std::set<LocalId>>& by_loop, LocalId local) {
      for (int loop = forest_.innermost[label]; loop >= 0 && by_loop[loop].insert(local).second;)
        loop = forest_.loops[loop].parent;
    };
    if (const LocalId target = target_of(instruction.command); target >= 0) note(assigned_, target);
    const auto* assign = std::get_if<command::Assign>(&instruction.command);
    if (const Expr* read = assign != nullptr ? &assign->value : condition_of(instruction.command))
      for_each_node(*read, [&](const Expr& node) {
        if (node.kind == Expr::Kind::local) note(read_, LocalId(node.value));
      });
    for (const Label next : successors(instruction))
      for (const int loop : forest_.entered(label, next))
        if (next != forest_.loops[loop].header) side_entries_[loop].insert(next);
  }

  int count(int loop) {
    const std::set<Constants> entries = std::move(entry_states_[loop]);
    if (fuel_ <= 0) return 0;
    reserve_ = fuel_ / 2; // One loop cannot use up the effort that the later ones need.
    int most = side_entries_[loop].empty() ? 1 : 0;
    for (auto entry = entries.begin(); entry != entries.end() && most > 0; ++entry) {
      const std::optional<int> trips = count_from(loop, *entry);
      most = trips ? std::max(most, *trips) : 0;
    }
    if (most > 0) return most;
    // The sweeps above did not see every way into the inner loops.
    for (const Constants& entry : entries) sweep(loop, forget(loop, entry));
    sweep_from_sides(loop);
    return 0;
  }

  std::optional<int> count_from(int loop, Constants state) {
    for (int trips = 0; trips <= max_constant_trips && fuel_ > reserve_; ++trips) {
      Sweep done = sweep(loop, state);
      if (!done.repeated) return trips;
      if (!done.tests_a_constant || *done.repeated == state) break;
      state = std::move(*done.repeated);
    }
    return std::nullopt;
  }

  Constants forget(int loop, Constants state) const {
    std::erase_if(state, [&](const auto& known) {
      return assigned_[loop].contains(known.first) ||
             (known.second.kind == Expr::Kind::local &&
              assigned_[loop].contains(LocalId(known.second.base)));
    });
    return state;
  }

  /// From the start of the loop; loop -1 is the routine, which may begin at a header.
  Sweep sweep(int loop, const Constants& state) {
    Sweep run{.loop = loop};
    arrive(run, loop < 0 ? 0 : forest_.loops[loop].header, state);
    return finish(std::move(run));
  }

  void sweep_from_sides(int loop) {
    Sweep run{.loop = loop};
    for (const Label label : side_entries_[loop]) arrive(run, label, {});
    finish(std::move(run));
  }

  /// As if from outside all the inner loops.
  void arrive(Sweep& run, Label label, const Constants& state) {
    if (forest_.innermost[label] == run.loop) return schedule(run, label, state);
    for (int loop = forest_.innermost[label]; loop != run.loop; loop = forest_.loops[loop].parent)
      enter(run, loop, label, state);
  }

  Sweep finish(Sweep run) {
    while (!run.pending.empty()) {
      auto first = run.pending.extract(run.pending.begin());
      fuel_ -= 1 + std::int64_t(first.mapped().size());
      execute(run, order_[first.key()], std::move(first.mapped()));
    }
    return run;
  }

  void execute(Sweep& run, Label label, Constants state) {
    const Instruction& instruction = routine_.code[label];
    if (std::holds_alternative<command::Return>(instruction.command)) return;
    for_each_operand(instruction.command, [&](const Expr& operand) {
      run.tests_a_constant = run.tests_a_constant || compares_constants(operand, state);
    });
    if (const Expr* condition = condition_of(instruction.command)) {
      const std::optional<Word> value = value_of(*condition, state);
      run.tests_a_constant |= value.has_value();
      const auto* branch = std::get_if<command::Branch>(&instruction.command);
      if (branch != nullptr && value.value_or(0) == 0) {
        Constants otherwise = state;
        if (condition->kind == Expr::Kind::local)
          learn(otherwise, LocalId(condition->value), Known{});
        follow(run, label, branch->otherwise, std::move(otherwise));
      }
      if (value == 0) return;
    } else if (const LocalId target = target_of(instruction.command); target >= 0) {
      const auto* copy = std::get_if<command::Assign>(&instruction.command);
      learn(state, target, copy != nullptr ? known_of(copy->value, state) : std::nullopt);
    }
    follow(run, label, instruction.next, std::move(state));
  }

  void follow(Sweep& run, Label from, Label to, Constants state) {
    if (!forest_.contains(run.loop, to)) return;
    std::erase_if(state, [&](const auto& known) {
      return !std::binary_search(live_[to].begin(), live_[to].end(), known.first);
    });
    if (rank_[to] <= rank_[from]) {
      if (forest_.headed_by(to) != run.loop) return;
      if (run.repeated) return join(*run.repeated, state);
      run.repeated = std::move(state);
      return;
    }
    const std::vector<int> entered = forest_.entered(from, to);
    if (entered.empty()) return schedule(run, to, std::move(state));
    for (const int loop : entered) enter(run, loop, to, state);
  }

  void enter(Sweep& run, int loop, Label at, const Constants& state) {
    const Label header = forest_.loops[loop].header;
    --fuel_;
    if (forest_.loops[loop].parent == run.loop) record_entry(loop, state);
    if (at != header) schedule(run, header, forget(loop, state));
    schedule(run, at, forget(loop, state));
  }

  void record_entry(int loop, Constants state) {
    std::erase_if(state, [&](const auto& known) { return !read_[loop].contains(known.first); });
    std::set<Constants>& entries = entry_states_[loop];
    if (entries.size() >= max_entry_states) {
      for (const Constants& entry : entries) join(state, entry);
      entries.clear();
    }
    entries.insert(std::move(state));
  }

  void schedule(Sweep& run, Label label, Constants state) const {
    if (const auto found = run.pending.find(rank_[label]); found != run.pending.end())
      join(found->second, state);
    else
      run.pending.emplace(rank_[label], std::move(state));
  }

  static constexpr std::int64_t least_fuel = 2'000'000;
  static constexpr std::int64_t fuel_per_instruction = 200;

  const Routine& routine_;
  const LoopForest& forest_;
  std::vector<Label> order_;
  std::vector<int> rank_;
  std::vector<std::vector<LocalId>> live_;
  std::vector<std::set<LocalId>> assigned_;
  std::vector<std::set<LocalId>> read_; ///< By assignments and conditions.
  std::vector<std::set<Label>> side_entries_;
  std::vector<std::set<Constants>> entry_states_;
  std::int64_t fuel_ = least_fuel + fuel_per_instruction * std::int64_t(order_.size());
  std::int64_t reserve_ = 0;
};

} // namespace

std::vector<int> constant_trip_counts(const Routine& routine, const LoopForest& forest) {
  if (forest.loops.empty()) return {};
  return TripCounter(routine, forest).count_all();
}

} // namespace handoff
