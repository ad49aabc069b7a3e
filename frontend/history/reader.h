// Reads .hist files. docs/histories.md has the format.
#pragma once

#include "frontend/history/notation.h"
#include "frontend/text/load_options.h"
#include "models/ir/model.h"
#include "models/ir/symbolic_history.h"

#include <llvm/Support/Error.h>

#include <map>
#include <optional>

namespace handoff {

constexpr std::size_t max_history_bytes = std::size_t{128} << 20;
constexpr std::size_t max_history_lines = 4'000'000;

/// What a model adds to the format.
struct HistoryContext {
  /// If set, each action must be one of its methods, with as many values.
  const Contract* contract = nullptr;
  /// Names that are no symbols: the addresses of `memory` regions, and constants.
  std::map<std::string, Expr, std::less<>> regions;
  ModelConstants constants;
  /// Methods whose results are all 0 or 1. A Jepsen log need not state that they returned 1.
  std::set<std::string, std::less<>> yes_or_no;
  /// In an interface set, a line `---` begins another history, and a symbol may be a thread.
  bool is_interface_set = false;
};

/// A well-formed history: each thread's calls and returns alternate, and no state lists a cell
/// twice.
struct RecordedHistory {
  /// Without symbols, addresses of statics and `assume` lines, only `concrete` is filled, which
  /// takes less memory. With any of them, and in an interface set, only `symbolic` is.
  History concrete;
  std::optional<SymbolicHistory> symbolic;
  std::vector<int> lines; ///< The line of each action.
  int footprint_line = 0; ///< Zero if it states none.
  bool names_regions = false;
  Notation notation;
  std::vector<std::string> strings{""}; ///< The texts of the words in `string_words`.
  std::vector<std::string> warnings;
};

/// An action's thread. In an interface set, thread -1 - i is symbol i.
Expr thread_of(const SymbolicAction& action);

/// The column that follows this start of a line.
int column_after(std::string_view start);
/// Its message has the place, the cause, the line and a caret.
llvm::Error history_error(const SourceFile& file, int line, int column, const std::string& cause);

/// One history; or for an interface set, at least one.
llvm::Expected<std::vector<RecordedHistory>> parse_histories(const SourceFile& file,
                                                             const HistoryContext& context);

} // namespace handoff
