// The monitor that keeps one run, by a guess of the linearization points.
#include "solver/search/linearize/monitor.h"

#include <llvm/ADT/STLExtras.h>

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

/// The library has just written, so an outcome with an effect is the likelier one.
bool SingleRunMonitor::commit(Thread& thread) {
  const auto take = [&](bool needs_effect) {
    const auto run = [&](Memory& memory) { return run_call(memory, thread); };
    return with_splitting([&] {
      return offer(store(), run, [&](Store& outcome, Term result) {
        if (needs_effect && outcome == store()) return false;
        std::swap(store(), outcome);
        thread.results = {result};
        return true;
      });
    });
  };
  thread.is_committed = take(true) || take(false);
  thread.arguments.clear();
  return thread.is_committed;
}

void SingleRunMonitor::observe(Thread& thread) {
  const auto run = [&](Memory& memory) { return run_call(memory, thread); };
  with_splitting([&] {
    return offer(store(), run, [&](Store& outcome, Term result) {
      if (outcome == store() && !llvm::is_contained(thread.results, result))
        thread.results.push_back(result);
      return false;
    });
  });
}

bool SingleRunMonitor::on_transaction(Thread& thread, const Transaction& transaction) {
  if (thread.is_committed) return true;
  if (transaction.has_committed_write &&
      guess().effect == LinearizationGuess::Effect::at_first_write)
    return commit(thread);
  if (guess().observes) observe(thread);
  return true;
}

bool SingleRunMonitor::on_return(Thread& thread, Term result, const Cells& given) {
  const bool is_allowed = llvm::any_of(thread.results, [&](Term allowed) {
    return allowed == undecided() || path().decide_equal(allowed, result);
  });
  if (is_allowed &&
      (given.empty() || adopt([&](Memory& memory) { return hand_over(memory, given); })))
    return true;
  return !thread.is_committed &&
         adopt([&](Memory& memory) { return run_and_return(memory, thread, result, given); });
}

} // namespace handoff::search
