#include "solver/smt/smt.h"

#include "models/theory/ram.h"
#include "solver/smt/small_values.h"
#include "support/output_file.h"

#include <fmt/core.h>
#include <llvm/Support/FileSystem.h>

namespace handoff {

QueryDump::QueryDump(std::string folder, std::string prefix)
    : folder_(std::move(folder)), prefix_(std::move(prefix)) {}

void QueryDump::write(const std::string& script) {
  const std::string path = fmt::format("{}/{}-{:05}.smt2", folder_, prefix_, ++count_);
  llvm::sys::fs::create_directories(folder_); // If this fails, so does the write, and says why.
  if (llvm::Error error = write_file(path, script))
    throw Undecided(UnknownReason::internal, llvm::toString(std::move(error)));
}

Smt::Smt(Terms& terms, const Budget& budget, QueryDump* dump, Allowance* allowance)
    : terms_(terms), budget_(budget), dump_(dump), allowance_(allowance) {}

Smt::~Smt() = default;

z3::Session& Smt::session() {
  if (!session_) session_ = std::make_unique<z3::Session>(terms_, budget_, dump_, allowance_);
  return *session_;
}

bool Smt::satisfiable(std::span<const Term> conditions) {
  budget_.poll();
  solution_.reset();
  if (!small_queries_)
    small_queries_ = std::make_unique<z3::Solver>(session(), z3::Solver::Tuning::small_queries);
  // The last query stayed until now, in case its solution was wanted.
  while (small_queries_->depth() > 0) small_queries_->pop();
  small_queries_->push();
  small_queries_->add(terms_.all_of(conditions));
  return small_queries_->check();
}

bool Smt::solve_small(std::span<const Term> conditions, std::span<const Term> words) {
  if (!satisfiable(conditions)) return false;
  solution_ = z3::with_small_values(terms_, *small_queries_, words);
  return true;
}

Solution Smt::solution() {
  if (!small_queries_) throw std::logic_error("a solution was asked for before any query");
  if (!solution_) solution_ = small_queries_->solution();
  return *solution_;
}

Heap Smt::state(std::span<const CellTerm> cells) {
  Heap heap;
  for (const CellTerm& cell : cells)
    heap = RamPi::compose(heap, {{value(cell.address), value(cell.value), cell.share}}).value();
  return heap;
}

SolverUsage Smt::usage() const { return session_ ? session_->usage : SolverUsage{}; }

void Smt::forget_terms() {
  solution_.reset();
  small_queries_.reset();
  if (session_) session_->translator.clear();
}

} // namespace handoff
