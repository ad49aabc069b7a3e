// Loads model files, and picks their checks.
#include "driver/selection.h"

#include "driver/inference/inference.h"
#include "frontend/load.h"
#include "frontend/text/diagnostic.h"
#include "solver/claims/check.h"
#include "support/failure.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

llvm::Error no_check_in(const std::string& path, const Model& model) {
  const bool is_empty = model.files.empty() || llvm::StringRef(model.files[0].text).trim().empty();
  return file_error(path, fmt::format("the file {}; a check looks like\n"
                                      "  check NAME: LIBRARY refines SPECIFICATION under CONTRACT;",
                                      is_empty ? "is empty" : "has no check"));
}

llvm::Error check_bounds(const Selection& selection) {
  for (const auto& [name, value, range] : {std::tuple{"threads", selection.threads, thread_range},
                                           {"calls", selection.calls, call_range},
                                           {"unroll", selection.unroll, unroll_range},
                                           {"depth", selection.depth, depth_range}})
    if (value && !range.contains(*value))
      return failure(fmt::format("--{} takes a whole number from {} to {}, not '{}'", name,
                                 range.least, range.most, *value));
  return llvm::Error::success();
}

} // namespace

ReportEntry SelectedCheck::blank_entry() const {
  return {.model = model,
          .result = undecided_result(*model, check),
          .is_bounded = check.subject >= 0,
          .constants = constants,
          .inferred = inference ? std::optional(inference->summary()) : std::nullopt};
}

std::vector<std::string> check_names(const Model& model) {
  std::vector<std::string> names;
  for (const Check& check : model.checks) names.push_back(check.name);
  return names;
}

llvm::Expected<std::vector<SelectedCheck>>
Selection::load(const std::vector<std::string>& paths, const std::function<void()>& poll) const {
  if (llvm::Error error = check_bounds(*this)) return error;
  if (source != SourceOptions() && llvm::none_of(paths, is_source_file))
    return failure("--like, --role, --skip and --stale-reads are for a C or C++ file; a model says "
                   "these things itself");
  std::vector<SelectedCheck> selected;
  std::vector<std::string> names;
  for (const std::string& path : paths) {
    ModelConstants by_name;
    const LoadOptions options{&by_name, poll};
    std::shared_ptr<inference::Inference> inferred;
    if (!inferred_model && is_source_file(path)) {
      inferred = std::make_shared<inference::Inference>();
      if (llvm::Error error = inferred->infer(path, source, poll)) return error;
    }
    auto loaded = inferred         ? inferred->load(options)
                  : inferred_model ? inference::load_inferred_model(path, *inferred_model, options)
                                   : load_model(path, options);
    if (!loaded) return loaded.takeError();
    const auto model = std::make_shared<const Model>(std::move(*loaded));
    if (model->checks.empty()) return no_check_in(path, *model);
    add_distinct(names, check_names(*model));
    std::vector<LocalValue> constants;
    for (const auto& [name, value] : by_name) constants.push_back({name, value});

    for (Check check : model->checks) {
      if (!only.empty() && !llvm::is_contained(only, check.name)) continue;
      const Bounds own = check.bounds;
      check.bounds = {threads.value_or(own.threads), calls.value_or(own.calls),
                      unroll.value_or(own.unroll), depth.value_or(own.depth)};
      check.memory_model = memory_model.value_or(check.memory_model);
      if (check.subject >= 0) check.properties.insert(properties.begin(), properties.end());
      selected.push_back({model, std::move(check), constants, inferred});
    }
  }
  for (const std::string& name : only)
    if (!llvm::is_contained(names, name))
      return failure(fmt::format("no check is named '{}'{}\nThe checks are: {}", name,
                                 language::suggestion(name, names), llvm::join(names, ", ")));
  return selected;
}

} // namespace handoff
