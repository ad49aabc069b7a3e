// Reads what the history commands work on: the histories, and the library that may produce them.
#pragma once

#include "driver/histories/membership.h"

namespace handoff {

struct HistoryFiles {
  std::vector<HistoryInput> inputs;
  /// Holds only the text of each input, for reports to quote.
  std::shared_ptr<Model> sources = std::make_shared<Model>();
};

llvm::Expected<HistoryFiles> read_history_files(const std::vector<std::string>& paths,
                                                const HistoryContext& context = {});

/// The entry for a claim about one of the files, before anything is known.
ReportEntry history_entry(const HistoryFiles& files, const HistoryInput& input, std::string claim);

/// A name may be empty if the model has only one library, or one contract.
struct SubjectChoice {
  std::string model_path;
  std::string like; ///< A standard include, in the place of a model.
  std::string library;
  std::string contract;
  bool atomic = false;
  Bounds bounds;
};

/// Also gives `context` the model's constants, contract and regions, which histories may name.
llvm::Expected<HistorySubject> load_subject(const SubjectChoice& choice, HistoryContext& context,
                                            const std::function<void()>& poll);

} // namespace handoff
