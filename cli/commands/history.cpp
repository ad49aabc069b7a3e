// The options and operands of the history commands. All input is read before anything is decided.
#include "cli/commands/history.h"

#include "cli/runner.h"
#include "driver/histories/inputs.h"
#include "driver/selection.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// A command whose tasks work on the files that it has read.
class HistoryCommand : public Subcommand {
public:
  void declare(OptionTable& options) override { runner_.declare(options); }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) final {
    return runner_.run([&](const auto& poll) -> llvm::Expected<std::vector<Task>> {
      auto files = read(operands, poll);
      if (!files) return files.takeError();
      files_ = std::move(*files);
      return tasks_for(files_);
    });
  }

private:
  virtual llvm::Expected<HistoryFiles> read(const std::vector<std::string>& paths,
                                            const std::function<void()>& /*poll*/) {
    return read_history_files(paths);
  }
  virtual std::vector<Task> tasks_for(HistoryFiles& files) const = 0;

  Runner runner_;
  HistoryFiles files_;
};

class BalancedCommand : public HistoryCommand {
  Usage usage() const override {
    return {"history balanced", "H.hist...", "check that histories respect ownership"};
  }

  std::vector<Task> tasks_for(HistoryFiles& files) const override {
    std::vector<Task> tasks;
    for (HistoryInput& input : files.inputs)
      tasks.push_back({history_entry(files, input, "balanced"),
                       [&input](ReportEntry& entry, const TaskContext& context) {
                         decide_balanced(input, entry, context.budget);
                       }});
    return tasks;
  }
};

class CompareCommand : public HistoryCommand {
  Usage usage() const override {
    return {"history compare", "H1.hist H2.hist", "check that H1 is linearized by H2", 2, 2};
  }

  std::vector<Task> tasks_for(HistoryFiles& files) const override {
    std::vector<HistoryInput>& inputs = files.inputs;
    return {{history_entry(files, inputs[0], "linearized by " + inputs[1].path),
             [&inputs](ReportEntry& entry, const TaskContext& context) {
               decide_linearized(inputs[0], inputs[1], entry, context.budget);
             }}};
  }
};

class HistoryCheckCommand : public HistoryCommand {
  Usage usage() const override {
    return {"history check", "H.hist... --model FILE.own",
            "check that a library can produce histories or Jepsen logs"};
  }

  void declare(OptionTable& options) override {
    options.text("model", "FILE", choice_.model_path,
                 "the model with the library and the contract");
    options.text("like", "NAME", choice_.like,
                 "a standard specification instead, such as register, key_value or queue");
    options.text("library", "NAME", choice_.library, "the library, if the model has several");
    options.text("contract", "NAME", choice_.contract, "the contract, if the model has several");
    options.flag("atomic", choice_.atomic, "run each method of the library as one step");
    options.integer("unroll", choice_.bounds.unroll, unroll_range,
                    "how often each loop may repeat");
    HistoryCommand::declare(options);
  }

  llvm::Expected<HistoryFiles> read(const std::vector<std::string>& paths,
                                    const std::function<void()>& poll) override {
    HistoryContext context;
    llvm::Expected<HistorySubject> subject = load_subject(choice_, context, poll);
    if (!subject) return subject.takeError();
    subject_ = std::move(*subject);
    auto files = read_history_files(paths, context);
    // The runner refuses to write a report over any of these.
    if (files)
      for (const SourceFile& file : subject_.model->files)
        files->sources->files.push_back({file.path});
    return files;
  }

  std::vector<Task> tasks_for(HistoryFiles& files) const override {
    const std::string claim =
        fmt::format("produced by {}{} under {}", subject_.is_atomic ? "atomic " : "",
                    subject_.library.name, subject_.contract->name);
    std::vector<Task> tasks;
    for (const HistoryInput& input : files.inputs)
      tasks.push_back({history_entry(files, input, claim),
                       [this, &input](ReportEntry& entry, const TaskContext& task) {
                         decide_produced(subject_, input, entry, {.jobs = task.jobs}, task.budget);
                       }});
    return tasks;
  }

  SubjectChoice choice_;
  HistorySubject subject_;
};

} // namespace

void add_history_commands(Subcommands& commands) {
  commands.push_back(std::make_unique<BalancedCommand>());
  commands.push_back(std::make_unique<CompareCommand>());
  commands.push_back(std::make_unique<HistoryCheckCommand>());
}

} // namespace handoff
