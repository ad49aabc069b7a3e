// The checks that a command works on: those of its files, narrowed and rebounded by options.
#pragma once

#include "driver/inference/source_options.h"
#include "frontend/own/syntax/limits.h"
#include "report/report.h"

#include <llvm/Support/Error.h>

#include <functional>

namespace handoff {

namespace inference {
class Inference;
}

struct SelectedCheck {
  std::shared_ptr<const Model> model;
  Check check;
  std::vector<LocalValue> constants;
  std::shared_ptr<inference::Inference> inference; ///< Of a source file.

  /// Its entry before anything is known.
  ReportEntry blank_entry() const;
  /// Whether it runs the most general client, to which the bounds on threads and calls apply.
  bool is_of_library() const {
    return check.subject >= 0 && !model->components[check.subject].is_client;
  }
};

struct Selection {
  std::vector<std::string> only; ///< Names of checks; empty for all.
  /// Each of these replaces that bound in every check.
  std::optional<int> threads;
  std::optional<int> calls;
  std::optional<int> unroll;
  std::optional<int> depth;
  std::optional<MemoryModel> memory_model; ///< The same for the memory model.
  std::set<Property> properties;           ///< Added to those of every check that runs code.
  SourceOptions source;
  /// The model of the one source file, from an earlier run, in place of a new inference.
  std::optional<std::string> inferred_model;

  /// Refuses a bound out of range, a file without a check, and a name that no file has.
  llvm::Expected<std::vector<SelectedCheck>> load(const std::vector<std::string>& paths,
                                                  const std::function<void()>& poll = {}) const;
};

/// The names of the model's checks.
std::vector<std::string> check_names(const Model& model);

} // namespace handoff
