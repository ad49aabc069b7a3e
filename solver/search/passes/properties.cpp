#include "solver/search/passes/properties.h"

#include "solver/search/properties/leaks.h"
#include "solver/search/properties/progress.h"

namespace handoff::search {
namespace {

void add_judge(PassRules& rules, const Setup& setup, bool only_deadlocks) {
  if (!setup.problem.is_about_progress()) {
    rules.make_judge = [&setup](const PassRules& /*rules*/, SolverCache& solver) {
      return make_leak_judge(setup, solver);
    };
    return;
  }
  const Endlessness sought = setup.problem.property == Property::lock_free ? Endlessness::no_return
                             : only_deadlocks                              ? Endlessness::deadlock
                                                                           : Endlessness::hang;
  rules.progress.emplace(setup.subject).suspends_threads = sought == Endlessness::no_return;
  rules.make_judge = [&setup, sought](const PassRules& its_rules, SolverCache& solver) {
    return make_progress_judge(setup, its_rules, solver, sought);
  };
}

/// Whether the code alone shows the property. A cell must come from somewhere to leak.
bool is_evident(const Setup& setup, const PassRules& rules) {
  if (rules.progress) return !rules.progress->may_recur();
  return !setup.subject.allocates && !transfers_memory(setup.offers) &&
         !transfers_memory(setup.uses);
}

} // namespace

FinishedPass explore_property(const Setup& setup, PassRules rules, std::deque<SolverCache>& solvers,
                              const ExplorerHooks& hooks, bool only_deadlocks) {
  using End = Exploration::End;
  const auto unnamed = [](const char* /*pass*/) {};
  rules.keeps_history = false;
  rules.saturates = setup.reductions.saturation;
  const PassRules plain = rules;
  add_judge(rules, setup, only_deadlocks);
  if (is_evident(setup, rules)) return {{.generality = {true, true}}, rules};

  bool is_sequential = setup.problem.memory_model == MemoryModel::sc;
  if (!is_sequential && is_sequential_unless_racy(setup)) {
    const Exploration races =
        explore_races(setup, plain, solvers, {.states = hooks.states}, unnamed).exploration;
    is_sequential = races.end == End::passed && races.reached.cut_loops.empty();
  }
  const auto run = [&]() -> FinishedPass {
    if (!is_sequential) return explore_weakly(setup, rules, solvers, hooks, unnamed);
    Exploration exploration = explore(setup, rules, solvers, hooks);
    return {std::move(exploration), rules};
  };

  // Histories cost far more states, and are needed only to excuse a hang.
  FinishedPass pass = run();
  if (pass.exploration.end != End::violated || pass.exploration.kind != ViolationKind::hang ||
      !setup.specification || !ProgressRules(*setup.specification).may_recur())
    return pass;
  rules.keeps_history = true;
  rules.saturates = false;
  return run();
}

} // namespace handoff::search
