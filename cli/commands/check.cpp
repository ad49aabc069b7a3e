// `handoff check`: decides the checks of model files, and of the models inferred for source files.
#include "cli/command.h"
#include "cli/runner.h"
#include "cli/shared_options.h"
#include "driver/deepening.h"
#include "driver/inference/inference.h"
#include "driver/shards.h"
#include "frontend/history/writer.h"
#include "models/interpreter/history_layout.h"
#include "report/saved_counterexample.h"
#include "solver/reductions.h"
#include "solver/smt/smt.h"
#include "support/output_file.h"

#include <fmt/core.h>
#include <llvm/Support/FileSystem.h>

#include <map>

namespace handoff {
namespace {

std::optional<std::string> first_violating_history(const Report& report) {
  for (const ReportEntry& entry : report.entries)
    if (const auto& found = entry.result.counterexample; found && found->trace)
      return fmt::format("# A history of {}, from the check {}.\n{}", printable(found->component),
                         entry.result.name,
                         write_history(in_default_layout(found->trace->history, *entry.model,
                                                         found->schedule->layout)));
  return std::nullopt;
}

class CheckCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"check", "FILE...",
            "prove or refute the checks in model files, or check C and C++ files"};
  }

  void declare(OptionTable& options) override {
    declare_options(options, selection_);
    options.duration(
        "budget", budget_,
        "after a pass, add calls and threads until this much time is spent, such as 60s");
    options.custom("shard", "I/N", "do only part I of N; `handoff merge` combines the parts",
                   [this](const std::string& value) -> llvm::Error {
                     shard_ = parse_shard(value);
                     if (!shard_) return failure("I/N, with I from 1 to N, such as 3/8");
                     return llvm::Error::success();
                   });
    declare_options(options, selection_.source);

    runner_.outputs().offer(
        {"save", "save the counterexamples, for `handoff replay`", save_counterexamples});
    runner_.outputs().offer({"save-history",
                             "save the history of the first counterexample as .hist",
                             first_violating_history});
    runner_.declare(options);

    options.heading("Engines (none of these changes what is true)");
    options.choice("engine", options_.engine, {"auto", "formula", "search", "both"},
                   "what decides; auto has Z3 prove a pass of the search again for about a second, "
                   "and both to the full bounds");
    options.text("dump-smt", "DIR", dump_folder_, "write each solver query to this folder");
    for (const ReductionSwitch& reduction : reduction_switches)
      options.flag(reduction.option, options_.engines.reductions.*reduction.member, reduction.help,
                   false);
  }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) override {
    if (budget_ && shard_)
      return failure(
          "--budget and --shard exclude each other: shards must all have one set of bounds");
    if (budget_) runner_.limit_time(*budget_);
    options_.engines.shard = shard_.value_or(Shard{});

    const auto read = [&](const std::function<void()>& poll) -> llvm::Expected<std::vector<Task>> {
      auto checks = selection_.load(operands, poll);
      if (!checks) return checks.takeError();
      if (llvm::Error error = prepare_dump_folder()) return error;
      std::vector<Task> tasks;
      for (const SelectedCheck& selected : *checks) tasks.push_back(task_for(selected));
      return tasks;
    };
    return runner_.run(read, {}, options_.engines.shard);
  }

private:
  llvm::Error prepare_dump_folder() const {
    if (dump_folder_.empty()) return llvm::Error::success();
    if (const auto error = llvm::sys::fs::create_directories(dump_folder_))
      return failure("cannot create " + dump_folder_ + ": " + error.message());
    return check_writable(dump_folder_ + "/query.smt2");
  }

  /// Checks of different files may share a name, and shards a folder.
  QueryDump* dump_for(const std::string& name) {
    if (dump_folder_.empty()) return nullptr;
    const std::string stem = shard_ ? fmt::format("{}.shard{}", name, shard_->index + 1) : name;
    std::string prefix = stem;
    for (int copy = 2; dumps_.contains(prefix); ++copy) prefix = fmt::format("{}.{}", stem, copy);
    return &dumps_.try_emplace(prefix, dump_folder_, prefix).first->second;
  }

  Task task_for(const SelectedCheck& selected) {
    Task task{.blank = selected.blank_entry(), .fills_its_time = budget_ || selected.inference};
    if (shard_) task.blank.fingerprint = fingerprint(selected, options_);
    task.decide = [this, selected, dump = dump_for(selected.check.name)](
                      ReportEntry& entry, const TaskContext& context) {
      CheckOptions options = options_;
      options.engines.jobs = context.jobs;
      options.engines.dump = dump;
      options.on_progress = context.on_progress;
      options.confirmation_budget = &context.fair_share;
      options.on_verdict = [&](const CheckResult& verdict) {
        ReportEntry provisional = entry;
        provisional.result = verdict;
        context.on_provisional(provisional);
      };
      entry.result = run_check(*selected.model, selected.check, options, context.budget);
      if (budget_ && entry.result.verdict == Verdict::verified && selected.is_of_library())
        deepen(entry, selected.check, !selection_.threads, options, context);
      if (selected.inference) finish_source(entry, selected, options, context);
    };
    return task;
  }

  /// Nobody chose the bounds of an inferred model, so a pass is deepened for a moment.
  void finish_source(ReportEntry& entry, const SelectedCheck& selected, CheckOptions options,
                     const TaskContext& context) const {
    constexpr double deepening_seconds = 3;
    if (entry.result.verdict == Verdict::verified && !budget_ && !shard_ && !selection_.calls) {
      const Budget brief({.deadline = deadline_after(Budget::Clock::now(), deepening_seconds)},
                         &context.budget);
      options.confirmation_budget = &context.budget;
      deepen(
          entry, selected.check, !selection_.threads, options,
          {brief, context.jobs, context.on_progress, context.on_provisional, context.fair_share});
    }
    context.on_provisional(entry);
    selected.inference->advise(entry, context.budget);
  }

  Selection selection_;
  Runner runner_;
  CheckOptions options_;
  std::optional<double> budget_;
  std::optional<Shard> shard_;
  std::string dump_folder_;
  std::map<std::string, QueryDump> dumps_;
};

} // namespace

std::unique_ptr<Subcommand> make_check_command() { return std::make_unique<CheckCommand>(); }

} // namespace handoff
