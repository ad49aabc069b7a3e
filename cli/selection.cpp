// Loads model files, and picks their checks.
#include "cli/selection.h"

#include "frontend/load.h"
#include "solver/claims/check.h"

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

} // namespace

ReportEntry SelectedCheck::blank_entry() const {
  return {.model = model,
          .result = undecided_result(*model, check),
          .is_bounded = check.subject >= 0,
          .constants = constants};
}

std::vector<std::string> check_names(const Model& model) {
  std::vector<std::string> names;
  for (const Check& check : model.checks) names.push_back(check.name);
  return names;
}

void Selection::declare(OptionTable& options) {
  options.heading("What to check (bounds override those in the file)");
  options.texts("only", "NAME", only_, "just the check with this name; may be repeated");
  options.integer("threads", threads_, thread_range, "the most threads that call the library");
  options.integer("calls", calls_, call_range, "the most calls, by all threads together");
  options.integer("unroll", unroll_, unroll_range, "how often each loop may repeat");
  options.integer("depth", depth_, depth_range,
                  "how deep recursive predicates may nest; by default one more than the larger of "
                  "calls and unroll");
}

llvm::Expected<std::vector<SelectedCheck>>
Selection::load(const std::vector<std::string>& paths, const std::function<void()>& poll) const {
  std::vector<SelectedCheck> selected;
  std::vector<std::string> names;
  for (const std::string& path : paths) {
    ModelConstants by_name;
    auto loaded = load_model(path, {&by_name, poll});
    if (!loaded) return loaded.takeError();
    const auto model = std::make_shared<const Model>(std::move(*loaded));
    if (model->checks.empty()) return no_check_in(path, *model);
    add_distinct(names, check_names(*model));
    std::vector<LocalValue> constants;
    for (const auto& [name, value] : by_name) constants.push_back({name, value});

    for (Check check : model->checks) {
      if (!only_.empty() && !llvm::is_contained(only_, check.name)) continue;
      const Bounds own = check.bounds;
      check.bounds = {threads_.value_or(own.threads), calls_.value_or(own.calls),
                      unroll_.value_or(own.unroll), depth_.value_or(own.depth)};
      selected.push_back({model, std::move(check), constants});
    }
  }
  for (const std::string& name : only_)
    if (!llvm::is_contained(names, name))
      return failure(fmt::format("no check is named '{}'{}\nThe checks are: {}", name,
                                 suggestion(name, names), llvm::join(names, ", ")));
  return selected;
}

} // namespace handoff
