// The search engine's questions about its path condition: sliced, cached, and put to Z3 unless they
// are mere comparisons. One per thread.
#pragma once

#include "solver/search/symbolic/path_condition.h"
#include "solver/smt/smt.h"

#include <unordered_map>

namespace handoff::search {

class SolverCache {
public:
  SolverCache(Terms& terms, const Budget& budget, QueryDump* dump)
      : terms_(terms), budget_(budget), smt_(terms, budget, dump) {}

  Terms& terms() { return terms_; }
  const Budget& budget() const { return budget_; }
  Smt& smt() { return smt_; }

  /// Whether the condition, which mentions no bound variable, can hold along with the
  /// path condition.
  bool is_possible(const PathCondition& path_condition, Term condition);

private:
  std::vector<Term> slice(const PathCondition& path_condition, Term condition);

  Terms& terms_;
  const Budget& budget_;
  Smt smt_;
  std::unordered_map<Term, bool, TermHash> answers_;
};

} // namespace handoff::search
