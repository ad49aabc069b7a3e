// Small edits that several places make to a result.
#include "solver/claims/result.h"

#include <cctype>

namespace handoff {

void make_unknown(CheckResult& result, UnknownReason reason, std::string_view why) {
  result.verdict = Verdict::unknown;
  result.reason = reason;
  result.counterexample.reset();
  result.confirmed_calls.reset();
  result.generality = {};
  result.loops_cut = true;
  if (reason == UnknownReason::internal)
    add_internal_error(result, why);
  else
    add_sentence(result.detail, why);
}

void add_internal_error(CheckResult& result, std::string_view what) {
  add_sentence(result.detail,
               "INTERNAL ERROR, a fault in Handoff that should be reported: " + std::string(what));
}

bool reports_internal_error(const CheckResult& result) {
  return result.detail.find("INTERNAL ERROR") != std::string::npos;
}

void add_sentence(std::string& text, std::string_view phrase) {
  if (phrase.empty()) return;
  if (!text.empty()) text += ' ';
  // Other first words may be the user's names, whose case matters.
  const bool capitalize = phrase.starts_with("the ") || phrase.starts_with("a ") ||
                          phrase.starts_with("an ") || phrase == "interrupted";
  text += capitalize ? char(std::toupper(phrase.front())) : phrase.front();
  text += phrase.substr(1);
  if (!text.ends_with('.')) text += '.';
}

void add_effort(Statistics& total, const Statistics& part) {
  total.states += part.states;
  total.solver_queries += part.solver_queries;
  total.solver_seconds += part.solver_seconds;
}

} // namespace handoff
