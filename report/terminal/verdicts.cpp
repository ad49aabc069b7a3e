// Each verdict with what it covers, what it assumes and what it rests on.
#include "report/terminal/verdicts.h"

#include "report/terminal/findings.h"
#include "report/wording.h"
#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

/// A plain refinement has this many: the contract's precision, the specification's safety, itself.
constexpr std::size_t routine_obligations = 3;

Tone tone_of(Verdict verdict) {
  if (verdict == Verdict::unknown) return Tone::doubtful;
  return verdict == Verdict::verified ? Tone::good : Tone::bad;
}

void show_doubt(Page& page, const CheckResult& result) {
  const bool is_internal = result.reason == UnknownReason::internal;
  page.paragraph(fmt::format("  {}: ", name_of(result.reason)),
                 result.detail.empty() ? "No answer was reached." : result.detail,
                 is_internal ? Tone::bad : Tone::plain, Tone::doubtful);
  if (result.finished_bounds) page.paragraph("  ", describe_finished_bounds(result));
}

/// Where a claim has just the usual ones, and none failed before the last, they say nothing new.
bool lists_obligations(const CheckResult& result, const TerminalOptions& options) {
  const std::vector<Obligation>& all = result.obligations;
  return options.statistics || all.size() > routine_obligations ||
         (!all.empty() && !all.back().verdict);
}

void show_obligations(Page& page, const CheckResult& result, const TerminalOptions& options) {
  for (const Obligation& obligation : result.obligations) {
    std::string text = obligation.title;
    if (obligation.bounds && (obligation.bounds->calls != result.bounds.calls ||
                              (result.coverage && result.coverage->of_client)))
      text += ", with " + threads_and_calls(*obligation.bounds);
    if (options.statistics && obligation.verdict)
      text += fmt::format(" ({:.3f} s)", obligation.seconds);
    constexpr std::array marks{"holds", "FAILS", "unknown"};
    const auto verdict = obligation.verdict;
    page.paragraph(fmt::format("    {:<9}", verdict ? marks.at(std::size_t(*verdict)) : "skipped"),
                   text, verdict ? Tone::plain : Tone::faint,
                   verdict ? tone_of(*verdict) : Tone::faint);
  }
}

void show_statistics(Page& page, const CheckResult& result) {
  const Statistics& statistics = result.statistics;
  std::string text =
      fmt::format("{:.3f} s; states: {}; solver queries: {}, in {:.3f} s", result.seconds,
                  statistics.states, statistics.solver_queries, statistics.solver_seconds);
  if (!statistics.decided_by.empty()) text += "; decided by " + statistics.decided_by;
  page.paragraph("  ", text, Tone::faint);
}

void show_advice(Page& page, const ReportEntry& entry) {
  const bool explains = entry.result.verdict == Verdict::violated;
  if (explains && !entry.inferred->advice.empty()) {
    page.line();
    page.paragraph("  ", "What might explain it:", Tone::strong);
  }
  for (const std::string& sentence : entry.inferred->advice)
    page.paragraph(explains ? "    " : "  ", sentence);
}

} // namespace

void show_inferred_contract(Page& page, const InferredModel& model) {
  page.paragraph("  ", "The inferred contract:");
  for (const std::string& line : model.contract) {
    const std::size_t indentation = line.find_first_not_of(' ');
    page.paragraph(std::string(4 + indentation, ' '), line.substr(indentation), Tone::memory);
  }
  for (const std::string& note : model.notes) page.paragraph("  ", note);
}

std::string entry_text(const ReportEntry& entry, const TerminalOptions& options) {
  const CheckResult& result = entry.result;
  Page page(options.color);
  page.paragraph(fmt::format("{:<10}", name_of(result.verdict)),
                 result.claim.empty() ? result.name : result.name + ": " + result.claim,
                 Tone::strong, tone_of(result.verdict));

  if (entry.inferred) show_inferred_contract(page, *entry.inferred);
  if (entry.orders && result.verdict != Verdict::unknown) {
    show_order_advice(page, entry);
    page.line();
    return page.text();
  }
  if ((!entry.inferred || options.statistics) && lists_obligations(result, options))
    show_obligations(page, result, options);
  if (result.verdict == Verdict::violated) page.paragraph("  ", result.detail);
  if (result.verdict == Verdict::verified)
    for (const std::string& sentence : verdict_scope(entry)) page.paragraph("  ", sentence);
  if (entry.history)
    show_history_finding(page, entry, options);
  else if (result.counterexample)
    show_counterexample(page, entry, options);
  if (result.verdict == Verdict::unknown)
    show_doubt(page, result);
  else if (result.verdict == Verdict::verified)
    page.paragraph("  ", result.detail);
  for (const std::string& warning : result.warnings)
    page.paragraph("  warning: ", warning, Tone::plain, Tone::doubtful);
  if (entry.inferred) show_advice(page, entry);
  if (options.statistics) show_statistics(page, result);
  page.line();
  return page.text();
}

std::string summary_text(const Report& report, const TerminalOptions& options) {
  Page page(options.color);
  std::vector<std::string> parts;
  for (const Verdict verdict : {Verdict::verified, Verdict::violated, Verdict::unknown}) {
    const auto count = std::ranges::count_if(
        report.entries, [&](const ReportEntry& entry) { return entry.result.verdict == verdict; });
    if (count > 0)
      parts.push_back(page.paint(tone_of(verdict), fmt::format("{} {}", count, name_of(verdict))));
  }
  page.line(fmt::format("{} in {:.2f} s", llvm::join(parts, ", "), report.seconds));
  if (report.shard.count > 1)
    page.paragraph("",
                   fmt::format("This is only shard {} of {}. Nothing is verified until `handoff "
                               "merge` has the --json results of all.",
                               report.shard.index + 1, report.shard.count),
                   Tone::doubtful);
  return page.text();
}

} // namespace handoff
