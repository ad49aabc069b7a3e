#include "support/expectations.h"

#include "frontend/load.h"
#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

#include <filesystem>

namespace handoff {
namespace {

constexpr double seconds_for_a_check = 600;

std::string outcome_of(const CheckResult& result) {
  return std::string(result.verdict == Verdict::violated ? name_of(result.kind)
                                                         : name_of(result.verdict));
}

/// Everything longer than its outcome that a comment may say of the result.
std::vector<std::string> descriptions_of(const CheckResult& result) {
  if (result.verdict == Verdict::unknown)
    return {"unknown: " + std::string(name_of(result.reason))};
  if (result.verdict == Verdict::verified)
    return {result.loops_cut ? "verified with a cut loop" : "verified with no cut loop",
            result.statistics.solver_queries == 0 ? "verified by rewriting" : "verified by Z3"};
  const std::optional<Trace>& trace = result.counterexample.value().trace;
  if (!trace) return {};
  const auto calls = std::ranges::count(trace->steps, TraceStep::Kind::call, &TraceStep::kind);
  return {outcome_of(result) + " in " + counted(calls, "call")};
}

bool meets(const CheckResult& result, const std::string& expectation) {
  llvm::SmallVector<llvm::StringRef> words;
  llvm::SplitString(expectation, words);
  const bool lists_outcomes = llvm::all_of(words, [](llvm::StringRef word) {
    return from_name<Verdict>(word) || from_name<ViolationKind>(word);
  });
  return lists_outcomes ? llvm::is_contained(words, outcome_of(result))
                        : llvm::is_contained(descriptions_of(result), expectation);
}

} // namespace

std::string expectation_of(const Model& model, const Check& check) {
  llvm::StringRef rest = model.files.at(check.pos.file).text;
  for (int line = 1; line < check.pos.line; ++line) rest = rest.split('\n').second;
  rest = rest.substr(rest.find("check ")).split(';').second.split('\n').first;
  return rest.split("// expect ").second.trim().str();
}

std::vector<std::string> unmet_expectations(const std::string& path, const CheckOptions& options) {
  llvm::Expected<Model> model = load_model(path);
  if (!model) return {llvm::toString(model.takeError())};
  std::vector<std::string> unmet;
  for (const Check& check : model->checks) {
    const Budget budget({deadline_after(Budget::Clock::now(), seconds_for_a_check)});
    const CheckResult result = run_check(*model, check, options, budget);
    const std::string expectation = expectation_of(*model, check);
    // An engine that fails may leave the verdict to the other, and that must not pass unseen.
    if (!meets(result, expectation) || reports_internal_error(result))
      unmet.push_back(fmt::format("{}: {} is {} ({}), but expects '{}'. {}", path, check.name,
                                  outcome_of(result), llvm::join(descriptions_of(result), ", "),
                                  expectation, result.detail));
  }
  return unmet;
}

std::vector<std::string> unmet_expectations_in(const std::string& folder,
                                               const CheckOptions& options) {
  std::vector<std::string> unmet;
  bool has_model = false;
  for (const auto& file : std::filesystem::directory_iterator(HANDOFF_SOURCE_DIR "/" + folder)) {
    if (file.path().extension() != ".own") continue;
    has_model = true;
    for (std::string& line : unmet_expectations(file.path(), options))
      unmet.push_back(std::move(line));
  }
  if (!has_model) unmet.push_back(folder + " has no model");
  return unmet;
}

} // namespace handoff
