#include "solver/search/explore/transition.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

Stepper::Transition::Transition(Stepper& stepper, State& state, Choices& choices)
    : stepper_(stepper), setup_(stepper.setup_), rules_(stepper.rules_), reached_(stepper.reached_),
      state_(state), path_(stepper.solver_, state_.path_condition, choices),
      memory_(setup_.subject, state_.store, path_, stepper.recording_) {
  const bool only_proves = rules_.weak && rules_.weak->forgets_threads;
  if (stepper.published_ || (only_proves && setup_.reductions.heap_only_grows))
    path_.imply_separation_of(state_.store.cells);
  // The initialiser runs by number, which is one of the orders of the names.
  if (stepper.scalarset_ && state.is_started) memory_.use_scalarset(*stepper.scalarset_);
}

Step Stepper::Transition::finish_step() {
  if (memory_.scalarset() != nullptr) memory_.scalarset()->between_instructions();
  if (!path_.is_alive() || (!memory_.fault() && step_.result == Step::Result::none)) return {};
  if (state_.weak && rules_.keeps_graph() &&
      !is_consistent(state_.weak->graph.numbered(), rules_.weak->model))
    return {};
  if (returned_) reached_.returning.insert(*returned_);
  if (memory_.fault()) return {Step::Result::violated, *memory_.fault()};
  if (state_.weak) forget_the_past();
  if (rules_.movers != nullptr) note_regrouping();

  // Cells are compared by their terms, so one that has left and come back counts as new.
  if (setup_.problem.property == Property::leak_free)
    llvm::erase_if(state_.footprint, [&](CellTerm& initial) {
      const auto* held = std::ranges::find(state_.store.cells, initial.address, &CellTerm::address);
      if (held == state_.store.cells.end() || held->share > initial.share) return true;
      initial = {initial.address, Term(), held->share};
      return false;
    });
  return step_;
}

void Stepper::Transition::note_regrouping() {
  for (const CellTerm& cell : state_.store.cells)
    if (const Term now = path_.resolve(cell.address);
        now != cell.address &&
        !(now.is_variable() && cell.address.is_variable() && now.offset() == cell.address.offset()))
      reached_.locks.note_regrouping();
}

void Stepper::Transition::switch_to(int thread) {
  if (state_.weak) weak_.emplace(memory_, *state_.weak, *rules_.weak, reached_.census, thread);
}

void Stepper::Transition::forget_the_past() {
  WeakState& weak = *state_.weak;
  const bool may_call = !setup_.offers.empty() && state_.calls < rules_.bounds.calls;
  const bool keeps_idle = may_call && !rules_.weak->forgets_threads;
  llvm::erase_if(weak.threads, [&](const ThreadViews& views) {
    const auto* thread = std::ranges::find(state_.threads, views.id, &Thread::id);
    return thread == state_.threads.end() && !keeps_idle;
  });
  weak.forget_the_past(may_call &&
                       (!keeps_idle || int(weak.threads.size()) < rules_.bounds.threads));
}

int Stepper::Transition::now() const {
  int actions = 0;
  for (const CallRecord& call : state_.history) actions += call.is_pending() ? 1 : 2;
  return actions;
}

void Stepper::Transition::record(SymbolicMove move) {
  stepper_.recording_->moves.push_back(std::move(move));
}

void Stepper::Transition::run_monitor(llvm::function_ref<bool(LinearizationMonitor&)> advance) {
  if (!has_monitor_ || !is_running() || (awaited_ != nullptr && !accesses().is_quiet)) return;
  const auto is_followed_by = [&](LinearizationMonitor&& monitor) { return advance(monitor); };
  const LinearizationGuess& guess = *rules_.guess;
  if (!(guess.effect == LinearizationGuess::Effect::any_time
            ? is_followed_by(
                  AllOrdersMonitor(setup_, guess, state_, memory_, stepper_.monitor_scratch_))
            : is_followed_by(
                  SingleRunMonitor(setup_, guess, state_, memory_, stepper_.monitor_scratch_))))
    step_.result = Step::Result::unproved;
}

bool Stepper::Transition::receive(const Cases& cases, std::span<Term> slots, int id,
                                  Cells& gained) {
  if (search::receive(memory_, cases, memory_.frame(slots, id), gained) == Transfer::too_deep) {
    reached_.depth_cut = reached_.depth_cut || path_.is_alive();
    path_.abandon();
  }
  return path_.is_alive();
}

bool Stepper::Transition::give(Thread& thread, const Cases& cases, std::span<Term> slots,
                               Cells& given) {
  if (stepper_.recording_ != nullptr) record({Move::Kind::step, thread.id});
  memory_.accesses().is_quiet = false;
  const bool notes_losses = setup_.transfers && (rules_.movers != nullptr || rules_.reads_lazily);
  const Cells held = notes_losses ? state_.store.cells : Cells();
  const Transfer transfer = search::give(memory_, cases, memory_.frame(slots, thread.id), given);
  for (const CellTerm& cell : held) {
    if (given.empty() || llvm::is_contained(state_.store.cells, cell)) continue;
    memory_.accesses().changed.add(cell.address);
    if (rules_.movers != nullptr) reached_.locks.note_other_use(cell.address);
  }
  DeadCellWatch(state_, reached_.dead_cells).note_contract(path_, accesses().shown);
  if (transfer == Transfer::too_deep && path_.is_alive()) {
    reached_.depth_cut = true;
    if (stepper_.recording_ != nullptr) stepper_.recording_->moves.pop_back();
    thread.at = Thread::stuck;
    park(thread);
  }
  if (transfer == Transfer::done && weak_) weak_->send(given, rules_.keeps_history);
  return transfer == Transfer::done && memory_.is_running();
}

void Stepper::Transition::start() {
  const Program& program = setup_.subject;
  state_.is_started = true;
  if (rules_.scalarset) state_.path_condition.variables = rules_.scalarset->threads();
  state_.store = program.initial_store();
  if (rules_.shard.count > 1) state_.mix.resize(setup_.offers.size());

  std::vector<Term> slots(std::max(program.initially.slots, setup_.extra_state.slots));
  Cells initial;
  Cells extra;
  if (!receive(program.initially, slots, 0, initial) ||
      !receive(setup_.extra_state, slots, 0, extra))
    return;
  if (stepper_.recording_ != nullptr) {
    stepper_.recording_->initial_state = initial;
    stepper_.recording_->extra_state = extra;
  }
  if (setup_.problem.frame_base != nullptr) compose(path_, state_.extra, extra);
  Cells footprint;
  const bool looks_for_leaks = setup_.problem.property == Property::leak_free;
  if (looks_for_leaks ||
      (setup_.specification && !setup_.specification->component.initially.body.is_emp())) {
    compose(path_, footprint, initial);
    compose(path_, footprint, extra);
  }

  if (program.init >= 0) {
    Thread thread = program.start(program.init, 0, {});
    if (transaction(thread, Granularity::alone).end != Transaction::End::at_return) {
      step_ = {};
      return;
    }
  }
  if (setup_.problem.offers == nullptr)
    for (int index = 0; index < int(program.component.threads.size()); ++index)
      state_.threads.push_back(program.start(index, index + 1, {}));
  if (rules_.weak) {
    state_.weak = initial_views(program, state_.store, rules_.keeps_graph());
    for (const Thread& thread : state_.threads) state_.weak->threads.push_back({thread.id});
  }
  if (rules_.keeps_history || looks_for_leaks) state_.footprint = footprint;
  step_.needs_history_check = true;
  run_monitor([&](LinearizationMonitor& monitor) { return monitor.start(footprint); });
}

void Stepper::Transition::call(int method, int id) {
  const MethodCases& cases = setup_.offers[method];
  const Routine& routine = *setup_.subject.routines[method].routine;
  TermList arguments;
  for (int index = 0; index < routine.parameters; ++index)
    arguments.push_back(path_.fresh(routine.locals[index].domain));
  Slots slots(cases, arguments);
  Cells received;
  if (!receive(cases.precondition, slots.all(), id, received)) return;
  if (stepper_.recording_ != nullptr)
    record({Move::Kind::call, id, routine.name, arguments, received,
            cases.contract->bound_in(slots.all())});
  reached_.called.insert(method);
  is_new_call_ = true;
  switch_to(id);
  if (weak_) {
    weak_->follow_some_returns();
    weak_->receive(received, rules_.keeps_history);
  }

  ++state_.calls;
  if (!state_.mix.empty()) ++state_.mix[method];
  Thread& thread = state_.threads.emplace_back(setup_.subject.start(method, id, arguments));
  reached_.most_pending = std::max(reached_.most_pending, int(state_.threads.size()));
  slots.carry(thread.slots);
  track_extra_state(thread, arguments, received, true);
  run_monitor(
      [&](LinearizationMonitor& monitor) { return monitor.on_call(thread, arguments, received); });
  const bool may_be_refused = setup_.calls_need_checking && !received.empty();
  if (rules_.keeps_history) {
    thread.call = int(state_.history.size());
    // Where threads go by name, their ids change and nothing in a history depends on them.
    state_.history.push_back({.method = method,
                              .thread = rules_.scalarset ? 1 : id,
                              .called_at = now(),
                              .arguments = {arguments.begin(), arguments.end()},
                              .received = std::move(received)});
    step_.needs_history_check = may_be_refused;
  }
  if (!is_running()) return;
  // A call that the specification might refuse counts even if its first step has to wait for ever,
  // and may be in the way of another call for as long as it is pending.
  memory_.accesses().is_quiet &= !may_be_refused;
  if (setup_.reductions.joins_calls && !rules_.reads_lazily &&
      !(may_be_refused && path_.pick(2) == 1))
    return run(thread);
  park(thread);
}

void Stepper::Transition::resume(std::size_t thread, bool is_new_call) {
  is_new_call_ = is_new_call;
  Thread& running = state_.threads[thread];
  switch_to(running.id);
  step_.thread = int(thread);
  if (running.awaits_reply) {
    step_.has_returned = true;
    memory_.accesses().is_quiet = false;
    if (!receive_reply(running)) return;
    if (!setup_.reductions.joins_calls) return park(running);
  }
  run(running);
}

void Stepper::Transition::observe(Store before) {
  SingleRunMonitor(setup_, *rules_.guess, state_, memory_, stepper_.monitor_scratch_)
      .show_to_others(nullptr, before);
}

Transaction Stepper::Transition::transaction(Thread& thread, Granularity granularity) {
  const auto sharing = [&](Term address) {
    if (memory_.scalarset() != nullptr)
      if (const int global = memory_.scalarset()->global_by_name(path_, address); global >= 0)
        address = setup_.subject.globals[global];
    const Sharing found =
        sharing_of(state_, thread, path_, address, stepper_.published_.value_or(0));
    return found == Sharing::own && granularity != Granularity::transaction ? Sharing::other_threads
                                                                            : found;
  };
  // A retry loop repeats about once for each other call. One that goes further is counted instead.
  const int repeats = std::max({rules_.bounds.unroll, rules_.bounds.calls + 2, 4});
  const ProgressRules* progress =
      rules_.progress && granularity != Granularity::alone ? &*rules_.progress : nullptr;
  const bool is_tail = progress != nullptr && progress->is_tail;
  std::optional<MoverRules> movers;
  if (rules_.movers != nullptr && granularity == Granularity::transaction)
    movers.emplace(MoverRules{*rules_.movers, stepper_.footprints_, reached_.locks,
                              reached_.racy_sites, is_new_call_});
  DeadCellWatch dead_cells(state_, reached_.dead_cells);
  const auto repeats_before =
      rules_.stored_loops.empty() ? decltype(thread.repeats)() : thread.repeats;
  Transaction result =
      run_transaction(memory_, thread,
                      {granularity, repeats, &rules_.counted_loops, rules_.bounds.unroll,
                       rules_.counts_linked_calls, sharing, weak_ ? &*weak_ : nullptr, progress,
                       !is_tail, state_.threads, movers ? &*movers : nullptr, rules_.reads_lazily,
                       state_.dead_cells.empty() ? nullptr : &dead_cells});
  if (!path_.is_alive()) return result;

  const Code& code = setup_.subject.routines[thread.routine];
  for (int loop = 0; loop < int(repeats_before.size()); ++loop)
    if (thread.repeats[loop] != repeats_before[loop] &&
        rules_.stored_loops.contains(code.first_loop + loop))
      memory_.accesses().is_quiet = false;
  if (result.cut_loop >= 0) {
    if (is_tail || rules_.counted_loops[code.first_loop + result.cut_loop])
      reached_.cut_loops.insert(code.routine->loops[result.cut_loop].pos);
    else
      reached_.runaway_loops.insert(code.first_loop + result.cut_loop);
  }
  if (rules_.counts_linked_calls) {
    state_.linked_calls += result.linked_calls;
    reached_.most_linked_calls = std::max(reached_.most_linked_calls, state_.linked_calls);
  }
  return result;
}

void Stepper::Transition::run(Thread& thread) {
  const Transaction taken = transaction(
      thread, setup_.reductions.transactions ? Granularity::transaction : Granularity::event);
  if (taken.end == Transaction::End::nowhere) {
    step_ = {};
    return;
  }

  step_.has_committed_write = llvm::any_of(taken.committed_writes, [&](Label write) {
    return rules_.guess == nullptr || !rules_.guess->passed_over.contains({thread.routine, write});
  });
  step_.may_recur = taken.may_recur;
  step_.has_returned |= taken.has_linked_return && setup_.subject.component.is_client;
  step_.is_idle = memory_.changes() == 0 && !taken.has_chosen && !step_.has_returned;
  const auto note_linearization_point = [&] {
    for (const Label write : taken.committed_writes)
      step_.linearization_point.emplace_back(thread.routine, write);
  };
  const bool was_committed = thread.is_committed;
  if (taken.end == Transaction::End::at_return &&
      (!taken.was_visible || setup_.reductions.joins_returns)) {
    // Only where calls are paired does it matter whether these writes are ruled out.
    if (rules_.guess != nullptr && rules_.guess->pairs_calls && !was_committed &&
        step_.has_committed_write)
      note_linearization_point();
    return finish(thread);
  }
  park(thread);
  // The specification stays as it is during a quiet chain, so a call looks at it only at the end.
  if (rules_.reads_lazily && accesses().is_quiet &&
      (awaited_ == nullptr || !accesses().touched.meets(*awaited_)))
    has_monitor_ = false;
  run_monitor([&](LinearizationMonitor& monitor) { return monitor.on_transaction(thread, taken); });
  if (thread.is_committed && !was_committed) note_linearization_point();
  reached_.linearization_points.insert(step_.linearization_point.begin(),
                                       step_.linearization_point.end());
  if (taken.end == Transaction::End::at_call && !taken.was_visible) call_out(thread);
}

void Stepper::Transition::park(Thread& thread) {
  if (setup_.reductions.dead_data) forget_dead_locals(setup_.subject, thread);
}

void Stepper::Transition::finish(Thread& thread) {
  memory_.accesses().is_quiet = false;
  if (setup_.problem.offers != nullptr) {
    const MethodCases& cases = setup_.offers[thread.routine];
    const Term result = cases.contract->has_result ? result_of(memory_, thread) : Term();
    Slots slots(cases, thread.slots, result);
    Cells given;
    if (!give(thread, cases.postcondition, slots.all(), given)) return;
    if (weak_) weak_->remember_return();
    track_extra_state(thread, {&result, 1}, given, false);
    run_monitor([&](LinearizationMonitor& monitor) {
      if (!step_.has_committed_write) monitor.before_return_without_write(thread, result);
      return monitor.on_return(thread, result, given);
    });
    if (rules_.keeps_history) {
      CallRecord& call = state_.history[thread.call];
      call.returned_at = now();
      call.result = result;
      call.given = std::move(given);
      step_.needs_history_check = true;
    }
  } else if (stepper_.recording_ != nullptr && setup_.problem.property) {
    record({Move::Kind::step, thread.id});
  }

  if (is_running()) returned_ = thread.routine;
  state_.threads.erase(&thread);
}

/// Condition 4 of the frame rule: evaluates what the action transfers beyond the base contract.
void Stepper::Transition::track_extra_state(Thread& thread, std::span<const Term> values,
                                            const Cells& transferred, bool is_call) {
  if (setup_.problem.frame_base == nullptr) return;
  const MethodCases& offered = setup_.offers[thread.routine];
  const MethodCases& base =
      setup_.frame_base[find_method(setup_.frame_base, offered.contract->name)];
  Slots slots = is_call ? Slots(base, values)
                        : Slots(base, std::span(thread.slots).subspan(offered.carried.size()),
                                values.front());
  Cells beyond;
  Cells within;
  compose(path_, beyond, transferred);
  const Transfer transfer = split_off(path_, is_call ? base.precondition : base.postcondition,
                                      memory_.frame(slots.all(), thread.id), beyond, within);
  if (is_call) slots.carry(thread.slots);
  if (transfer == Transfer::too_deep) {
    reached_.depth_cut = reached_.depth_cut || path_.is_alive();
    return path_.abandon();
  }
  if (transfer == Transfer::missing ||
      !(is_call ? compose(path_, state_.extra, beyond) : subtract(path_, state_.extra, beyond)))
    memory_.raise(ViolationKind::frame);
}

void Stepper::Transition::call_out(Thread& thread) {
  const Routine& routine = *setup_.subject.routines[thread.routine].routine;
  const auto& call = std::get<command::Call>(routine.code[thread.at].command);
  const MethodCases& callee = setup_.uses[find_method(setup_.uses, call.method)];
  TermList arguments;
  for (const Expr& argument : call.arguments)
    arguments.push_back(
        path_.settle(evaluate(path_.terms(), argument, memory_.frame(thread.locals, thread.id))));
  Slots slots(callee, arguments);
  Cells given;
  if (!give(thread, callee.precondition, slots.all(), given)) return;
  slots.carry(thread.slots);
  thread.awaits_reply = true;
  park(thread);
}

bool Stepper::Transition::receive_reply(Thread& thread) {
  const Instruction& instruction = setup_.subject.routines[thread.routine].routine->code[thread.at];
  const auto& call = std::get<command::Call>(instruction.command);
  const MethodCases& callee = setup_.uses[find_method(setup_.uses, call.method)];
  TermList values;
  if (callee.contract->has_result) values.push_back(path_.fresh(Domain::any));
  const Term result = values.empty() ? Term() : values.front();
  Slots slots(callee, std::span(thread.slots).last(callee.carried.size()), result);
  Cells received;
  if (!receive(callee.postcondition, slots.all(), thread.id, received)) return false;
  if (stepper_.recording_ != nullptr)
    record({Move::Kind::resume, thread.id, call.method, values, received});
  if (weak_) weak_->receive(received, false);

  thread.slots.pop_back_n(callee.carried.size());
  if (call.target >= 0) thread.locals[call.target] = result;
  thread.at = instruction.next;
  thread.awaits_reply = false;
  return true;
}

} // namespace handoff::search
