// The monitor that keeps one run, by a guess of the linearization points.
#include "solver/search/linearize/monitor.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

void allow(Thread& thread, Term result) {
  if (!llvm::is_contained(thread.results, result))
    thread.results.insert(std::ranges::lower_bound(thread.results, result.hash(), {}, &Term::hash),
                          result);
}

} // namespace

bool SingleRunMonitor::adopt_as_it_is(Action action) {
  return offer(store(), action, [&](Store& outcome, Term /*result*/) {
    std::swap(store(), outcome);
    return true;
  });
}

bool SingleRunMonitor::adopt(Action action) {
  return with_splitting([&] { return adopt_as_it_is(action); });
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
  return true;
}

void SingleRunMonitor::observe(Thread& thread) {
  const auto run = [&](Memory& memory) { return run_call(memory, thread); };
  with_splitting([&] {
    return offer(store(), run, [&](Store& outcome, Term result) {
      if (outcome == store()) allow(thread, result);
      return false;
    });
  });
}

/// The keys whose entries in a set or map are not what they were.
TermList SingleRunMonitor::changed_keys(const Store& before) const {
  TermList keys;
  for (std::size_t index = 0; index < before.collections.size(); ++index) {
    const CollectionKind kind = program().component.collections[index].kind;
    if (kind == CollectionKind::sequence) continue;
    keys.append(keys_not_in(kind, before.collections[index], store().collections[index]));
    keys.append(keys_not_in(kind, store().collections[index], before.collections[index]));
  }
  return keys;
}

/// A result that is still right can be found later, so only those that the change has made wrong
/// are kept. A change to some keys is taken not to concern a call about others, which spares it the
/// comparison with all the rest.
void SingleRunMonitor::observe_what_is_lost(Thread& thread, Store& before) {
  const TermList keys = changed_keys(before);
  const auto is_changed = [&](Term argument) {
    return llvm::any_of(keys, [&](Term key) { return path().decide_equal(argument, key); });
  };
  if (!keys.empty() && !thread.arguments.empty() && llvm::none_of(thread.arguments, is_changed))
    return;
  const auto run = [&](Memory& memory) { return run_call(memory, thread); };
  with_splitting([&] {
    return offer(before, run, [&](Store& outcome, Term result) {
      const auto is_kept = [&](Store& later, Term its_result) {
        return later == store() && its_result == result;
      };
      if (outcome == before && !offer(store(), run, is_kept)) allow(thread, result);
      return false;
    });
  });
}

void SingleRunMonitor::show_to_others(const Thread* mover, Store& before) {
  if (!guess().observes_others) return;
  for_each_term(before, [&](Term& term) { term = path().resolve(term); });
  if (before == store()) return;
  for (Thread& thread : state().threads)
    if (&thread != mover && !thread.is_committed && path().is_alive())
      observe_what_is_lost(thread, before);
}

bool SingleRunMonitor::on_transaction(Thread& thread, const Transaction& transaction) {
  if (thread.is_committed) return true;
  const auto is_guessed = [&](Label write) {
    return !guess().passed_over.contains({thread.routine, write});
  };
  if (guess().effect == LinearizationGuess::Effect::at_first_write &&
      llvm::any_of(transaction.committed_writes, is_guessed)) {
    // The library has just written, so an outcome with an effect is the likelier one.
    Store before = guess().observes_others ? store() : Store();
    if (commit(thread, true)) {
      show_to_others(&thread, before);
      return true;
    }
    if (!guess().observes_others) return commit(thread, false);
  }
  if (guess().observes) observe(thread);
  return true;
}

/// What the partner returns if the two calls run one after the other, the second undoes what the
/// first did, and `thread` gets its result.
std::optional<Term> SingleRunMonitor::result_of_partner(const Thread& thread, Term result,
                                                        const Thread& partner,
                                                        bool is_partner_first) {
  const auto run_first = [&](Memory& memory) {
    return run_call(memory, is_partner_first ? partner : thread);
  };
  const auto run_second = [&](Memory& memory) {
    return run_call(memory, is_partner_first ? thread : partner);
  };
  std::optional<Term> found;
  offer(store(), run_first, [&](Store& between, Term first) {
    return between != store() && offer(between, run_second, [&](Store& after, Term second) {
             if (after == store() && (is_partner_first ? second : first) == path().resolve(result))
               found = is_partner_first ? first : second;
             return found.has_value();
           });
  });
  return found;
}

/// Commits the returning call together with a pending one that is about to return the result which
/// goes with that.
void SingleRunMonitor::before_return_without_write(Thread& thread, Term result) {
  if (!guess().pairs_calls || thread.is_committed) return;
  for (Thread& partner : state().threads) {
    if (&partner == &thread || partner.is_committed) continue;
    for (const bool is_partner_first : {true, false}) {
      const std::optional<Term> its_result =
          result_of_partner(thread, result, partner, is_partner_first);
      if (!its_result || foresee_result(partner) != its_result) continue;
      thread.is_committed = partner.is_committed = true;
      thread.results = {result};
      partner.results = {*its_result};
      partner.arguments.clear();
      return;
    }
  }
}

bool SingleRunMonitor::on_return(Thread& thread, Term result, const Cells& given) {
  const auto take_effect = [&](Memory& memory) {
    return run_and_return(memory, thread, result, given);
  };
  Store before = guess().observes_others && !thread.is_committed ? store() : Store();
  // A stored value can happen to equal a result that was right earlier, such as one for "empty".
  const bool has_own_result =
      !thread.is_committed && !thread.results.empty() &&
      llvm::none_of(thread.results,
                    [&](Term allowed) {
                      return allowed == undecided() ||
                             path().resolve(allowed) == path().resolve(result);
                    }) &&
      adopt_as_it_is(take_effect);
  if (!has_own_result) {
    const bool is_allowed = llvm::any_of(thread.results, [&](Term allowed) {
      return allowed == undecided() || path().decide_equal(allowed, result);
    });
    if (is_allowed &&
        (given.empty() || adopt([&](Memory& memory) { return hand_over(memory, given); })))
      return true;
    if (thread.is_committed || !adopt(take_effect)) return false;
  }
  show_to_others(&thread, before);
  return true;
}

} // namespace handoff::search
