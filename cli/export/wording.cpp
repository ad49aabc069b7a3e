// The sentences that the exported reports share.
#include "cli/export/wording.h"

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

std::vector<std::string> verdict_scope(const ReportEntry& entry) {
  const CheckResult& result = entry.result;
  std::vector<std::string> facts;
  if (result.coverage && result.coverage->of_client)
    facts.push_back(fmt::format("Bounds: the client's {}, unroll {}",
                                counted(result.bounds.threads, "thread"), result.bounds.unroll));
  else if (entry.is_bounded)
    facts.push_back("Bounds: " + describe(result.bounds));
  if (result.finished_bounds) facts.push_back("Holds up to: " + describe(*result.finished_bounds));
  if (entry.is_bounded && result.verdict == Verdict::verified && result.cut_loops.empty())
    facts.emplace_back(result.loops_cut ? "A bound on loops or predicates may hide executions"
                                        : "No loop was cut");
  for (const SourcePos loop : result.cut_loops)
    facts.push_back("Loop cut at " + describe_place(*entry.model, loop));
  if (!result.assumptions.empty())
    facts.push_back("Assumes: " + llvm::join(result.assumptions, "; "));
  return facts;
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
