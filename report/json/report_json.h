// A report as JSON, and back. docs/report.schema.json is its schema.
#pragma once

#include "report/report.h"

#include <llvm/Support/Error.h>

namespace handoff {

std::string json_report(const Report& report);

/// Reads the results of checks. Their model holds just the source lines that they quote. A run
/// that was killed leaves a file that is empty or cut short, and its report has no entries.
llvm::Expected<Report> read_json_report(const std::string& path);

/// The output of `handoff histories --json`.
struct HistorySamples {
  std::shared_ptr<const Model> model;
  std::string library;
  std::string contract;
  std::vector<Trace> traces;
};
std::string json_samples(const std::vector<HistorySamples>& samples);

} // namespace handoff
