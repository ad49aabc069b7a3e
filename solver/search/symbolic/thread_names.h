// Threads by name instead of by number: `tid` of thread k is variable k - 1, and the names stand
// for the numbers from 1 up in any order. What holds in every such order needs no number. For
// anything else the path splits, and its facts then say that no other name has that number.
#pragma once

#include "encoding/term_map.h"
#include "solver/search/symbolic/path_condition.h"

#include <utility>

namespace handoff::search {

class Path;

/// One per thread of the search.
class ThreadNames {
public:
  static constexpr int most_threads = 16;

  ThreadNames(Terms& terms, int threads) : terms_(terms), threads_(threads) {}

  static Term of(int thread) { return Term::variable(thread - 1); }
  /// The different names in a term.
  TermList names_in(Term term) const;
  /// A term with one name, for each number that the name can have.
  TermList instances(Term term);

  /// An equal word that is a constant, or a multiple of one name plus a constant, if there is one.
  /// A lock that packs its owner with a count then comes back to the same term.
  Term simplest(Term word);
  /// Whether a word with a name has had no such form and grown large, as it may without end.
  bool has_large_word() const { return has_large_word_; }

  /// The comparison without any name.
  Term without_names(Path& path, Term comparison);
  /// The thread whose name has this number.
  int thread_with_number(Path& path, int number);
  /// Whether either has needed a number since this was last asked.
  bool has_needed_number() { return std::exchange(has_needed_number_, false); }

  void forget_numbers(PathCondition& facts) const;

private:
  /// By number, from 1: the thread whose name the facts give it, or zero.
  llvm::SmallVector<int, most_threads + 1> known_threads(const Path& path) const;
  int number_of(Path& path, Term name);
  void assign(Path& path, int thread, int number) const;

  /// Adds the value of the comparison for each way to give the names different numbers.
  void add_values(Term comparison, std::span<const Term> names, std::uint64_t taken,
                  TermList& values);
  Term fold(Term comparison, const TermList& names);
  std::optional<Term> as_progression(Term word, Term name);
  Term instance(Term term, Term name, int number);

  Terms& terms_;
  int threads_;
  TermMap<Term> folded_;
  bool has_needed_number_ = false;
  bool has_large_word_ = false;
};

} // namespace handoff::search
