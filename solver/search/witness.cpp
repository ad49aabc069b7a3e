#include "solver/search/witness.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Stands for a value that the specification chose, and that nothing depends on yet.
Term undecided() { return Term::truth(true); }

/// Removes the specification's own variables from an outcome, by fixing them or leaving them
/// undecided. Fails if one of them is constrained, as the address of a `new` block is.
bool seal(Terms& terms, const Facts& facts, std::uint32_t first_own, Store& store, Term& result) {
  if (facts.variables == first_own) return true;
  const auto each = [&](const auto& visit) {
    for_each_term(store, visit);
    visit(result);
  };
  llvm::SmallVector<int, 8> uses(facts.variables - first_own);
  bool is_sealed = true;
  each([&](Term& term) {
    term = facts.resolve(terms, term);
    for_each_variable(term, [&](Term variable) {
      if (variable.index() < first_own) return;
      is_sealed = is_sealed && !facts.constrains(variable);
      uses[variable.index() - first_own] += term == Term::variable(variable.index()) ? 1 : 2;
    });
  });
  if (!is_sealed) return false;
  each([&](Term& term) {
    if (term.is_variable() && term.index() >= first_own && uses[term.index() - first_own] == 1)
      term = undecided();
    else if (term.is_variable() || term.is_node())
      term = terms.substitute(term, [&](Term leaf) {
        return leaf.is_variable() && leaf.index() >= first_own ? Term() : leaf;
      });
  });
  return true;
}

} // namespace

std::vector<WitnessPlan> witness_plans(int methods) {
  constexpr int options = 3;
  constexpr int max_mixed_plans = 81;
  std::vector<WitnessPlan> plans;
  for (const bool observes : {false, true})
    for (const int write : {1, 0, 2}) plans.push_back({std::vector(methods, write), observes});
  std::vector<int> writes(methods);
  for (int count = 0; count < max_mixed_plans; ++count) {
    int method = 0;
    while (method < methods && ++writes[method] == options) writes[method++] = 0;
    if (method == methods) break;
    if (std::ranges::count(writes, writes.front()) < methods) plans.push_back({writes, true});
  }
  return plans;
}

/// Offers each outcome that holds whatever the library's variables are. If none is taken and one
/// depended on them, the library's path splits on that and the offer is made again.
bool Witness::attempt(Action action, Visit visit) {
  constexpr int max_splits = 64;
  Facts facts;
  Store store;
  for (int splits = 0; splits < max_splits && path_.is_alive(); ++splits) {
    TermList demands;
    const OwnChoices own{state_.facts.variables, false, demands};
    for_each_term(state_.specification, [&](Term& term) { term = path_.resolve(term); });
    Choices choices;
    do {
      facts = state_.facts;
      store = state_.specification;
      Path path(path_.oracle(), facts, choices, &own);
      for_each_term(store, [&](Term& term) {
        if (term == undecided()) term = path.fresh(Domain::any);
      });
      Memory memory(program_, store, path);
      std::optional<Term> result = action(memory);
      if (result && memory.is_running() &&
          (facts.variables == own.first_own || path.residual_demand().is_true()) &&
          seal(path.terms(), facts, own.first_own, store, *result) && visit(store, *result))
        return true;
    } while (choices.advance());
    if (demands.empty()) break;
    path_.decide(demands.front());
  }
  return false;
}

bool Witness::adopt(Action action) {
  return attempt(action, [&](Store& store, Term /*result*/) {
    std::swap(state_.specification, store);
    return true;
  });
}

std::optional<Term> Witness::run_call(Memory& memory, const Thread& thread) const {
  Thread twin = begin_call(memory, thread.routine, thread.id, thread.arguments);
  if (run_alone(memory, twin, repeats_) != Ending::reached) return std::nullopt;
  return result_of(memory, twin);
}

bool Witness::start(const Cells& footprint) {
  state_.specification = program_.initial_store();
  return adopt([&](Memory& memory) -> std::optional<Term> {
    if (claim_footprint(memory, footprint) != Ending::reached ||
        run_initialiser(memory, repeats_) != Ending::reached)
      return std::nullopt;
    return Term();
  });
}

bool Witness::follow_call(Thread& thread, std::span<const Term> arguments, const Cells& received) {
  thread.arguments.assign(arguments.begin(), arguments.end());
  return received.empty() || adopt([&](Memory& memory) {
           accept(memory, received);
           return Term();
         });
}

/// The library has just written, so an outcome with an effect is the likelier one.
bool Witness::commit(Thread& thread) {
  const auto run = [&](Memory& memory) { return run_call(memory, thread); };
  const auto take = [&](Store& store, Term result) {
    std::swap(state_.specification, store);
    thread.results = {result};
    return true;
  };
  const auto take_change = [&](Store& store, Term result) {
    return store != state_.specification && take(store, result);
  };
  thread.is_committed = attempt(run, take_change) || attempt(run, take);
  thread.arguments.clear();
  thread.writes = 0;
  return thread.is_committed;
}

void Witness::observe(Thread& thread) {
  attempt([&](Memory& memory) { return run_call(memory, thread); },
          [&](Store& store, Term result) {
            if (store == state_.specification && !llvm::is_contained(thread.results, result))
              thread.results.push_back(result);
            return false;
          });
}

bool Witness::follow_stride(Thread& thread, const Stride& stride) {
  if (thread.is_committed) return true;
  const int commit_at = plan_.commit_at[thread.routine];
  if (stride.wrote_for_good && commit_at > 0 && ++thread.writes == commit_at) return commit(thread);
  if (plan_.observes) observe(thread);
  return true;
}

bool Witness::follow_return(Thread& thread, Term result, const Cells& given) {
  const auto hand_over = [&](Memory& memory) -> std::optional<Term> {
    if (!subtract(memory.path(), memory.store().cells, given)) return std::nullopt;
    return Term();
  };
  const bool is_allowed = llvm::any_of(thread.results, [&](Term allowed) {
    return allowed == undecided() || path_.decide_equal(allowed, result);
  });
  if (is_allowed && (given.empty() || adopt(hand_over))) return true;
  return !thread.is_committed && adopt([&](Memory& memory) -> std::optional<Term> {
    const std::optional<Term> own_result = run_call(memory, thread);
    if (!own_result) return std::nullopt;
    memory.path().assume_equal(*own_result, result);
    return hand_over(memory);
  });
}

} // namespace handoff::search
