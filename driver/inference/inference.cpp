// Imports the file, drafts a model of it, and has trials fill that in.
#include "driver/inference/inference.h"

#include "driver/inference/explanations.h"
#include "driver/inference/likeness.h"
#include "driver/inference/spelling.h"
#include "driver/inference/transfers.h"
#include "frontend/c/options/known.h"
#include "frontend/load.h"
#include "frontend/text/diagnostic.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff::inference {
namespace {

/// Sorts the words after `--` into more files and flags.
llvm::Error add_arguments(Draft& draft, const std::vector<std::string>& words) {
  bool is_value = false;
  for (const std::string& word : words) {
    const bool is_file = !is_value && !word.starts_with('-') && has_source_extension(word);
    (is_file ? draft.paths : draft.flags).push_back(word);
    const c::ValuedOption* option = c::find_valued_option(word);
    is_value = !is_value && option != nullptr && word == option->name;
  }
  for (const std::string& word : llvm::concat<const std::string>(draft.paths, draft.flags))
    if (llvm::Error error = require_spellable(word)) return error;
  return llvm::Error::success();
}

/// The record that the first parameter of every method with one points to, if several have.
const Pointee* common_handle(const std::vector<Signature>& methods) {
  std::vector<const Pointee*> handles;
  for (const Signature& method : methods) {
    if (method.parameters.empty()) continue;
    const std::optional<Pointee>& target = method.parameters[0].type.target;
    if (!target || !target->is_record || (!handles.empty() && handles[0]->name != target->name))
      return nullptr;
    handles.push_back(&*target);
  }
  return handles.empty() ? nullptr : handles[0];
}

} // namespace

llvm::Error Inference::infer(const std::string& path, const SourceOptions& options,
                             const std::function<void()>& poll) {
  if (!options.like.empty())
    if (llvm::Error error = require_standard_name(options.like)) return error;
  draft_.paths = {path};
  draft_.assumptions.stale_reads = options.stale_reads;
  if (llvm::Error error = add_arguments(draft_, options.flags)) return error;
  if (llvm::Error error = import(poll)) return error;
  if (llvm::Error error = take_assumptions(options)) return error;
  const Trials trials(cache_, poll);
  infer_transfers(draft_, trials);
  note_unshared_objects();
  if (options.like.empty()) {
    note_lock();
    return llvm::Error::success();
  }
  auto fit = fit_standard(draft_, options.like, trials);
  if (!fit) return fit.takeError();
  draft_ = std::move(fit->draft);
  return llvm::Error::success();
}

llvm::Expected<Model> Inference::load(const LoadOptions& options) {
  return load_inferred_model(draft_.paths[0], model_text(draft_),
                             {options.constants, options.poll, &cache_});
}

InferredModel Inference::summary() const {
  return {model_text(draft_), contract_lines(draft_), draft_.notes};
}

llvm::Expected<std::string> Inference::text_for(const std::string& folder) const {
  Draft moved = draft_;
  for (std::string& path : moved.paths) path = path_from(folder, path);
  moved.flags = flags_from(folder, moved.flags);
  for (const std::string& word : llvm::concat<const std::string>(moved.paths, moved.flags))
    if (llvm::Error error = require_spellable(word)) return error;
  if (!library_.counters.empty()) moved.notes.push_back(wrap_around_advice());
  return model_text(moved);
}

void Inference::advise(ReportEntry& entry, const Budget& budget) {
  constexpr double most_seconds = 20;
  std::vector<std::string>& advice = entry.inferred->advice;
  if (entry.result.verdict == Verdict::verified && !library_.counters.empty())
    advice = {wrap_around_advice()};
  if (entry.result.verdict != Verdict::violated) return;
  const Budget brief({.deadline = deadline_after(Budget::Clock::now(), most_seconds)}, &budget);
  advice = explain_violation(draft_, entry.result, Trials(cache_, {}, &brief));
}

llvm::Error Inference::import(const std::function<void()>& poll) {
  const std::string& path = draft_.paths[0];
  CImportRequest request{.library_name = path,
                         .path = path,
                         .base_folder = ".",
                         .stale_reads = draft_.assumptions.stale_reads,
                         .poll = poll,
                         .more_paths = {draft_.paths.begin() + 1, draft_.paths.end()}};
  if (!draft_.flags.empty()) request.flags = {spell_words(draft_.flags)};
  Model model{.files = {{unwritten_model, ""}}};
  auto imported = cache_.import(request, model);
  if (!imported) return imported.takeError();
  if (!imported->refusals.empty()) return failure(c::describe_refusals(model, imported->refusals));

  library_ = describe_library(*imported, model, request.more_paths);
  for (const auto& [name, refusals] : library_.refused)
    refusals_[name] = c::describe_refusals(model, refusals);
  draft_.regions = library_.regions;
  draft_.memory_model = library_.memory_model;
  for (const Signature& method : library_.methods)
    draft_.methods.push_back({method, std::vector<Passing>(method.parameters.size())});
  return llvm::Error::success();
}

llvm::Error Inference::require_function(const std::string& option, const std::string& name) const {
  std::vector<std::string> names;
  for (const Signature& method : library_.methods) names.push_back(method.name);
  for (const auto& refused : library_.refused) names.push_back(refused.first);
  if (llvm::is_contained(names, name)) return llvm::Error::success();
  return file_error(draft_.paths[0],
                    fmt::format("{} names '{}', which is no exported function{}\nThose are: {}",
                                option, name, language::suggestion(name, names),
                                llvm::join(names, ", ")));
}

llvm::Error Inference::take_assumptions(const SourceOptions& options) {
  Assumptions& assumptions = draft_.assumptions;
  for (const std::string& role : options.roles) {
    assumptions.roles.emplace_back();
    for (const llvm::StringRef name : llvm::split(role, ',')) {
      if (llvm::Error error = require_function("--role", name.str())) return error;
      assumptions.roles.back().push_back(name.str());
    }
  }
  for (const std::string& list : options.skipped)
    for (const llvm::StringRef name : llvm::split(list, ',')) {
      if (llvm::Error error = require_function("--skip", name.str())) return error;
      assumptions.skipped.push_back(name.str());
    }
  return require_methods();
}

/// A pass that left a function out unasked would say more than was checked.
llvm::Error Inference::require_methods() const {
  const std::string& path = draft_.paths[0];
  std::string reasons;
  std::vector<std::string> refused;
  for (const auto& [name, text] : refusals_) {
    if (llvm::is_contained(draft_.assumptions.skipped, name)) continue;
    reasons += text + "\n";
    refused.push_back(name);
  }
  if (!refused.empty())
    return failure(fmt::format("{}note: to check the other functions, add `--skip {}`", reasons,
                               spell_word(llvm::join(refused, ","))));
  if (llvm::none_of(draft_.methods, [&](const auto& method) { return draft_.has_method(method); }))
    return file_error(path, "it exports no function to check; the methods are the functions that "
                            "are neither static nor inline, and in C++ no members or templates");
  const Pointee* handle = common_handle(library_.methods);
  if (library_.has_state || handle == nullptr) return llvm::Error::success();
  return file_error(
      path,
      fmt::format("its functions work on a {0} that the caller passes, so no two calls would "
                  "share anything. Check an adapter: a file that includes this one, holds one "
                  "static {0}, sets it up in `void init(void)`, and exports a function for "
                  "each operation on it",
                  handle->name == "void" ? "struct" : handle->name));
}

void Inference::note_unshared_objects() {
  std::map<std::string, int> borrowers;
  for (const MethodDraft& method : draft_.methods)
    for (std::size_t index = 0; const auto& [name, type] : method.signature.parameters)
      if (method.parameters[index++].is_borrowed() && type.target->has_fields() &&
          ++borrowers[type.target->name] == 2)
        draft_.notes.push_back(fmt::format(
            "No two calls get the same {0} at once. To check one that threads share, export "
            "functions that work on a static {0}.",
            type.target->name));
}

void Inference::note_lock() {
  const auto& methods = library_.methods;
  if (llvm::count_if(methods, std::mem_fn(&Signature::is_bare)) >= 2 &&
      llvm::all_of(methods, [](const Signature& method) { return method.parameters.empty(); }))
    draft_.notes.emplace_back("Nothing here says what these calls are for. If they are a lock's, "
                              "`--like lock` or `--like rw_lock` checks that it protects data.");
}

std::string Inference::wrap_around_advice() const {
  return fmt::format("Wrap-around lies beyond the bounds. To check it, start the counters in {} "
                     "near their limit.",
                     llvm::join(library_.counters, ", "));
}

llvm::Expected<Model> load_inferred_model(const std::string& source, const std::string& text,
                                          const LoadOptions& options) {
  auto model = load_model_text(unwritten_model, text, options);
  if (!model) return model;
  for (Check& check : model->checks) check.pos = {c::add_source(*model, source), 1, 1};
  return model;
}

} // namespace handoff::inference
