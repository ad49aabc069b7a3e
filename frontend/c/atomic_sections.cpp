// The atomic sections that an adapter opens and closes by calls, which need not pair up.
#include "frontend/c/atomic_sections.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

namespace handoff::c {

std::optional<Refusal> balance_atomic_sections(Routine& routine) {
  std::vector<Instruction>& code = routine.code;
  // For each label that was reached, where the sections that are open there began.
  std::vector<std::optional<std::vector<SourcePos>>> open_at(code.size());
  open_at[0].emplace();
  const auto unbalanced = [](SourcePos pos) {
    return Refusal{pos, "atomic sections do not pair up here; on every path, follow each "
                        "__VERIFIER_atomic_begin with one __VERIFIER_atomic_end before the method "
                        "returns"};
  };
  for (std::vector<Label> work{0}; !work.empty();) {
    const Label label = work.back();
    work.pop_back();
    std::vector<SourcePos> open = *open_at[label];
    const SourcePos pos = code[label].pos;
    const auto* assumption = std::get_if<command::Assume>(&code[label].command);
    if (assumption != nullptr && assumption->condition == Expr::constant(0) && !open.empty()) {
      code[label].next = Label(code.size());
      for (std::size_t count = open.size(); count > 0; --count)
        code.push_back({command::EndAtomic{}, Label(code.size()) + 1, pos});
      code.push_back({command::Return{}, -1, pos});
      continue;
    }
    if (is<command::BeginAtomic>(code[label])) open.push_back(pos);
    if (is<command::EndAtomic>(code[label])) {
      if (open.empty()) return unbalanced(pos);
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
