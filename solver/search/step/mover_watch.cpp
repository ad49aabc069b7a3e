#include "solver/search/step/mover_watch.h"

namespace handoff::search {

void MoverWatch::before_access(std::optional<Term> stored_to, bool is_mover, bool has_looped) {
  is_store_ = stored_to.has_value();
  is_mover_ = is_mover;
  if ((is_mover || lock_site_) && has_looped) moved_in_loops_.insert(lock_site_.value_or(site()));
  is_idle_release_ = false;
  if (!stored_to || !lock_site_ || rules_.movers.kind_of(*lock_site_) != Movers::Kind::release)
    return;
  const Term* held = memory_.locate(*stored_to).value;
  is_idle_release_ = held == nullptr || memory_.path().resolve(*held).value().value_or(0) == 0;
}

void MoverWatch::after_access() {
  report(is_store_, is_mover_);
  // Whoever else holds the lock would release it a second time.
  if (is_idle_release_ && memory_.is_running())
    rules_.locks.note_other_use(for_census(memory_.last_cell()));
}

void MoverWatch::before_delete(Term cell) {
  memory_.locate(cell);
  report(true, false);
}

Term MoverWatch::for_census(Term cell) const {
  return memory_.scalarset() != nullptr ? memory_.scalarset()->representative_of(cell) : cell;
}

/// The access is to the cell that was located last.
void MoverWatch::report(bool is_write, bool is_mover) {
  const Term cell = memory_.last_cell();
  if (!memory_.is_running()) return;
  if (cell == Term()) {
    // A stale load may read anything now, and only one value later.
    if (is_mover) rules_.refuted.insert(site());
  } else if (lock_site_) {
    rules_.locks.note_lock(for_census(cell), *lock_site_);
    if (is_write) locks_ |= rules_.footprints.bit_of_lock(cell);
  } else if (!rules_.footprints.is_new(cell)) {
    rules_.locks.note_other_use(for_census(cell));
    rules_.footprints.add(
        {cell, site(), is_write, is_mover, thread_.id, rules_.is_new_call, locks_});
  }
}

} // namespace handoff::search
