#include "theorems.h"

#include "models/passes/compose.h"
#include "question.h"
#include "solver/claims/check.h"
#include "solver/names.h"

#include <algorithm>

namespace handoff::differential {
namespace {

/// Whether the subject can pass or get a structure beyond the depth that the check states. If not,
/// no cut predicate excuses a violation that was missed.
bool may_exceed_depth(const std::shared_ptr<const Model>& model, const Check& check,
                      const Panel& panel) {
  Question question = question_of(model, check);
  question.problem.subject = question.keep(without_assertions(*question.problem.subject));
  const Outcome outcome = run_search_engine(question.problem, {}, budget_of(panel));
  return outcome.verdict != Verdict::verified || outcome.depth_cut;
}

std::string ending_of(const CheckResult& result) {
  if (result.verdict != Verdict::verified) return std::string(name_of(result.verdict));
  const bool is_checked_directly = !result.detail.empty() || result.obligations.back().title.find(
                                                                 "directly") != std::string::npos;
  return is_checked_directly ? "verified with a direct check" : "verified by the theorem alone";
}

} // namespace

void hear_theorem(const std::shared_ptr<const Model>& model, const Check& check, const Panel& panel,
                  Comparison& comparison) {
  const Panel quick{{all_deciders().front()}, panel.effort, panel.seconds};
  const Comparison direct = compare_deciders(conclusion_of(model, check).problem, quick);
  std::ranges::copy(direct.disagreements, std::back_inserter(comparison.disagreements));

  for (const auto& [name, engine] :
       {std::pair{"search", EngineChoice::search}, std::pair{"formula", EngineChoice::formula}}) {
    if (find_named(panel.deciders, name) == nullptr) continue;
    const CheckResult result = run_check(*model, check, {.engine = engine}, budget_of(panel));
    if (comparison.by_theorem.empty()) comparison.by_theorem = ending_of(result);
    if (result.verdict == Verdict::unknown && result.reason == UnknownReason::internal)
      comparison.disagreements.push_back({name, "a theorem ends in an error", result.detail});
    if (result.verdict != Verdict::verified) continue;

    const auto missed = std::ranges::find_if(direct.evidence, [&](const Evidence& evidence) {
      return evidence.is_within_loop_bounds || !result.loops_cut;
    });
    if (missed != direct.evidence.end() &&
        !(result.depth_cut && may_exceed_depth(model, check, panel)))
      comparison.disagreements.push_back(
          {name, "a theorem verifies what is refuted", missed->source + " finds " + missed->story});
  }
}

} // namespace handoff::differential
