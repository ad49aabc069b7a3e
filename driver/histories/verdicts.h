// Answers the questions about recorded histories alone, and says in a sentence why one fails.
//
// A valuation from Z3 refutes a symbolic history only once the concrete code agrees.
#pragma once

#include "frontend/history/reader.h"
#include "report/report.h"

namespace handoff {

struct HistoryInput {
  std::string path;
  RecordedHistory recorded;
  bool is_taken = false;
};

/// These fill in the entry's verdict and its finding, or throw Undecided. They take a concrete
/// history away, as it can be too large to copy, and then finish whatever the budget says.
void decide_balanced(HistoryInput& input, ReportEntry& entry, const Budget& budget);
void decide_linearized(HistoryInput& first, HistoryInput& second, ReportEntry& entry,
                       const Budget& budget);

/// The input's history, with the assumptions that make it well formed.
SymbolicHistory symbolic_form(const HistoryInput& input);

/// Makes the entry a violation by one of its finding's inputs, at these actions of it.
void report_violation(ReportEntry& entry, ViolationKind kind, std::string sentence,
                      std::size_t input = 0, std::vector<std::size_t> actions = {});
/// Gives the entry's finding the values of the symbols.
void report_valuation(ReportEntry& entry, const SymbolicHistory& history,
                      const std::vector<Word>& values);
/// "`1 ret pop(7)` on line 12".
std::string cite_action(const HistoryFinding::Input& input, std::size_t action);

} // namespace handoff
