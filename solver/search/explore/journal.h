// Walks a route again, with names that never change, and has Z3 choose values for it.
#pragma once

#include "encoding/term_map.h"
#include "solver/search/explore/worker.h"

#include <map>

namespace handoff::search {

class Journal {
public:
  explicit Journal(const Setup& setup) : setup_(setup), terms_(setup.terms) {}

  /// Where the route has got to. After narrowing its path condition, call note_path_condition().
  State& state() { return state_; }

  /// Gives false if the turn faults. The worker must have the rules under which it was taken.
  bool follow(Worker& worker, Turn turn);
  void normalise(Worker& worker);
  void note_path_condition();

  std::vector<SymbolicMove>& moves() { return whole_.moves; }
  /// All that were gained or looked for, in lasting names.
  const TermList& addresses() const { return whole_.addresses; }

  /// A term of the current state, in names that later states keep.
  Term lasting(Term term);

  /// With small values for which the conditions, in lasting names, hold too; if there are any.
  std::optional<Schedule> solve(Smt& smt, std::span<const Term> more_conditions = {});
  /// Throws Undecided if there are none.
  Schedule solve_or_fail(Smt& smt);

  /// Under weak memory, adds how the client synchronises the calls of the history. The edges are
  /// those of HistoryCache, and count only if the state has views.
  void synchronise(Schedule& schedule, const CallRelation& edges) const;

private:
  void add_step();
  /// The conditions, with each block far from the others unless the route equates it with one.
  std::vector<Term> with_blocks_apart(std::vector<Term> conditions) const;

  const Setup& setup_;
  Terms& terms_;
  State state_;
  Recording step_;
  std::map<std::uint32_t, Term> names_;
  /// Far above the variables that a quantifier in the facts may bind.
  std::uint32_t next_name_ = Term::max_variables / 2;
  std::vector<Term> conditions_;
  std::vector<Term> forgotten_;
  TermSet bound_; ///< The variables that were found to equal something.
  Recording whole_;
};

} // namespace handoff::search
