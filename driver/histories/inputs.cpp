#include "driver/histories/inputs.h"

#include "frontend/file_kind.h"
#include "frontend/history/jepsen.h"
#include "frontend/load.h"
#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"
#include "models/interpreter/layout.h"
#include "models/ir/walk.h"
#include "models/passes/compose.h"
#include "solver/histories/logs/sequential_code.h"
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

/// Whether it is the standard contract whose calls `history check` answers itself.
bool is_strings_contract(const Model& model, const Contract& contract) {
  return contract.pos.file >= 0 && model.files[contract.pos.file].path == "<strings>";
}

bool is_string_operation(const Model& model, const command::Call& call) {
  return std::ranges::all_of(model.contracts, [&](const Contract& contract) {
    return is_strings_contract(model, contract) || !find_named(contract.methods, call.method);
  });
}

llvm::Expected<Model> load_chosen_model(const SubjectChoice& choice, const LoadOptions& options) {
  if (choice.model_path.empty() == choice.like.empty())
    return failure("history check needs either --model FILE.own, or --like NAME for a standard "
                   "specification such as register, key_value, queue, stack or set");
  if (choice.like.empty()) return load_model(choice.model_path, options);
  return load_model_text("--like", fmt::format("include <{}>;", choice.like), options);
}

llvm::Expected<RecordedHistory> parse_any_history(const SourceFile& file,
                                                  const HistoryContext& context) {
  if (const HistoryFormat format = history_format(file.text); format != HistoryFormat::hist) {
    if (context.contract != nullptr) return parse_jepsen_history(file, format, context);
    return file_error(file.path, "this is a Jepsen log, which only `handoff history check` reads");
  }
  auto histories = parse_histories(file, context);
  if (!histories) return histories.takeError();
  return std::move(histories->front());
}

llvm::Error check_implements(const Model& model, const Component& library,
                             const Contract& contract) {
  for (const MethodContract& method : contract.methods) {
    const Routine* routine = find_named(library.methods, method.name);
    if (routine == nullptr || routine->parameters != int(method.parameters.size()) ||
        routine->has_result != method.has_result)
      return failure(
          fmt::format("library {} does not have the method {} as contract {} declares it",
                      library.name, method.name, contract.name));
    for (const Instruction& instruction : routine->code)
      if (const auto* call = std::get_if<command::Call>(&instruction.command);
          call != nullptr && !is_string_operation(model, *call))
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
    auto history = parse_any_history(files.sources->files.back(), context);
    if (!history)
      return explain_wrong_kind(history.takeError(), files.sources->files.back(),
                                FileKind::history);
    files.inputs.push_back({path, std::move(*history)});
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
  llvm::Expected<Model> loaded = load_chosen_model(choice, {&context.constants, poll});
  if (!loaded) return loaded.takeError();
  const auto model = std::make_shared<const Model>(std::move(*loaded));

  std::vector<const Component*> libraries;
  for (const Component& component : model->components)
    if (!component.is_client) libraries.push_back(&component);
  std::vector<const Contract*> contracts;
  for (const Contract& contract : model->contracts)
    if (!is_strings_contract(*model, contract)) contracts.push_back(&contract);
  // A standard include declares its plainest library and contract first, but may include another.
  if (!choice.like.empty())
    std::erase_if(libraries, [&](const Component* library) {
      return choice.library.empty() &&
             model->files[library->pos.file].path != "<" + choice.like + ">";
    });
  if (!choice.like.empty() && choice.library.empty() && !libraries.empty()) libraries.resize(1);
  if (!choice.like.empty() && choice.contract.empty() && !contracts.empty()) contracts.resize(1);
  const std::string path = choice.like.empty() ? choice.model_path : "<" + choice.like + ">";
  auto library = pick_named(libraries, "library", choice.library, path);
  if (!library) return library.takeError();
  auto contract = pick_named(contracts, "contract", choice.contract, path);
  if (!contract) return contract.takeError();
  if (llvm::Error error = check_implements(*model, **library, **contract)) return error;

  const bool joins_strings =
      std::ranges::any_of((*contract)->methods, [&](const MethodContract& method) {
        return has_command<command::Call>(*find_named((*library)->methods, method.name));
      });
  const bool is_atomic = choice.atomic || joins_strings;
  HistorySubject subject{model,         is_atomic ? make_atomic(**library) : **library,
                         *contract,     interpreter::default_layout(*model),
                         choice.bounds, is_atomic,
                         joins_strings};
  context.contract = *contract;
  for (const Routine& method : subject.library.methods)
    if (logs::answers_yes_or_no(method)) context.yes_or_no.insert(method.name);
  for (std::size_t object = 0; object < model->statics.size(); ++object)
    if (!model->statics[object].is_private)
      context.regions.emplace(model->statics[object].name, Expr::constant(subject.layout[object]));
  return subject;
}

} // namespace handoff
