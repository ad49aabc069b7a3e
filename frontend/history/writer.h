// Histories as text, in the format that history_reader.h reads back.
#pragma once

#include "frontend/history/notation.h"
#include "models/theory/ram.h"

#include <functional>

namespace handoff {

/// A number; in hexadecimal if it is large enough to be a pointer.
std::string format_word(Word value);
/// "[10: 7, 42: 0 @ 1/2]".
std::string format_state(const Heap& state);
/// The same, with `_` for the value of each whole cell.
std::string format_footprint(const Heap& footprint);
/// "1 call push(100) [100: 7]".
std::string format_action(const InterfaceAction& action);
/// The same, as a file with this notation writes it.
std::string format_action(const InterfaceAction& action, const Notation& notation);

/// Why an action is not balanced, as the rest of a sentence that begins with it: "brings in cell
/// 10, but the library already has all of it".
std::string describe_conflict(const CellConflict& conflict, bool is_call,
                              const std::function<std::string(Word)>& spell = format_word);

/// The text of a .hist file. It states its footprint even if that is empty.
std::string write_history(const History& history);

} // namespace handoff
