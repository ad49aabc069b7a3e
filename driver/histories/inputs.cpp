#include "driver/histories/inputs.h"

#include "frontend/load.h"
#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"
#include "models/interpreter/layout.h"
#include "models/passes/compose.h"
#include "support/failure.h"

#include <fmt/core.h>

namespace handoff {
namespace {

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

} // namespace

llvm::Expected<HistoryFiles> read_history_files(const std::vector<std::string>& paths,
                                                const HistoryContext& context) {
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

llvm::Expected<HistorySubject> load_subject(const SubjectChoice& choice, HistoryContext& context,
                                            const std::function<void()>& poll) {
  if (choice.model_path.empty()) return failure("history check needs --model FILE.own");
  llvm::Expected<Model> loaded = load_model(choice.model_path, {&context.constants, poll});
  if (!loaded) return loaded.takeError();
  const auto model = std::make_shared<const Model>(std::move(*loaded));

  std::vector<const Component*> libraries;
  for (const Component& component : model->components)
    if (!component.is_client) libraries.push_back(&component);
  std::vector<const Contract*> contracts;
  for (const Contract& contract : model->contracts) contracts.push_back(&contract);
  auto library = pick_named(libraries, "library", choice.library, choice.model_path);
  if (!library) return library.takeError();
  auto contract = pick_named(contracts, "contract", choice.contract, choice.model_path);
  if (!contract) return contract.takeError();
  if (llvm::Error error = check_implements(**library, **contract)) return error;

  HistorySubject subject{model, choice.atomic ? make_atomic(**library) : **library, *contract,
                         interpreter::default_layout(*model), choice.bounds};
  context.contract = *contract;
  for (std::size_t object = 0; object < model->statics.size(); ++object)
    if (!model->statics[object].is_private)
      context.regions.emplace(model->statics[object].name, Expr::constant(subject.layout[object]));
  return subject;
}

} // namespace handoff
