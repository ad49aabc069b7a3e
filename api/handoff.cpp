// The public interface, over the same selection of checks and the same wording as the command line.
#include "handoff/handoff.h"

#include "driver/selection.h"
#include "report/json/report_json.h"
#include "report/wording.h"
#include "solver/claims/check.h"

namespace handoff::api {
namespace {

ReportEntry decide(const SelectedCheck& selected, const Options& options) {
  // A longer time could overflow the clock, and is as good as none.
  constexpr std::chrono::years longest_timeout{10};
  Budget::Limits limits{.memory_bytes = options.memory_bytes};
  if (options.timeout && *options.timeout < longest_timeout)
    limits.deadline = Budget::Clock::now() + *options.timeout;
  const CheckOptions check_options{.engine = EngineChoice(options.engine),
                                   .engines = {.jobs = options.jobs}};
  ReportEntry entry = selected.blank_entry();
  entry.result = run_check(*selected.model, selected.check, check_options, Budget(limits));
  return entry;
}

Check publish(const ReportEntry& entry) {
  const CheckResult& result = entry.result;
  Check check{.name = result.name,
              .claim = result.claim,
              .verdict = Verdict(result.verdict),
              .cause = std::string(verdict_cause(result)),
              .explanation = verdict_sentence(result),
              .threads = result.bounds.threads,
              .calls = result.bounds.calls,
              .unroll = result.bounds.unroll,
              .loops_cut = result.loops_cut,
              .assumptions = result.assumptions,
              .warnings = result.warnings,
              .confirmed_calls = result.confirmed_calls,
              .memory_model = MemoryModel(result.memory_model)};
  if (result.verdict_under_sc) check.verdict_under_sc = Verdict(*result.verdict_under_sc);
  for (const auto property : result.properties) check.properties.push_back(Property(property));
  if (const Trace* trace = violating_trace(result)) check.cycle_start = trace->cycle_start;
  if (const Trace* trace = violating_trace(result))

    for (const TraceStep& step : trace->steps)
      check.counterexample.push_back(
          {step.thread, step.text,
           step.pos.file < 0 ? "" : entry.model->files.at(step.pos.file).path, step.pos.line,
           step.notes});
  return check;
}

static_assert(Verdict(handoff::Verdict::verified) == Verdict::verified &&
              Verdict(handoff::Verdict::violated) == Verdict::violated &&
              Verdict(handoff::Verdict::unknown) == Verdict::unknown);
static_assert(MemoryModel(handoff::MemoryModel::c11) == MemoryModel::c11 &&
              MemoryModel(handoff::MemoryModel::tso) == MemoryModel::tso);
static_assert(EngineChoice(Engine::formula) == EngineChoice::formula &&
              EngineChoice(Engine::search) == EngineChoice::search &&
              EngineChoice(Engine::both) == EngineChoice::both);

} // namespace

bool Results::verified() const {
  const auto is_verified = [](const Check& check) { return check.verdict == Verdict::verified; };
  return !error && !checks.empty() && std::ranges::all_of(checks, is_verified);
}

Results check_file(const std::string& path, const Options& options) try {
  if (options.jobs < 1) return {.error = "jobs must be at least 1"};
  Selection selection{options.only, options.threads, options.calls, options.unroll};
  if (options.memory_model > MemoryModel::tso)
    return {.error = "memory_model is none of sc, c11 and tso"};
  if (options.memory_model) selection.memory_model = handoff::MemoryModel(*options.memory_model);
  for (const Property property : options.properties) {
    if (property > Property::leak_free)
      return {.error = "a property is none of terminates, lock_free and leak_free"};
    selection.properties.insert(handoff::Property(property));
  }
  auto checks = selection.load({path});
  if (!checks) return {.error = llvm::toString(checks.takeError())};
  Report report;
  Results results;
  for (const SelectedCheck& selected : *checks) {
    const ReportEntry& entry = report.entries.emplace_back(decide(selected, options));
    report.seconds += entry.result.seconds;
    results.checks.push_back(publish(entry));
  }
  results.json = json_report(report);
  return results;
} catch (...) {
  return {.error = current_failure().what()};
}

} // namespace handoff::api
