// `handoff replay`: whether saved counterexamples still fail.
#include "cli/command.h"
#include "cli/runner.h"
#include "driver/selection.h"
#include "frontend/text/diagnostic.h"
#include "report/saved_counterexample.h"
#include "solver/claims/recheck.h"

#include <fmt/core.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <map>

namespace handoff {
namespace {

/// The path as it was given to `check`, or else that file beside the saved one.
std::string locate_model(const std::string& recorded, const std::string& saved_path) {
  llvm::SmallString<128> beside = llvm::sys::path::parent_path(saved_path);
  llvm::sys::path::append(beside, llvm::sys::path::filename(recorded));
  const bool has_moved = !llvm::sys::fs::exists(recorded) && llvm::sys::fs::exists(beside);
  return has_moved ? std::string(beside) : recorded;
}

Task replay_task(const SelectedCheck& selected, const SavedCounterexample& saved) {
  Task task{selected.blank_entry()};
  task.decide = [selected, saved](ReportEntry& entry, const TaskContext& context) {
    std::optional<Schedule> schedule;
    if (saved.execution) schedule = restore_schedule(*saved.execution, *selected.model);
    const CheckOptions options{.engines = {.jobs = context.jobs},
                               .on_progress = context.on_progress};
    entry.result = recheck(*selected.model, selected.check, saved.goal, saved.bounds, schedule,
                           options, context.budget);
  };
  return task;
}

class ReplayCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"replay", "SAVED.json [FILE.own]",
            "run the counterexamples of `check --save` against the model as it is now", 1, 2};
  }

  void declare(OptionTable& options) override { runner_.declare(options); }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) override {
    return runner_.run([&](const auto& poll) { return read(operands, poll); }, operands);
  }

private:
  llvm::Expected<std::vector<Task>> read(const std::vector<std::string>& operands,
                                         const std::function<void()>& poll) {
    auto counterexamples = read_counterexamples(operands.front());
    if (!counterexamples) return counterexamples.takeError();
    std::vector<Task> tasks;
    for (const SavedCounterexample& saved : *counterexamples) {
      auto selected = find_check(
          operands.size() > 1 ? operands.back() : locate_model(saved.model_path, operands.front()),
          saved.check, operands.size() > 1 ? std::nullopt : saved.inferred_model, poll);
      if (!selected) return selected.takeError();
      selected->check.memory_model = saved.memory_model;
      tasks.push_back(replay_task(*selected, saved));
    }
    return tasks;
  }

  llvm::Expected<SelectedCheck> find_check(const std::string& path, const std::string& name,
                                           const std::optional<std::string>& inferred_model,
                                           const std::function<void()>& poll) {
    std::vector<SelectedCheck>& checks = checks_by_path_[path];
    if (checks.empty()) {
      // Without the flags and options of the first run, a new inference would be of other code.
      if (!inferred_model && is_source_file(path))
        return file_error(path, "replay needs a model here; without one it uses the saved run's");
      auto loaded = Selection{.inferred_model = inferred_model}.load({path}, poll);
      if (!loaded) return loaded.takeError();
      checks = std::move(*loaded);
    }
    for (const SelectedCheck& selected : checks)
      if (selected.check.name == name) return selected;
    return failure(fmt::format("{} has no check named '{}'{}", path, name,
                               language::suggestion(name, check_names(*checks.front().model))));
  }

  Runner runner_;
  std::map<std::string, std::vector<SelectedCheck>> checks_by_path_;
};

} // namespace

std::unique_ptr<Subcommand> make_replay_command() { return std::make_unique<ReplayCommand>(); }

} // namespace handoff
