#include "models/trace/provenance.h"

#include "models/interpreter/cells.h"
#include "models/ir/walk.h"

#include <fmt/core.h>

#include <cctype>
#include <utility>

namespace handoff::interpreter {
namespace {

std::string amount(Share share) { return share.is_whole() ? "all" : share.text(); }

std::string as_sentence(std::string text) {
  text.front() = char(std::toupper(static_cast<unsigned char>(text.front())));
  return text + ".";
}

/// Whether the address of a failed access is all offset.
bool is_through_null(const Command& access, Word address) {
  bool is_offset = address == 0;
  bool is_first = true;
  for_each_operand(access, [&](const Expr& operand) {
    if (std::exchange(is_first, false) && operand.is(Op::add))
      is_offset = operand.operands[1] == Expr::constant(address) || is_offset;
  });
  return is_offset;
}

} // namespace

std::string at_line(const SourcePos& pos) {
  return pos.line > 0 ? fmt::format(" at line {}", pos.line) : "";
}

std::string thread_name(int thread) {
  return thread == 0 ? "the initialiser" : fmt::format("thread {}", thread);
}

std::string Provenance::subject() const {
  return problem_.subject->is_client ? "the client" : "the library";
}

void Provenance::note_start(const Heap& heap, const Heap& extra_state) {
  for (const Cell& cell : heap) changes_[cell.address] = {true, "it has had that from the start"};
  for (const Cell& cell : extra_state)
    changes_[cell.address] = {true, "that came with the extra initial state"};
}

void Provenance::note_allocation(Word address, int thread, const SourcePos& pos) {
  changes_[address] = {true, fmt::format("{} allocated it{}", thread_name(thread), at_line(pos))};
}

void Provenance::note_deletion(Word address, int thread, const SourcePos& pos) {
  changes_[address] = {false, fmt::format("{} deleted it{}", thread_name(thread), at_line(pos))};
}

void Provenance::note_action(const InterfaceAction& action, bool is_of_callee,
                             const SourcePos& pos) {
  const bool is_gain = action.is_call != is_of_callee;
  const char* other = !is_of_callee                 ? "the client"
                      : problem_.subject->is_client ? "the library"
                                                    : "the inner library";
  const std::string occasion = action.is_call
                                   ? fmt::format("{} called {}{}", thread_name(action.thread),
                                                 action.method, is_of_callee ? at_line(pos) : "")
                                   : fmt::format("{} returned in {}{}", action.method,
                                                 thread_name(action.thread), at_line(pos));
  for (const Cell& cell : action.transferred) {
    const std::string part = cell.share.is_whole() ? "it" : cell.share.text() + " of it";
    changes_[cell.address] = {
        is_gain, is_gain ? fmt::format("{} handed over {} when {}", other, part, occasion)
                         : fmt::format("{} has owned {} since {}", other, part, occasion)};
  }
}

/// A clause that follows "but".
std::string Provenance::ownership_of(Word address, const Heap& heap) const {
  if (address < 1 || address > max_address) return "no cell has that address";
  const auto change = changes_.find(address);
  if (change == changes_.end()) return subject() + " has never owned that cell";
  const Share held = share_of(heap, address);
  if (held.is_zero()) return change->second.clause;
  if (held.is_whole()) return "that cell is a library's global, which cannot change hands";
  return fmt::format("{} has only {} of it: {}", subject(), held.text(), change->second.clause);
}

std::string Provenance::explain_access(const Effect& fault, const std::string& deed,
                                       const Heap& heap) const {
  const Word address = fault.cell->address;
  if (!deed.empty() && is_through_null(fault.at->command, address))
    return fmt::format("{} {}{}, but the pointer is NULL", fault.why, deed, at_line(fault.at->pos));
  const std::string cell = naming_.cell(address);
  const std::string what = deed.empty() || deed == cell ? cell : fmt::format("{} ({})", deed, cell);
  return fmt::format("{} {}{}, but {}", fault.why, what, at_line(fault.at->pos),
                     ownership_of(address, heap));
}

std::string Provenance::explain_shortfall(const Effect& fault, const Heap& heap) const {
  if (!fault.cell) return fmt::format("its {}{} does not hold", fault.why, at_line(fault.clause));
  const Cell& needed = *fault.cell;
  const std::string needs = fmt::format("its {}{} needs", fault.why, at_line(fault.clause));
  if (needed.share > Share::whole())
    return fmt::format("{} more than all of {}: two of its parts overlap", needs,
                       naming_.cell(needed.address));
  return fmt::format("{} {}{}, and {}", needs,
                     needed.share.is_whole() ? "" : amount(needed.share) + " of ",
                     naming_.cell(needed.address), ownership_of(needed.address, heap));
}

std::string Provenance::explain_frame(const Effect& fault, const Heap& extra) const {
  if (!fault.cell) return fmt::format("what it transfers {}", fault.why);
  const Cell& moved = *fault.cell;
  const std::string cell = naming_.cell(moved.address);
  const std::string& base = problem_.frame_base->name;
  const Cell* held = find_cell(extra, moved.address);
  if (fault.action->is_call)
    return fmt::format("{} comes in as extra state beyond {} again, and it has not come back as "
                       "extra state since the last time",
                       cell, base);
  if (held == nullptr)
    return fmt::format("{} goes out as extra state beyond {}, and it never came in as extra state",
                       cell, base);
  if (held->value != moved.value)
    return fmt::format("the extra state beyond {} comes back changed: {} came in holding {} and "
                       "goes out holding {}",
                       base, cell, naming_.plain_value(held->value),
                       naming_.plain_value(moved.value));
  return fmt::format("{} of {} goes out as extra state beyond {}, and only {} came in as such",
                     amount(moved.share), cell, base, amount(held->share));
}

std::string Provenance::explain(const Effect& fault, int thread, const std::string& deed,
                                const Configuration& configuration) const {
  const std::string who = thread_name(thread);
  const std::string where = fault.at != nullptr ? at_line(fault.at->pos) : "";
  const auto* load = fault.at != nullptr ? std::get_if<command::Load>(&fault.at->command) : nullptr;
  const bool has_reason = load != nullptr && !load->failure.empty();
  switch (has_reason ? ViolationKind::assertion : fault.kind) {
  case ViolationKind::unsafe_access:
    return as_sentence(who + " " + explain_access(fault, deed, configuration.heap));
  case ViolationKind::missing_ownership:
    return fmt::format("In {}, {}{}, but {}.", who, deed, where,
                       explain_shortfall(fault, configuration.heap));
  case ViolationKind::frame:
    return fmt::format("In {}, {}{}, but {}.", who, deed, where,
                       explain_frame(fault, configuration.extra));
  default: return as_sentence(fmt::format("{} fails{}: {}", who, where, deed));
  }
}

} // namespace handoff::interpreter
