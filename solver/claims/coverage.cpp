// Collects what executions reached, and judges it.
#include "solver/claims/coverage.h"

#include "models/ir/walk.h"

namespace handoff {
namespace {

bool is_listed(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

std::string why_vacuous(const Coverage& coverage) {
  if (coverage.of_client) return "No thread can run to its end, so a pass would say little.";
  if (coverage.called.empty())
    return "No method can be called: either the library never finishes starting, or no "
           "precondition can be met within the bounds.";
  return "No call can return, so a pass would say little.";
}

} // namespace

Coverage coverage_of(const Problem& problem, const Outcome& pass) {
  Coverage coverage{.of_client = problem.subject->is_client,
                    .called = {pass.called.begin(), pass.called.end()},
                    .returning = {pass.returning.begin(), pass.returning.end()}};
  if (problem.offers)
    for (const MethodContract& method : problem.offers->methods)
      coverage.routines.push_back(method.name);
  // A thread that is written to loop for ever is not expected to finish.
  for (const Routine& thread : problem.subject->threads)
    if (has_command<command::Return>(thread)) coverage.routines.push_back(thread.name);
  return coverage;
}

void add_coverage(Coverage& total, const Coverage& part) {
  add_distinct(total.called, part.called);
  add_distinct(total.returning, part.returning);
}

void judge_vacuity(CheckResult& result) {
  if (result.verdict != Verdict::verified || !result.coverage) return;
  const Coverage& coverage = *result.coverage;
  if (coverage.of_client && coverage.routines.empty()) {
    result.warnings.emplace_back("The client has no thread that ends, so nothing shows that any "
                                 "of its code can run.");
    return;
  }
  if (coverage.returning.empty()) {
    make_unknown(result, UnknownReason::vacuous, why_vacuous(coverage));
    return;
  }
  for (const std::string& name : coverage.routines) {
    if (is_listed(coverage.returning, name)) continue;
    const char* what = coverage.of_client                 ? " never runs to its end"
                       : is_listed(coverage.called, name) ? " never returns"
                                                          : " can never be called";
    result.warnings.push_back(name + what + " within these bounds.");
  }
}

} // namespace handoff
