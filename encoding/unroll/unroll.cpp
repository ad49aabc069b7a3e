#include "encoding/unroll/unroll.h"

#include "encoding/unroll/memory.h"
#include "encoding/unroll/transfers.h"
#include "encoding/unroll/walker.h"
#include "encoding/unroll/weak_memory.h"

namespace handoff::unrolling {
namespace {

template <class Named>
const Named& named(const std::vector<Named>& items, const std::string& name) {
  if (const Named* found = find_named(items, name)) return *found;
  throw std::invalid_argument("there is no method " + name);
}

std::vector<Term> slots_for(const MethodContract& contract, std::vector<Term> arguments) {
  arguments.resize(contract.slots);
  return arguments;
}

class ProgramUnroller {
public:
  ProgramUnroller(Workspace& workspace, const Component& component, bool is_subject)
      : workspace_(workspace), terms_(workspace.terms), problem_(workspace.preparation.problem),
        component_(component), run_{.order = Order(terms_, workspace.fresh)},
        recorder_(workspace, component, run_.events, is_subject) {}

  Run subject(const Mix& mix) && {
    start(problem_.extra_state);
    int calls = 0;
    for (const auto& methods : mix) calls += int(methods.size());
    for (std::size_t thread = 0; thread < mix.size(); ++thread) {
      begin_thread(int(thread) + 1);
      for (std::size_t i = 0; i < mix[thread].size(); ++i)
        serve(problem_.offers->methods[mix[thread][i]], calls - int(mix[thread].size()),
              i + 1 == mix[thread].size());
    }
    for (std::size_t thread = 0; thread < component_.threads.size(); ++thread) {
      begin_thread(int(thread) + 1);
      run_client_thread(component_.threads[thread]);
    }
    if (problem_.specification != nullptr && problem_.memory_model == MemoryModel::sc)
      order_actions();
    finish(history_terms());
    return std::move(run_);
  }

  SpecificationEncoding encode_specification(const Run& subject) && {
    start(nullptr);
    std::vector<Term> complete{
        run_.has_started,
        has_smaller_footprint(terms_, run_.initial_state,
                              joined(subject.initial_state, subject.extra_state))};
    for (const CallTerms& call : subject.calls) {
      if (call.call.thread != recorder_.cursor.thread) begin_thread(call.call.thread);
      const auto rivals = std::ranges::count_if(
          subject.calls, [&](const CallTerms& it) { return it.call.thread != call.call.thread; });
      const CallTerms& copy = repeat(call, int(rivals));
      complete.push_back(
          terms_.both(copy.is_called, terms_.implies(call.has_returned, copy.has_returned)));
    }
    const Term is_sequential = keep_order_of(subject);
    finish(complete);
    return {std::move(run_), workspace_.origins.expand(terms_.all_of(complete)), is_sequential};
  }

private:
  Cells receive_initially(const ClosedAssertion& assertion) {
    std::vector<Term> slots(assertion.slots);
    return receive_any(recorder_, assertion.body, slots, workspace_.fresh.next(), pointers_);
  }

  void start(const ClosedAssertion* extra_state) {
    recorder_.guess_reads_as(&component_.initially);
    run_.initial_state = receive_initially(component_.initially);
    if (extra_state != nullptr) run_.extra_state = receive_initially(*extra_state);
    if (problem_.frame_base != nullptr) add_to_extra_state(recorder_, run_.extra_state);
    run_.has_started = recorder_.cursor.path;
    if (component_.init) {
      run_body(*component_.init, {}, 0);
      recorder_.begin_event(&*component_.init);
      recorder_.end_atomic_step();
    }
    initialised_ = recorder_.cursor.path;
  }

  void begin_thread(int thread) { recorder_.cursor = {.path = initialised_, .thread = thread}; }

  Term run_body(const Routine& routine, std::vector<Term> arguments, int rivals) {
    const Exit exit = walk(recorder_, {routine, std::move(arguments), rivals,
                                       std::bind_front(&ProgramUnroller::call_out, this)});
    run_.linked_calls += exit.linked_calls;
    return exit.result;
  }

  void run_client_thread(const Routine& routine) {
    CallTerms thread{.name = routine.name, .is_called = initialised_};
    run_body(routine, {}, 0);
    thread.has_returned = recorder_.cursor.path;
    run_.calls.push_back(std::move(thread));
  }

  /// The client-local semantics of a call: the callee may do anything that its contract allows.
  Term call_out(const command::Call& call, std::vector<Term> arguments) {
    if (problem_.uses == nullptr) throw std::invalid_argument(call.method + " has no contract");
    const MethodContract& contract = named(problem_.uses->methods, call.method);
    std::vector<Term> slots = slots_for(contract, std::move(arguments));
    recorder_.begin_event(&call);
    give_up(recorder_, contract.precondition, slots);
    recorder_.note_action(Operation::Kind::exit, /*is_of_callee=*/true);
    recorder_.end_atomic_step();

    Step& resumption = recorder_.begin_event(&call);
    resumption.kind = Move::Kind::resume;
    recorder_.note_action(Operation::Kind::entry, /*is_of_callee=*/true);
    const std::uint32_t first_fresh = workspace_.fresh.next();
    const Term result = contract.has_result ? recorder_.choose(Domain::any) : Term();
    slots[contract.result_slot()] = result;
    resumption.state =
        receive_any(recorder_, contract.postcondition, slots, first_fresh, pointers_);
    recorder_.end_atomic_step();
    return result;
  }

  /// The library-local semantics of a call: the most general client makes it.
  void serve(const MethodContract& contract, int rivals, bool is_last) {
    const Routine& routine = named(component_.methods, contract.name);
    const MethodContract* base = problem_.frame_base != nullptr
                                     ? &named(problem_.frame_base->methods, contract.name)
                                     : nullptr;
    CallTerms call{contract.name, &contract};

    Step& entry = recorder_.begin_event(&contract.precondition);
    call.call = entry.at;
    recorder_.note_action(Operation::Kind::entry, /*is_of_callee=*/false);
    const std::uint32_t first_fresh = workspace_.fresh.next();
    for (int i = 0; i < routine.parameters; ++i) recorder_.choose(routine.locals[i].domain);
    call.arguments = entry.values;
    std::vector<Term> slots = slots_for(contract, call.arguments);
    std::vector<Term> base_slots = slots_for(base != nullptr ? *base : contract, call.arguments);
    entry.kind = Move::Kind::call;
    entry.method = contract.name;
    entry.state = call.given =
        receive_any(recorder_, contract.precondition, slots, first_fresh, pointers_);
    entry.bound = contract.bound_in(slots);
    if (base != nullptr)
      add_to_extra_state(recorder_,
                         beyond_base(recorder_, call.given, base->precondition, base_slots));
    call.is_called = end_action();

    const Term result = run_body(routine, call.arguments, rivals);

    // Only a return needs to be held back: any other step can be given a clock after the history.
    if (is_last && problem_.specification != nullptr)
      recorder_.assume(workspace_.fresh.of(Sort::boolean));
    call.ret = recorder_.begin_event(&contract.postcondition).at;
    slots[contract.result_slot()] = call.result = contract.has_result ? result : Term();
    call.given_back = give_up(recorder_, contract.postcondition, slots);
    if (base != nullptr) {
      base_slots[base->result_slot()] = call.result;
      take_from_extra_state(
          recorder_, beyond_base(recorder_, call.given_back, base->postcondition, base_slots));
    }
    recorder_.note_action(Operation::Kind::exit, /*is_of_callee=*/false);
    call.has_returned = end_action();
    run_.calls.push_back(std::move(call));
  }

  /// The specification takes the same call. The state that the subject gave back satisfies the
  /// postcondition, which is precise, so a specification that has this state gives back just that.
  const CallTerms& repeat(const CallTerms& original, int rivals) {
    const Routine& routine = named(component_.methods, original.name);
    CallTerms call = original;
    // A run may end before this call, as it must if a call that precedes it reaches a stop.
    recorder_.assume(workspace_.fresh.of(Sort::boolean));
    call.call = recorder_.begin_event(&routine.locals).at;
    for (const GuardedCell& cell : original.given) recorder_.receive(cell);
    call.is_called = end_action();

    recorder_.assume(fits_parameters(terms_, routine, original.arguments));
    const Term result = run_body(routine, original.arguments, rivals);

    recorder_.assume(original.has_returned);
    if (original.contract->has_result) recorder_.assume(terms_.equal(result, original.result));
    call.ret = recorder_.begin_event(&routine.code).at;
    give_up_exactly(recorder_, original.given_back);
    call.has_returned = end_action();
    return run_.calls.emplace_back(std::move(call));
  }

  Term end_action() {
    recorder_.end_atomic_step();
    recorder_.cursor.changed = Term::truth(false);
    return recorder_.cursor.path;
  }

  void order_actions() {
    for (const CallTerms& first : run_.calls) {
      run_.precedes.emplace_back();
      for (const CallTerms& second : run_.calls)
        run_.precedes.back().push_back(
            terms_.both(first.has_returned, run_.order.before(first.ret, second.call)));
    }
  }

  /// The linearization relation. Gives the condition that the result is sequential.
  Term keep_order_of(const Run& subject) {
    std::vector<Term> apart;
    for (std::size_t i = 0; i < run_.calls.size(); ++i)
      for (std::size_t j = 0; j < run_.calls.size(); ++j) {
        const CallTerms& first = run_.calls[i];
        const CallTerms& second = run_.calls[j];
        if (first.call.thread == second.call.thread) continue;
        const Term in_order = run_.order.before(first.ret, second.call);
        orderings_.push_back(terms_.implies(
            subject.precedes[i][j],
            terms_.both(in_order, terms_.implies(second.is_called, first.has_returned))));
        apart.push_back(terms_.either(in_order, run_.order.before(second.ret, first.call)));
      }
    return terms_.all_of(apart);
  }

  std::vector<Term> history_terms() const {
    std::vector<Term> all;
    if (problem_.specification == nullptr) return all;
    for (const CallTerms& call : run_.calls) {
      all.push_back(call.result);
      for (const GuardedCell& cell : call.given_back)
        all.insert(all.end(), {cell.guard, cell.address, cell.value});
    }
    return all;
  }

  /// `observed` are the terms that will be asked about, beside those of the run.
  void finish(std::vector<Term> observed) {
    Origins& origins = workspace_.origins;
    note_lasting_blocks(workspace_, run_.events);
    Visibility visibility(workspace_, run_.events, run_.order);
    run_.definitions = define_memory(workspace_, component_, run_.events, visibility);
    const Term axioms = run_.events.operations.empty()
                            ? Term::truth(true)
                            : add_weak_memory(workspace_, visibility, run_);
    run_.constraints =
        terms_.all_of(std::array{run_.order.program_order(), all_transferable(terms_, pointers_),
                                 origins.expand(terms_.all_of(orderings_)), axioms});
    std::vector<Term> conditions{run_.constraints};
    for (const auto& entry : run_.definitions) conditions.push_back(entry.second);
    run_.formula = terms_.all_of(conditions);

    for (Term& term : observed) term = origins.expand(term);
    const auto expand = [&](Term& term) { observed.push_back(term = origins.expand(term)); };
    expand(run_.has_started);
    for (Stop& stop : run_.events.stops) expand(stop.reached);
    for (CallTerms& call : run_.calls) {
      expand(call.is_called);
      expand(call.has_returned);
    }
    for (std::vector<Term>& row : run_.precedes) std::ranges::for_each(row, expand);
    observed.push_back(run_.formula);
    run_.placement = place_blocks(workspace_, run_.events, observed);
  }

  Workspace& workspace_;
  Terms& terms_;
  const Problem& problem_;
  const Component& component_;
  Run run_;
  Recorder recorder_;
  std::vector<Term> pointers_;  ///< See receive_any().
  std::vector<Term> orderings_; ///< Those that a specification must keep.
  Term initialised_;
};

} // namespace

Run unroll_subject(Workspace& workspace, const Mix& mix) {
  return ProgramUnroller(workspace, *workspace.preparation.problem.subject, /*is_subject=*/true)
      .subject(mix);
}

SpecificationEncoding unroll_specification(Workspace& workspace, const Run& subject) {
  return ProgramUnroller(workspace, *workspace.preparation.problem.specification,
                         /*is_subject=*/false)
      .encode_specification(subject);
}

} // namespace handoff::unrolling
