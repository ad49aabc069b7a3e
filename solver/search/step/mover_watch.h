// Says which events of one transaction are movers, and reports what the pass needs to test that.
#pragma once

#include "solver/search/step/memory.h"
#include "solver/search/step/movers.h"

namespace handoff::search {

/// Its members are about the instruction that the thread is at.
class MoverWatch {
public:
  MoverWatch(const MoverRules& rules, Memory& memory, const Thread& thread)
      : rules_(rules), memory_(memory), thread_(thread) {}

  Movers::Kind kind() const { return rules_.movers.kind_of(site()); }

  /// For an atomic block that is a mover, and for the end of any.
  void enter_lock() {
    lock_site_ = site();
    memory_.set_in_lock(true);
  }
  void leave_block() {
    lock_site_.reset();
    memory_.set_in_lock(false);
  }

  /// These two go around a load or store. `has_looped` is of the transaction so far.
  void before_access(std::optional<Term> stored_to, bool is_mover, bool has_looped);
  void after_access();
  void before_delete(Term cell);

  /// Parked at each trip, the loop might come back to a known state and need no cut.
  void give_up_in_loops() { rules_.refuted.merge(moved_in_loops_); }

private:
  Site site() const { return {thread_.routine, thread_.at}; }
  Term for_census(Term cell) const;
  void report(bool is_write, bool is_mover);

  const MoverRules& rules_;
  Memory& memory_;
  const Thread& thread_;
  std::optional<Site> lock_site_; ///< Of the open block, if that is a mover.
  std::uint64_t locks_ = 0;       ///< As in Footprints.
  std::set<Site> moved_in_loops_;
  bool is_store_ = false;
  bool is_mover_ = false;
  bool is_idle_release_ = false; ///< The lock may be free already, as a symbolic one may.
};

} // namespace handoff::search
