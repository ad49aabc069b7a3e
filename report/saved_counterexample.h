// The versioned file in which counterexamples outlive edits to their model.
#pragma once

#include "report/report.h"

#include <llvm/Support/Error.h>

namespace handoff {

struct SavedCounterexample {
  std::string model_path;
  std::string check;
  std::string goal; ///< A Goal::key.
  ViolationKind kind = ViolationKind::assertion;
  Bounds bounds; ///< The bounds of the goal, which may differ from the check's.
  MemoryModel memory_model = MemoryModel::sc;

  /// A Schedule whose statics go by name, as an edit changes their indices.
  struct Execution {
    std::vector<LocalValue> layout;
    Schedule schedule; ///< Schedule::layout is left empty.
  };
  std::optional<Execution> execution; ///< Absent for a violation by a contract.
  std::optional<std::string>
      inferred_model; ///< Its text, if `model_path` is that of a source file.
};

/// Nothing if the report has no counterexample.
std::optional<std::string> save_counterexamples(const Report& report);
llvm::Expected<std::vector<SavedCounterexample>> read_counterexamples(const std::string& path);

/// The execution with a layout for today's model. A static keeps its address unless it is new, or
/// has grown into another.
Schedule restore_schedule(const SavedCounterexample::Execution& execution, const Model& model);

} // namespace handoff
