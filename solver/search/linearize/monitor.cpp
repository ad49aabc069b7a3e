#include "solver/search/linearize/monitor.h"

#include <llvm/Support/SaveAndRestore.h>

namespace handoff::search {
namespace {

/// Removes the specification's own variables from an outcome, by fixing them or leaving them
/// undecided. Fails if one of them is constrained, as the address of a `new` block is.
bool seal(Terms& terms, const PathCondition& path_condition, std::uint32_t first_own, Store& store,
          Term& result, Term undecided) {
  if (path_condition.variables == first_own) return true;
  const auto each = [&](const auto& visit) {
    for_each_term(store, visit);
    visit(result);
  };
  llvm::SmallVector<int, 8> uses(path_condition.variables - first_own);
  bool is_sealed = true;
  each([&](Term& term) {
    term = path_condition.resolve(terms, term);
    for_each_variable(term, [&](Term variable) {
      if (variable.index() < first_own) return;
      is_sealed = is_sealed && !path_condition.constrains(variable);
      uses[variable.index() - first_own] += term == Term::variable(variable.index()) ? 1 : 2;
    });
  });
  if (!is_sealed) return false;
  each([&](Term& term) {
    if (term.is_variable() && term.index() >= first_own && uses[term.index() - first_own] == 1)
      term = undecided;
    else if (term.is_variable() || term.is_node())
      term = terms.substitute(term, [&](Term leaf) {
        return leaf.is_variable() && leaf.index() >= first_own ? Term() : leaf;
      });
  });
  return true;
}

} // namespace

LinearizationMonitor::LinearizationMonitor(const Setup& setup, const LinearizationGuess& guess,
                                           State& state, const Memory& library,
                                           MonitorScratch& scratch)
    : subject_(setup.subject), program_(*setup.specification), guess_(guess), state_(state),
      library_(library), path_(library.path()), scratch_(scratch),
      repeats_(specification_repeats(setup.problem.bounds.unroll, setup.problem.bounds.calls)) {}

bool LinearizationMonitor::offer(Store& from, Action action, Visit visit) {
  bool has_undecided = false;
  for_each_term(from, [&](Term& term) {
    term = path_.resolve(term);
    has_undecided |= term == undecided();
  });
  const OwnChoices own{state_.path_condition.variables, false, demands_};
  if (scratch_.height == scratch_.frames.size()) scratch_.frames.emplace_back();
  PathCondition& path_condition = scratch_.frames[scratch_.height].first;
  Store& store = scratch_.frames[scratch_.height].second;
  const llvm::SaveAndRestore height(scratch_.height, scratch_.height + 1);
  Choices choices;
  do {
    path_condition = state_.path_condition;
    store = from;
    Path path(path_.solver(), path_condition, choices, &own);
    path.know_separation_of(path_);
    if (has_undecided)
      for_each_term(store, [&](Term& term) {
        if (term == undecided()) term = path.fresh(Domain::any);
      });
    Memory memory(program_, store, path);
    std::optional<Term> result = action(memory);
    if (result && memory.is_running() &&
        (path_condition.variables == own.first_own || path.residual_demand().is_true()) &&
        seal(path.terms(), path_condition, own.first_own, store, *result, undecided()) &&
        visit(store, *result))
      return true;
  } while (choices.advance());
  return false;
}

bool LinearizationMonitor::with_splitting(llvm::function_ref<bool()> trial) {
  constexpr int max_splits = 64;
  for (int splits = 0; splits < max_splits && path_.is_alive(); ++splits) {
    demands_.clear();
    if (trial()) return true;
    if (demands_.empty()) break;
    path_.decide(demands_.front());
  }
  return false;
}

std::optional<Term> LinearizationMonitor::take_in(Memory& memory, const Cells& received) {
  accept(memory, received);
  return Term();
}

std::optional<Term> LinearizationMonitor::hand_over(Memory& memory, const Cells& given) {
  if (!subtract(memory.path(), memory.store().cells, given)) return std::nullopt;
  return Term();
}

std::optional<Term> LinearizationMonitor::run_call(Memory& memory, const Thread& thread) const {
  Thread twin = begin_call(memory, thread.routine, thread.id, thread.arguments);
  if (run_alone(memory, twin, repeats_) != Ending::reached) return std::nullopt;
  return result_of(memory, twin);
}

std::optional<Term> LinearizationMonitor::run_and_return(Memory& memory, const Thread& thread,
                                                         Term result, const Cells& given) const {
  const std::optional<Term> own_result = run_call(memory, thread);
  if (!own_result) return std::nullopt;
  memory.path().assume_equal(*own_result, result);
  return hand_over(memory, given);
}

std::optional<Term> LinearizationMonitor::foresee_result(const Thread& thread) const {
  if (thread.at == Thread::stuck) return std::nullopt;
  PathCondition path_condition = state_.path_condition;
  Store store = state_.store;
  Thread twin = thread;
  Choices choices;
  Path path(path_.solver(), path_condition, choices);
  Memory memory(subject_, store, path);
  if (path_.implies_separation()) path.imply_separation_of(store.cells);
  if (library_.scalarset() != nullptr) memory.use_scalarset(*library_.scalarset());
  if (run_alone(memory, twin, repeats_) != Ending::reached) return std::nullopt;
  return result_of(memory, twin);
}

bool LinearizationMonitor::start(const Cells& footprint) {
  Store initial = program_.initial_store();
  const auto initialise = [&](Memory& memory) -> std::optional<Term> {
    if (claim_footprint(memory, footprint) != Ending::reached ||
        run_initialiser(memory, repeats_) != Ending::reached)
      return std::nullopt;
    return Term();
  };
  return with_splitting([&] {
    offer(initial, initialise, [&](Store& store, Term /*result*/) {
      state_.specifications.push_back(store);
      return guess_.effect != LinearizationGuess::Effect::any_time;
    });
    return !state_.specifications.empty();
  });
}

} // namespace handoff::search
