// The sentences that all forms of report share.
#include "report/wording.h"

#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {

std::string_view verdict_cause(const CheckResult& result) {
  if (result.verdict == Verdict::verified) return {};
  return result.verdict == Verdict::violated ? name_of(result.kind) : name_of(result.reason);
}

std::string verdict_sentence(const CheckResult& result) {
  if (!result.counterexample) return result.detail;
  const std::string& sentence = result.counterexample->sentence;
  return result.detail.empty() ? sentence : sentence + "\n" + result.detail;
}

std::string threads_and_calls(const Bounds& bounds) {
  return counted(bounds.threads, "thread") + " and " + counted(bounds.calls, "call");
}

static std::string describe_cut_loops(const ReportEntry& entry) {
  const CheckResult& result = entry.result;
  if (!result.loops_cut) return "No loop was cut.";
  std::vector<std::string> places;
  for (const SourcePos& pos : result.cut_loops)
    add_distinct(places, std::array{describe_place(*entry.model, pos)});
  return fmt::format(
      "Executions may be missing in which a loop repeats more than {} (--unroll): {}.",
      counted(result.bounds.unroll, "time"), llvm::join(places, ", "));
}

std::string describe_finished_bounds(const CheckResult& result) {
  return fmt::format("It holds with up to {}, of the {} asked for.",
                     threads_and_calls(result.finished_bounds.value()),
                     counted(result.bounds.calls, "call"));
}

/// Who proved a pass that the formula engine was asked about.
static std::string describe_confirmation(const CheckResult& result, int calls) {
  const bool is_whole = calls >= result.bounds.calls;
  if (is_whole && result.statistics.decided_by == "formula") return "Z3 proved this.";
  if (is_whole && result.coverage && result.coverage->of_client) return "Z3 proved this too.";
  if (calls == 0) return "Z3 did not get to prove this too; `check --engine both` goes further.";
  return fmt::format("Z3 proved this too, up to {}{}.", counted(calls, "call"),
                     is_whole ? "" : "; `check --engine both` goes further");
}

std::vector<std::string> verdict_scope(const ReportEntry& entry) {
  const CheckResult& result = entry.result;
  std::vector<std::string> sentences;
  if (entry.is_bounded && result.verdict == Verdict::verified) {
    const std::string executions =
        result.coverage && result.coverage->of_client
            ? "Every execution of the client's " + counted(result.bounds.threads, "thread")
            : "Every execution with up to " + threads_and_calls(result.bounds);
    sentences.push_back(executions + ". " + describe_cut_loops(entry));
    if (const auto [any_calls, any_threads] = result.generality; any_calls || any_threads)
      sentences.push_back(fmt::format(
          "The search's proof holds for {}{}{}.", any_threads ? "any number of threads" : "",
          any_threads && any_calls ? " and " : "", any_calls ? "any number of calls" : ""));
    if (result.confirmed_calls)
      sentences.push_back(describe_confirmation(result, *result.confirmed_calls));
  } else if (entry.is_bounded) {
    sentences.push_back("Bounds: " + describe(result.bounds) + ".");
  }
  if (result.finished_bounds) sentences.push_back(describe_finished_bounds(result));
  if (!result.assumptions.empty())
    sentences.push_back("Assumes: " + llvm::join(result.assumptions, "; ") + ".");
  if (entry.orders) {
    const auto list = [&](std::string_view heading, const std::vector<OrderChange>& changes) {
      sentences.emplace_back(heading);
      for (const OrderChange& change : changes)
        sentences.push_back(describe_change(*entry.model, change));
    };
    list(entry.orders->sentence, entry.orders->changes);
    if (!entry.orders->alternatives.empty()) list(alternatives_heading, entry.orders->alternatives);
  }
  return sentences;
}

std::vector<std::string> scope_and_inference(const ReportEntry& entry) {
  std::vector<std::string> sentences = verdict_scope(entry);
  if (!entry.inferred) return sentences;
  std::string contract = "The inferred contract:";
  for (const std::string& line : entry.inferred->contract)
    contract += " " + llvm::StringRef(line).ltrim().str();
  sentences.push_back(std::move(contract));
  for (const auto* more : {&entry.inferred->notes, &entry.inferred->advice})
    sentences.insert(sentences.end(), more->begin(), more->end());
  return sentences;
}

const Trace* violating_trace(const CheckResult& result) {
  return result.counterexample && result.counterexample->trace ? &*result.counterexample->trace
                                                               : nullptr;
}

std::string thread_title(int thread) {
  return thread == 0 ? "init" : "thread " + std::to_string(thread);
}

std::string entry_path(const ReportEntry& entry) {
  if (entry.history && !entry.history->inputs.empty()) return entry.history->inputs.front().path;
  const int file = entry.result.pos.file;
  return file < 0 ? "" : entry.model->files.at(file).path;
}

std::string shard_title(Shard shard) {
  if (shard.count == 1) return "";
  return std::to_string(shard.index + 1) + " of " + std::to_string(shard.count);
}

} // namespace handoff
