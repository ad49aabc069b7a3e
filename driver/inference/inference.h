// The model of a C or C++ file for which nobody wrote one.
#pragma once

#include "driver/inference/draft.h"
#include "driver/inference/source_options.h"
#include "frontend/c/import_cache.h"
#include "frontend/text/load_options.h"
#include "report/report.h"

namespace handoff::inference {

class Inference {
public:
  /// Comes first. `poll` may throw to end the work.
  llvm::Error infer(const std::string& path, const SourceOptions& options,
                    const std::function<void()>& poll = {});

  llvm::Expected<Model> load(const LoadOptions& options);
  InferredModel summary() const;
  /// The model, for a file in that folder.
  llvm::Expected<std::string> text_for(const std::string& folder) const;
  /// Adds to an entry what might explain its violation, or what its pass leaves out.
  void advise(ReportEntry& entry, const Budget& budget);

private:
  llvm::Error import(const std::function<void()>& poll);
  llvm::Error require_function(const std::string& option, const std::string& name) const;
  llvm::Error take_assumptions(const SourceOptions& options);
  llvm::Error require_methods() const;
  void note_unshared_objects();
  void note_lock();
  std::string wrap_around_advice() const;

  CImportCache cache_;
  SourceLibrary library_;
  std::map<std::string, std::string> refusals_; ///< By function.
  Draft draft_;
};

/// Loads InferredModel::text, and places its check at the start of the source.
llvm::Expected<Model> load_inferred_model(const std::string& source, const std::string& text,
                                          const LoadOptions& options);

} // namespace handoff::inference
