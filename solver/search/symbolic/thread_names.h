// Threads by name instead of by number: `tid` of thread k is variable k - 1, and the names stand
// for the numbers from 1 up in any order. What holds in every such order needs no number.
#pragma once

#include "encoding/term_map.h"
#include "solver/search/symbolic/path_condition.h"

namespace handoff::search {

/// One per thread of the search.
class ThreadNames {
public:
  ThreadNames(Terms& terms, int threads) : terms_(terms), threads_(threads) {}

  static Term of(int thread) { return Term::variable(thread - 1); }
  /// The different names in a term.
  TermList names_in(Term term) const;

  /// True or false for a comparison that has a name and comes out the same in every order. Any
  /// other is left as it is.
  Term fold(Term comparison);
  /// A term with one name, for each number that the name can have.
  TermList instances(Term term);

  /// Something has depended on the order, so from then on the names have lost executions.
  void refute() { is_refuted_ = true; }
  bool is_refuted() const { return is_refuted_; }

private:
  /// Adds the value of the comparison for each way to give the names different numbers.
  void add_values(Term comparison, std::span<const Term> names, std::uint64_t taken,
                  TermList& values);
  Term instance(Term term, Term name, int number);

  Terms& terms_;
  int threads_;
  TermMap<Term> folded_;
  bool is_refuted_ = false;
};

} // namespace handoff::search
