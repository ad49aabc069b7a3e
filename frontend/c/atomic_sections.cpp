// The atomic sections that an adapter opens and closes by calls, which need not pair up.
#include "frontend/c/atomic_sections.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

namespace handoff::c {

namespace {

void make_sequentially_consistent(Instruction& instruction) {
  auto* load = std::get_if<command::Load>(&instruction.command);
  auto* store = std::get_if<command::Store>(&instruction.command);
  if (load != nullptr) load->order = MemoryOrder::seq_cst;
  if (load != nullptr) load->failure_order.reset();
  if (store != nullptr) store->order = MemoryOrder::seq_cst;
  if (load != nullptr || store != nullptr) instruction.order_source = OrderSource::implied;
}

} // namespace

std::optional<Refusal> settle_atomic_sections(Routine& routine, const std::set<Label>& sections) {
  std::vector<Instruction>& code = routine.code;
  // For each label that was reached, where the blocks that are open there began.
  std::vector<std::optional<std::vector<Label>>> open_at(code.size());
  open_at[0].emplace();
  const auto unbalanced = [&](Label label) {
    return Refusal{code[label].pos,
                   "atomic sections do not pair up here; on every path, follow each "
                   "__VERIFIER_atomic_begin with one __VERIFIER_atomic_end before the method "
                   "returns"};
  };
  for (std::vector<Label> work{0}; !work.empty();) {
    const Label label = work.back();
    work.pop_back();
    std::vector<Label> open = *open_at[label];
    const SourcePos pos = code[label].pos;
    const auto* assumption = std::get_if<command::Assume>(&code[label].command);
    if (assumption != nullptr && assumption->condition == Expr::constant(0) && !open.empty()) {
      code[label].next = Label(code.size());
      for (std::size_t count = open.size(); count > 0; --count)
        code.push_back({command::EndAtomic{}, Label(code.size()) + 1, pos});
      code.push_back({command::Return{}, -1, pos});
      continue;
    }
    if (!open.empty() && sections.contains(open.front())) make_sequentially_consistent(code[label]);
    if (is<command::BeginAtomic>(code[label])) open.push_back(label);
    if (is<command::EndAtomic>(code[label])) {
      if (open.empty()) return unbalanced(label);
      open.pop_back();
    }
    if (is<command::Return>(code[label]) && !open.empty()) return unbalanced(open.back());
    for (const Label next : successors(code[label])) {
      if (!open_at[next]) {
        open_at[next] = open;
        work.push_back(next);
      } else if (open_at[next]->size() != open.size()) {
        return unbalanced((open.size() > open_at[next]->size() ? open : *open_at[next]).back());
      }
    }
  }
  return std::nullopt;
}

} // namespace handoff::c
