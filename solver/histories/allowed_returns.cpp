// Makes the return symbolic, and reads its values off what a run of the specification demands.
#include "solver/histories/allowed_returns.h"

#include "solver/search/step/transfer.h"

namespace handoff::search {
namespace {

/// Gives the call any result and cells that its postcondition allows.
bool open_up(CallRecord& call, const MethodCases& method, const Program& program, Path& path) {
  Store scratch;
  Memory memory(program, scratch, path);
  Slots at_call(method, call.arguments);
  Cells received = call.received;
  Cells taken;
  TermList carried;
  split_off(path, method.precondition, memory.frame(at_call.all(), call.thread), received, taken);
  at_call.carry(carried);

  call.result = method.contract->has_result ? path.fresh(Domain::any) : Term();
  call.given.clear();
  Slots at_return(method, carried, call.result);
  const Frame frame = memory.frame(at_return.all(), call.thread);
  return receive(memory, method.postcondition, frame, call.given) == Transfer::done &&
         path.is_alive();
}

std::optional<InterfaceAction> instance(SolverCache& solver, CallRecord call,
                                        PathCondition path_condition, const SpecificationRun& run,
                                        const MethodContract& method) {
  path_condition.variables = run.variables;
  Choices first;
  Path path(solver, path_condition, first);
  for (const Term demand : run.demands) path.assume(demand);
  if (!path.is_alive()) return std::nullopt;

  InterfaceAction action{call.thread, false, method.name};
  std::optional<Word> result = path.resolve(call.result).value();
  if (!result || !call.given.empty()) {
    std::vector<Term> words{call.result};
    for_each_term(call.given, [&](Term term) { words.push_back(term); });
    if (!solver.smt().solve_small(path_condition.as_conditions(solver.terms()), words))
      return std::nullopt;
    result = solver.smt().value(call.result);
    action.transferred = solver.smt().state(call.given);
  }
  if (method.has_result) action.values = {*result};
  return action;
}

} // namespace

std::vector<InterfaceAction> allowed_returns(LinearizationSearch& search,
                                             const Program& specification,
                                             const HistoryQuestion& history, CallRecord& call,
                                             const PathCondition& path_condition,
                                             std::size_t most) {
  const MethodCases& method = (*history.contract)[call.method];
  std::vector<InterfaceAction> allowed;
  Choices choices;
  do {
    PathCondition opened = path_condition;
    Path path(search.solver(), opened, choices);
    if (!open_up(call, method, specification, path)) continue;
    while (path.is_alive() && allowed.size() < most) {
      const std::optional<SpecificationRun> run = search.find(history, opened, Demands::allowed);
      const std::optional<InterfaceAction> action =
          run ? instance(search.solver(), call, opened, *run, *method.contract) : std::nullopt;
      if (!action) break;
      allowed.push_back(*action);
      if (action->values.empty()) break;
      path.assume_apart(call.result, path.terms().word(action->values.front()));
    }
  } while (allowed.size() < most && choices.advance());
  return allowed;
}

} // namespace handoff::search
