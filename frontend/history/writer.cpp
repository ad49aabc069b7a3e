// Writes histories as text.
#include "frontend/history/writer.h"

#include <fmt/core.h>

namespace handoff {
namespace {

std::string format_cells(const Heap& cells, bool forgets_whole_values,
                         const std::function<std::string(Word)>& spell = format_word) {
  std::string text = "[";
  for (const Cell& cell : cells) {
    if (&cell != cells.data()) text += ", ";
    text += spell(cell.address) + ": ";
    text += forgets_whole_values && cell.share.is_whole() ? "_" : spell(cell.value);
    if (!cell.share.is_whole()) text += " @ " + cell.share.text();
  }
  return text + "]";
}

} // namespace

std::string format_word(Word value) {
  const bool may_be_pointer = value > Word{UINT32_MAX} && value <= max_address;
  return may_be_pointer ? fmt::format("{:#x}", value) : std::to_string(value);
}

std::string format_state(const Heap& state) { return format_cells(state, false); }

std::string format_footprint(const Heap& footprint) { return format_cells(footprint, true); }

std::string format_action(const InterfaceAction& action) {
  std::string text =
      fmt::format("{} {} {}(", action.thread, action.is_call ? "call" : "ret", action.method);
  for (const Word& value : action.values) {
    if (&value != action.values.data()) text += ", ";
    text += format_word(value);
  }
  text += ")";
  if (!action.transferred.empty()) text += " " + format_state(action.transferred);
  return text;
}

std::string format_action(const InterfaceAction& action, const Notation& notation) {
  const std::string text =
      fmt::format("{} {} {}({})", notation.thread(action.thread), action.is_call ? "call" : "ret",
                  action.method, notation.values(action));
  const auto spell = [&](Word word) { return notation.word(word); };
  return action.transferred.empty() ? text
                                    : text + " " + format_cells(action.transferred, false, spell);
}

std::string describe_conflict(const CellConflict& conflict, bool is_call,
                              const std::function<std::string(Word)>& spell) {
  const auto& [kind, moved, held] = conflict;
  const std::string transfer =
      fmt::format("{} {}cell {}", is_call ? "brings in" : "gives up",
                  moved.share.is_whole() ? "" : moved.share.text() + " of ", spell(moved.address));
  switch (kind) {
  case CellConflict::Kind::excess:
    return fmt::format("{}, but the library already has {} of it", transfer,
                       held.share.is_whole() ? "all" : held.share.text());
  case CellConflict::Kind::shortage:
    return fmt::format("{}, but the library has {} of it", transfer,
                       held.share.is_zero() ? "none" : "only " + held.share.text());
  case CellConflict::Kind::value: break;
  }
  return fmt::format("{} holding {}, but the library's share of {} holds {}, and a shared cell "
                     "cannot change",
                     transfer, spell(moved.value), held.share.text(), spell(held.value));
}

std::string write_history(const History& history) {
  std::string text = "footprint " + format_footprint(history.footprint) + "\n";
  for (const InterfaceAction& action : history.actions) text += format_action(action) + "\n";
  return text;
}

} // namespace handoff
