// The monitor that keeps one run, by a guess of the linearization points.
#include "solver/search/linearize/monitor.h"

#include <llvm/ADT/STLExtras.h>

#include <utility>

namespace handoff::search {

bool SingleRunMonitor::adopt(Action action) {
  return with_splitting([&] {
    return offer(store(), action, [&](Store& outcome, Term /*result*/) {
      std::swap(store(), outcome);
      return true;
    });
  });
}

bool SingleRunMonitor::on_call(Thread& thread, std::span<const Term> arguments,
                               const Cells& received) {
  thread.arguments.assign(arguments.begin(), arguments.end());
  return received.empty() || adopt([&](Memory& memory) { return take_in(memory, received); });
}

bool SingleRunMonitor::commit(Thread& thread, bool needs_effect) {
  const auto run = [&](Memory& memory) { return run_call(memory, thread); };
  thread.is_committed = with_splitting([&] {
    return offer(store(), run, [&](Store& outcome, Term result) {
      if (needs_effect && outcome == store()) return false;
      std::swap(store(), outcome);
      thread.results = {result};
      return true;
    });
  });
  if (!thread.is_committed) return false;
  thread.arguments.clear();
  thread.has_observed = false;
  return true;
}

void SingleRunMonitor::observe(Thread& thread) {
  const auto run = [&](Memory& memory) { return run_call(memory, thread); };
  with_splitting([&] {
    return offer(store(), run, [&](Store& outcome, Term result) {
      if (outcome == store() && !llvm::is_contained(thread.results, result))
        thread.results.insert(
            std::ranges::lower_bound(thread.results, result.hash(), {}, &Term::hash), result);
      return false;
    });
  });
}

void SingleRunMonitor::show_to_others(const Thread& mover) {
  if (!guess().observes_others) return;
  for (Thread& thread : state().threads)
    if (&thread != &mover && !thread.is_committed) observe(thread);
}

bool SingleRunMonitor::on_transaction(Thread& thread, const Transaction& transaction) {
  if (thread.is_committed) return true;
  const auto is_guessed = [&](Label write) {
    return !guess().passed_over.contains({thread.routine, write});
  };
  if (guess().effect == LinearizationGuess::Effect::at_first_write &&
      llvm::any_of(transaction.committed_writes, is_guessed)) {
    // The library has just written, so an outcome with an effect is the likelier one.
    if (commit(thread, true)) {
      show_to_others(thread);
      return true;
    }
    if (!guess().observes_others) return commit(thread, false);
  }
  // A call that is shown every change need look only once for itself.
  if (guess().observes && !std::exchange(thread.has_observed, guess().observes_others))
    observe(thread);
  return true;
}

bool SingleRunMonitor::on_return(Thread& thread, Term result, const Cells& given) {
  const bool is_allowed = llvm::any_of(thread.results, [&](Term allowed) {
    return allowed == undecided() || path().decide_equal(allowed, result);
  });
  if (is_allowed &&
      (given.empty() || adopt([&](Memory& memory) { return hand_over(memory, given); })))
    return true;
  if (thread.is_committed ||
      !adopt([&](Memory& memory) { return run_and_return(memory, thread, result, given); }))
    return false;
  show_to_others(thread);
  return true;
}

} // namespace handoff::search
