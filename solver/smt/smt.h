// The only door to Z3.
#pragma once

#include "encoding/terms.h"
#include "models/theory/history.h"
#include "solver/budget.h"

#include <memory>

namespace handoff {

namespace z3 {
class Model;
class Session;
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

/// A value for every variable, and a place for every static. It must not outlive its Smt.
class Solution {
public:
  explicit Solution(std::shared_ptr<z3::Model> model) : model_(std::move(model)) {}

  /// Of a word, a clock, or a Boolean as 0 or 1.
  Word value(Term term) const;
  bool holds(Term condition) const { return value(condition) != 0; }
  /// The address of each static.
  const std::vector<Word>& layout() const;

private:
  std::shared_ptr<z3::Model> model_;
};

/// One per thread. The Z3 context is made by the first query, so an unused Smt costs nothing.
///
/// Every query includes the layout of the statics that it mentions and the domains of its
/// variables. Anything but a clear answer throws Undecided, and so does an exhausted budget.
class Smt {
public:
  Smt(Terms& terms, const Budget& budget, QueryDump* dump = nullptr);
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

private:
  friend class GrowingFormula;

  z3::Session& session();

  Terms& terms_;
  const Budget& budget_;
  QueryDump* dump_;
  std::unique_ptr<z3::Session> session_;
  std::unique_ptr<z3::Solver> small_queries_;
  std::optional<Solution> solution_;
};

/// A large conjunction that is asked about many times, and keeps what Z3 learns on the way. Its
/// clocks may only be compared with each other, and it holds no shares or arrays.
class GrowingFormula {
public:
  explicit GrowingFormula(Smt& smt);
  ~GrowingFormula();
  GrowingFormula(const GrowingFormula&) = delete;
  GrowingFormula& operator=(const GrowingFormula&) = delete;

  void add(Term condition);
  /// A solution in which `goal` holds too. The goal is not added.
  std::optional<Solution> solve(Term goal);

private:
  std::unique_ptr<z3::Solver> solver_;
};

} // namespace handoff
