#include "solver/search/step/waiting.h"

#include "solver/search/step/transaction.h"

namespace handoff::search {
namespace {

void record_choice(Memory& memory, Word value) {
  if (Recording* recording = memory.recording())
    recording->moves.back().values.push_back(Term::small(value));
}

/// Gives how many it woke. Which ones is the scheduler's choice.
int wake_some(Memory& memory, std::span<Thread> threads, Term address, Term bits, Term most) {
  Path& path = memory.path();
  Terms& terms = path.terms();
  llvm::SmallVector<Thread*, 4> sleepers;
  for (Thread& thread : threads)
    if (!thread.sleeps_on.empty() && path.decide_equal(thread.sleeps_on[0], address) &&
        path.decide(terms.is_nonzero(terms.apply(Op::bit_and, thread.sleeps_on[1], bits))))
      sleepers.push_back(&thread);
  std::ranges::sort(sleepers, {}, &Thread::id);

  int count = 0;
  while (count < int(sleepers.size()) && path.decide(terms.less(Term::small(count), most))) ++count;
  for (int wanted = count, left = int(sleepers.size()); Thread * sleeper : sleepers) {
    if (wanted > 0 && (wanted == left || path.pick(2) == 0)) {
      sleeper->sleeps_on.clear();
      record_choice(memory, sleeper->id);
      --wanted;
    }
    --left;
  }
  return count;
}

} // namespace

// The block's own choices are existential, as those of a specification are: each way through it
// makes demands on the variables that were there before.
void assume_blocked(Memory& memory, const Thread& thread, int repeats) {
  Path& path = memory.path();
  TermList ways;
  TermList demands;
  const OwnChoices own{path.path_condition().variables, true, demands};
  std::uint32_t variables = 0;
  Choices choices;
  do {
    PathCondition path_condition = path.path_condition();
    Store store = memory.store();
    Thread copy = thread;
    demands.clear();
    Path trial(path.solver(), path_condition, choices, &own);
    Memory scratch(memory.program(), store, trial);
    const Transaction taken = run_transaction(
        scratch, copy,
        {.granularity = Granularity::event, .repeats = repeats, .allows_spurious = false});
    const bool spins =
        taken.end == Transaction::End::nowhere && !scratch.fault() && taken.cut_loop < 0;
    if (!trial.is_alive() || spins) continue;
    if (const Term residue = trial.residual_demand(); !residue.is_true()) {
      demands.push_back(residue);
      variables = std::max(variables, path_condition.variables);
    }
    if (demands.empty()) return path.abandon();
    ways.push_back(path.terms().all_of(demands));
  } while (choices.advance());

  // A demand may quantify over the block's own variables, so their numbers are taken.
  while (path.path_condition().variables < variables) path.fresh(Domain::any);
  for (const Term way : ways) path.assume(path.terms().negate(way));
}

void update_sleepers(Memory& memory, Thread& thread, std::span<Thread> threads,
                     const command::Sleepers& operation, bool allows_spurious) {
  using enum command::Sleepers::Operation;
  Path& path = memory.path();
  const auto value = [&](const Expr& expr) {
    return path.settle(evaluate(path.terms(), expr, memory.frame(thread.locals, thread.id)));
  };
  int result = 0;
  if (operation.operation == join) {
    thread.sleeps_on = {value(operation.address), value(operation.key)};
  } else if (operation.operation == wake) {
    result = wake_some(memory, threads, value(operation.address), value(operation.key),
                       value(operation.value));
  } else if (!thread.sleeps_on.empty()) {
    thread.sleeps_on.clear();
    if (operation.operation == leave) result = allows_spurious ? 1 - path.pick(2) : 1;
    if (result == 0 && !allows_spurious) path.abandon();
    record_choice(memory, result);
  }
  if (operation.target >= 0) thread.locals[operation.target] = Term::small(result);
}

} // namespace handoff::search
