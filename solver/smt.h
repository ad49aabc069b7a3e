// The only door to Z3.
#pragma once

#include "encoding/terms.h"
#include "solver/budget.h"

#include <memory>

namespace handoff {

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

  /// In the last solution: a word, a clock, or a Boolean as 0 or 1.
  Word value(Term term);
  Share share_value(Term term);

  SolverUsage usage() const;

private:
  class Session;
  std::unique_ptr<Session> session_;
};

} // namespace handoff
