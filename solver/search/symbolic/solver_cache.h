// The search engine's questions about its path condition: sliced, cached, and put to Z3 unless they
// are mere comparisons. One per thread.
#pragma once

#include "solver/search/symbolic/path_condition.h"
#include "solver/search/symbolic/small_domains.h"
#include "solver/search/symbolic/split_profile.h"
#include "solver/smt/smt.h"

#include <unordered_map>

namespace handoff::search {

class SolverCache {
public:
  SolverCache(Terms& terms, const Budget& budget, QueryDump* dump,
              std::function<void(std::uint64_t work)> on_arithmetic = {})
      : terms_(terms), budget_(budget), on_arithmetic_(std::move(on_arithmetic)),
        smt_(terms, budget, dump, on_arithmetic_ ? &meter_ : nullptr) {}

  Terms& terms() { return terms_; }
  const Budget& budget() const { return budget_; }
  Smt& smt() { return smt_; }
  SplitProfile& profile() { return profile_; }

  /// Whether the condition, which mentions no bound variable, can hold along with the
  /// path condition.
  bool is_possible(const PathCondition& path_condition, Term condition);

private:
  std::vector<Term> slice(const PathCondition& path_condition, Term condition);
  std::optional<bool> decide_by_short_cuts(std::span<const Term> conditions);
  bool ask_z3(std::span<const Term> conditions);
  void measure(std::size_t conditions);

  Terms& terms_;
  const Budget& budget_;
  std::function<void(std::uint64_t work)> on_arithmetic_; ///< See EngineOptions.
  Allowance meter_{UINT64_MAX};                           ///< It only measures.
  Smt smt_;
  SplitProfile profile_;
  SmallDomains small_domains_{terms_};
  std::unordered_map<Term, bool, TermHash> answers_;
};

} // namespace handoff::search
