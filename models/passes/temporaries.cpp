// Local rewrites of code. Each leaves a Skip in place of what it removes, for finish_routine.
#include "models/passes/temporaries.h"

#include "models/ir/arithmetic.h"
#include "models/ir/walk.h"
#include "models/passes/clean_up.h"
#include "models/passes/control_flow.h"

namespace handoff {
namespace {

/// How far a rewrite looks, in Skips and in nodes of an expression. It keeps the pass linear.
constexpr int rewrite_reach = 16;

class TemporaryRemover {
public:
  TemporaryRemover(Routine& routine, const std::vector<int>& slots)
      : routine_(routine), code_(routine.code), slots_(slots), reads_(slots.size()),
        predecessors_(code_.size()) {}

  void run() {
    for (Instruction& instruction : code_) {
      if (is<command::Branch>(instruction)) simplify_test(instruction);
      for_each_read(instruction.command, [&](const Expr& read) { ++reads_[read.value]; });
    }
    for (std::size_t label = code_.size(); label-- > 0;) drop_unread(code_[label]);
    for (Label label = 0; label < Label(code_.size()); ++label) skip_known_branch(label);
    for (const Instruction& instruction : code_)
      for (const Label next : successors(instruction)) ++predecessors_[next];
    for (std::size_t label = code_.size(); label-- > 0;) fold_into_reader(code_[label]);
    share_slots();
  }

private:
  bool is_temporary_read(LocalId local, int times) const {
    return local >= 0 && slots_[local] >= 0 && reads_[local] == times;
  }

  /// `t = e`, where nothing reads t.
  void drop_unread(Instruction& instruction) {
    const auto* assign = std::get_if<command::Assign>(&instruction.command);
    if (assign == nullptr || !is_temporary_read(assign->target, 0)) return;
    for_each_read(instruction.command, [&](const Expr& read) { --reads_[read.value]; });
    instruction.command = command::Skip{};
  }

  /// `t = 1; if (t) A else B` goes straight to A. A helper's `return true` leaves this.
  void skip_known_branch(Label label) {
    const LocalId target = target_of(code_[label].command);
    const Instruction* reader = is_temporary_read(target, 1) ? next_after(code_[label]) : nullptr;
    const auto* branch = reader ? std::get_if<command::Branch>(&reader->command) : nullptr;
    if (branch != nullptr && branch->condition == Expr::local(target) &&
        thread_jump(routine_, label, std::identity()))
      code_[label].command = command::Skip{};
  }

  /// `t = load p; x = t` is `x = load p`, and `t = e; use(t)` is `use(e)`.
  void fold_into_reader(Instruction& instruction) {
    const LocalId target = target_of(instruction.command);
    Instruction* reader = is_temporary_read(target, 1) ? next_after(instruction) : nullptr;
    if (reader == nullptr) return;
    const auto* copy = std::get_if<command::Assign>(&reader->command);
    if (copy != nullptr && copy->value == Expr::local(target)) {
      for_each_target(instruction.command, [&](LocalId& assigned) { assigned = copy->target; });
      reader->command = command::Skip{};
      return;
    }
    const auto* assign = std::get_if<command::Assign>(&instruction.command);
    if (assign == nullptr) return;
    Expr* read = nullptr;
    Word size = node_count(assign->value);
    for_each_operand(reader->command, [&](const Expr& expr) { size += node_count(expr); });
    for_each_read(reader->command, [&](Expr& node) {
      if (node.value == target) read = &node;
    });
    if (read == nullptr || size > rewrite_reach) return;
    *read = assign->value;
    instruction.command = command::Skip{};
  }

  /// The next instruction but for Skips. Once predecessors are counted, only one that is reached
  /// in no other way.
  Instruction* next_after(const Instruction& instruction) {
    Label label = instruction.next;
    for (int hops = 0; hops < rewrite_reach && predecessors_[label] <= 1; ++hops) {
      if (!std::holds_alternative<command::Skip>(code_[label].command)) return &code_[label];
      label = code_[label].next;
    }
    return nullptr;
  }

  /// Also drops the locals that no instruction mentions.
  void share_slots() {
    std::vector<Local> old = std::move(routine_.locals);
    routine_.locals.clear();
    std::vector<LocalId> renamed(2 * old.size(), -1); // By local, and then by slot.
    const auto rename = [&](LocalId local) {
      LocalId& id = renamed[slots_[local] < 0 ? std::size_t(local) : old.size() + slots_[local]];
      if (id < 0) {
        id = LocalId(routine_.locals.size());
        routine_.locals.push_back(std::move(old[local]));
      }
      return id;
    };
    for (LocalId parameter = 0; parameter < routine_.parameters; ++parameter) rename(parameter);
    for (Instruction& instruction : code_) rename_locals(instruction.command, rename);
  }

  Routine& routine_;
  std::vector<Instruction>& code_;
  const std::vector<int>& slots_;
  std::vector<int> reads_;
  std::vector<int> predecessors_;
};

} // namespace

void remove_temporaries(Routine& routine, const std::vector<int>& slots) {
  TemporaryRemover(routine, slots).run();
}

} // namespace handoff
