// The only door to Z3.
#pragma once

#include "encoding/terms.h"
#include "models/theory/history.h"
#include "solver/allowance.h"

#include <memory>

namespace handoff {

namespace z3 {
class Session;
class Skeleton;
class Solver;
} // namespace z3

/// Writes each query to a numbered SMT-LIB file that records Z3's answer. Safe to share.
class QueryDump {
public:
  QueryDump(std::string folder, std::string prefix);
  /// Throws Undecided if the file cannot be written.
  void write(const std::string& script);

private:
  std::string folder_;
  std::string prefix_;
  std::atomic<unsigned> count_ = 0;
};

struct SolverUsage {
  std::uint64_t queries = 0;
  double seconds = 0;
};

/// A value for every variable, and a place for every static.
class Interpretation {
public:
  virtual ~Interpretation() = default;
  virtual Word value(Term term) const = 0;
  virtual const std::vector<Word>& layout() const = 0;
};

/// An interpretation that satisfies a query. It must not outlive its Smt.
class Solution {
public:
  explicit Solution(std::shared_ptr<const Interpretation> values) : values_(std::move(values)) {}

  /// Of a word, a clock, or a Boolean as 0 or 1.
  Word value(Term term) const { return values_->value(term); }
  bool holds(Term condition) const { return value(condition) != 0; }
  /// The address of each static.
  const std::vector<Word>& layout() const { return values_->layout(); }

private:
  std::shared_ptr<const Interpretation> values_;
};

/// One per thread. The Z3 context is made by the first query, so an unused Smt costs nothing.
///
/// Every query includes the layout of the statics that it mentions and the domains of its
/// variables. Anything but a clear answer throws Undecided, and so does an exhausted budget
/// or allowance.
class Smt {
public:
  Smt(Terms& terms, const Budget& budget, QueryDump* dump = nullptr,
      Allowance* allowance = nullptr);
  ~Smt();
  Smt(const Smt&) = delete;
  Smt& operator=(const Smt&) = delete;

  /// Whether the conditions can hold together. Tuned for many small queries.
  bool satisfiable(std::span<const Term> conditions);
  /// The same, but prefers values of `words` that are small, and apart from each other. The
  /// solution lays out every static.
  bool solve_small(std::span<const Term> conditions, std::span<const Term> words);

  /// That of the last of these two queries, which must have had one.
  Solution solution();
  Word value(Term term) { return solution().value(term); }
  /// With the shares of one cell added up.
  Heap state(std::span<const CellTerm> cells);

  SolverUsage usage() const;
  /// Must come before Terms::clear(), and after the end of every Solution and GrowingFormula.
  void forget_terms();

private:
  friend class GrowingFormula;

  z3::Session& session();

  Terms& terms_;
  const Budget& budget_;
  QueryDump* dump_;
  Allowance* allowance_;
  std::unique_ptr<z3::Session> session_;
  std::unique_ptr<z3::Solver> small_queries_;
  std::optional<Solution> solution_;
};

/// Consequences of a formula that say how its comparisons bear on each other.
struct Lemmas {
  Term about_clocks = Term::truth(true);
  std::function<Term(std::span<const Term> atoms)> about_words;
};

/// A large conjunction that is asked about many times. Its clocks may only be compared with each
/// other, and it holds no shares or arrays.
class GrowingFormula {
public:
  /// With lemmas about words, Z3 is first given only the Boolean skeleton (see skeleton.h).
  explicit GrowingFormula(Smt& smt, Lemmas lemmas = {});
  ~GrowingFormula();
  GrowingFormula(const GrowingFormula&) = delete;
  GrowingFormula& operator=(const GrowingFormula&) = delete;

  void add(Term condition);
  /// A solution in which `goal` holds too. The goal is not added.
  std::optional<Solution> solve(Term goal);

private:
  /// False if the skeleton leaves the question open.
  bool solve_skeleton(Term goal, std::optional<Solution>& solution);
  void update_whole();

  z3::Session& session_;
  Lemmas lemmas_;
  Term word_lemmas_ = Term::truth(true);
  std::vector<Term> conditions_;
  std::unique_ptr<z3::Skeleton> skeleton_;
  std::unique_ptr<z3::Solver> whole_;
  std::size_t passed_on_ = 0; ///< How many of the conditions whole_ has.
};

} // namespace handoff
