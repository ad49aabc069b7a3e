// What every format needs to know about a report.
#include "report/report.h"

#include <llvm/Support/JSON.h>

namespace handoff {

ActionWindow drawn_window(const HistoryFinding& finding, std::size_t input) {
  constexpr std::size_t most_drawn = 2000;
  constexpr std::size_t after_fault = 20;
  const bool has_fault = input == finding.faulty_input && !finding.faulty_actions.empty();
  const std::size_t wanted = has_fault ? finding.faulty_actions.back() + after_fault : 0;
  const std::size_t end =
      std::min(finding.inputs.at(input).history.actions.size(), std::max(wanted, most_drawn));
  return {end - std::min(end, most_drawn), end};
}

ExitStatus exit_status(const Report& report) {
  ExitStatus status = report.entries.empty() ? ExitStatus::unknown : ExitStatus::verified;
  for (const ReportEntry& entry : report.entries) {
    if (entry.result.verdict == Verdict::violated) return ExitStatus::violated;
    if (entry.result.verdict == Verdict::unknown ||
        (entry.orders && entry.orders->finding == OrderAdvice::Finding::undecided))
      status = ExitStatus::unknown;
  }
  return status;
}

std::string_view source_line(const Model& model, SourcePos pos) {
  if (pos.file < 0 || pos.line < 1) return {};
  llvm::StringRef rest = model.files.at(std::size_t(pos.file)).text;
  for (int line = 1; line < pos.line && !rest.empty(); ++line) rest = rest.split('\n').second;
  return rest.split('\n').first.trim();
}

std::optional<std::size_t> failing_step(const Counterexample& counterexample) {
  if (!counterexample.trace || counterexample.trace->steps.empty()) return std::nullopt;
  const std::vector<TraceStep>& steps = counterexample.trace->steps;
  const std::optional<Membership>& explanation = counterexample.explanation;
  if (const auto& fault = counterexample.trace->fault)
    return fault->step.value_or(steps.size() - 1);
  if (!explanation || explanation->kind == ViolationKind::footprint) return std::nullopt;
  for (std::size_t index = 0; index < steps.size(); ++index)
    if (steps[index].action == int(explanation->longest_prefix)) return index;
  return std::nullopt;
}

std::string valid_utf8(std::string_view text) {
  const llvm::StringRef bytes(text.data(), text.size());
  return llvm::json::isUTF8(bytes) ? bytes.str() : llvm::json::fixUTF8(bytes);
}

} // namespace handoff
