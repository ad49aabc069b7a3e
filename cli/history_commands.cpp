// The options and operands of the history commands. All input is read before anything is decided.
#include "cli/history_commands.h"

#include "cli/history_membership.h"
#include "cli/runner.h"
#include "cli/selection.h"
#include "frontend/load.h"
#include "frontend/syntax/diagnostic.h"
#include "frontend/text_file.h"
#include "models/compose.h"
#include "models/interpreter/layout.h"

#include <fmt/core.h>

namespace handoff {
namespace {

struct HistoryFiles {
  std::vector<HistoryInput> inputs;
  /// Holds only the text of each input, for reports to quote.
  std::shared_ptr<Model> sources = std::make_shared<Model>();
};

llvm::Expected<HistoryFiles> read_history_files(const std::vector<std::string>& paths,
                                                const HistoryContext& context = {}) {
  HistoryFiles files;
  for (const std::string& path : paths) {
    llvm::Expected<std::string> text = read_text_file(path, max_history_bytes);
    if (!text) return text.takeError();
    files.sources->files.push_back({path, std::move(*text)});
    auto histories = parse_histories(files.sources->files.back(), context);
    if (!histories) return histories.takeError();
    files.inputs.push_back({path, std::move(histories->front())});
  }
  return files;
}

ReportEntry history_entry(const HistoryFiles& files, const HistoryInput& input, std::string claim) {
  ReportEntry entry{.model = files.sources};
  entry.result.name = input.path;
  entry.result.claim = std::move(claim);
  entry.result.pos = {int(&input - files.inputs.data()), 1, 1};
  entry.result.loops_cut = false;
  entry.is_bounded = false;
  return entry;
}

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

/// The candidate that `--what name` picks. Without the option there must be just one.
template <class Named>
llvm::Expected<const Named*> pick_named(const std::vector<const Named*>& candidates,
                                        std::string_view what, const std::string& name,
                                        const std::string& path) {
  if (name.empty() && candidates.size() == 1) return candidates.front();
  std::vector<std::string_view> names;
  std::string list;
  for (const Named* candidate : candidates) {
    if (candidate->name == name) return candidate;
    names.push_back(candidate->name);
    list += (list.empty() ? "" : ", ") + candidate->name;
  }
  if (candidates.empty()) return failure(fmt::format("{} has no {}", path, what));
  if (name.empty()) return failure(fmt::format("--{} must name one of: {}", what, list));
  const std::string near = language::suggestion(name, names);
  return failure(fmt::format("{} has no {} '{}'{}", path, what, name,
                             near.empty() ? "; it has " + list : near));
}

llvm::Error check_implements(const Component& library, const Contract& contract) {
  for (const MethodContract& method : contract.methods) {
    const Routine* routine = find_named(library.methods, method.name);
    if (routine == nullptr || routine->parameters != int(method.parameters.size()) ||
        routine->has_result != method.has_result)
      return failure(
          fmt::format("library {} does not have the method {} as contract {} declares it",
                      library.name, method.name, contract.name));
    for (const Instruction& instruction : routine->code)
      if (const auto* call = std::get_if<command::Call>(&instruction.command))
        return failure(fmt::format("library {} calls {} of another library; check the history "
                                   "against its specification instead",
                                   library.name, call->method));
  }
  return llvm::Error::success();
}

class HistoryCheckCommand : public HistoryCommand {
  Usage usage() const override {
    return {"history check", "H.hist... --model FILE.own",
            "check that a library can produce recorded histories"};
  }

  void declare(OptionTable& options) override {
    options.text("model", "FILE", model_path_, "the model with the library and the contract");
    options.text("library", "NAME", library_, "the library, if the model has several");
    options.text("contract", "NAME", contract_, "the contract, if the model has several");
    options.flag("atomic", atomic_, "run each method of the library as one step");
    options.integer("unroll", bounds_.unroll, unroll_range, "how often each loop may repeat");
    HistoryCommand::declare(options);
  }

  llvm::Expected<HistoryFiles> read(const std::vector<std::string>& paths,
                                    const std::function<void()>& poll) override {
    HistoryContext context;
    llvm::Expected<HistorySubject> subject = load_subject(context, poll);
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
    const std::string claim = fmt::format("produced by {}{} under {}", atomic_ ? "atomic " : "",
                                          subject_.library.name, subject_.contract->name);
    std::vector<Task> tasks;
    for (const HistoryInput& input : files.inputs)
      tasks.push_back({history_entry(files, input, claim),
                       [this, &input](ReportEntry& entry, const TaskContext& task) {
                         decide_produced(subject_, input, entry, {.jobs = task.jobs}, task.budget);
                       }});
    return tasks;
  }

  llvm::Expected<HistorySubject> load_subject(HistoryContext& context,
                                              const std::function<void()>& poll) const {
    if (model_path_.empty()) return failure("history check needs --model FILE.own");
    llvm::Expected<Model> loaded = load_model(model_path_, {&context.constants, poll});
    if (!loaded) return loaded.takeError();
    const auto model = std::make_shared<const Model>(std::move(*loaded));

    std::vector<const Component*> libraries;
    for (const Component& component : model->components)
      if (!component.is_client) libraries.push_back(&component);
    std::vector<const Contract*> contracts;
    for (const Contract& contract : model->contracts) contracts.push_back(&contract);
    auto library = pick_named(libraries, "library", library_, model_path_);
    if (!library) return library.takeError();
    auto contract = pick_named(contracts, "contract", contract_, model_path_);
    if (!contract) return contract.takeError();
    if (llvm::Error error = check_implements(**library, **contract)) return error;

    HistorySubject subject{model, atomic_ ? make_atomic(**library) : **library, *contract,
                           interpreter::default_layout(*model), bounds_};
    context.contract = *contract;
    for (std::size_t object = 0; object < model->statics.size(); ++object)
      if (!model->statics[object].is_private)
        context.regions.emplace(model->statics[object].name,
                                Expr::constant(subject.layout[object]));
    return subject;
  }

  std::string model_path_;
  std::string library_;
  std::string contract_;
  bool atomic_ = false;
  Bounds bounds_;
  HistorySubject subject_;
};

} // namespace

void add_history_commands(Subcommands& commands) {
  commands.push_back(std::make_unique<BalancedCommand>());
  commands.push_back(std::make_unique<CompareCommand>());
  commands.push_back(std::make_unique<HistoryCheckCommand>());
}

} // namespace handoff
