#include "solver/formula/witness_step.h"

#include "encoding/term_shape.h"
#include "models/passes/control_flow.h"

namespace handoff::formula {
namespace {

using unrolling::CallTerms;
using unrolling::GuardedCell;

/// Words of the subject that are known to equal words of the specification. In the specification's
/// spelling, an address can be found in its heap at sight.
class Spellings {
public:
  explicit Spellings(Terms& terms) : terms_(terms) {}

  void add(Term of_subject, Term of_specification) {
    const auto [base, offset] = as_sum(of_subject);
    if (base != Term() && !base.is_address())
      bases_.emplace_back(base, terms_.plus(of_specification, apply(Op::sub, 0, offset)));
  }

  Term respell(Term word) const {
    const auto [base, offset] = as_sum(word);
    for (const auto& [of_subject, of_specification] : bases_)
      if (of_subject == base) return terms_.plus(of_specification, offset);
    return word;
  }

private:
  Terms& terms_;
  llvm::SmallVector<std::pair<Term, Term>> bases_;
};

} // namespace

WitnessStep::WitnessStep(PathContext& context, const unrolling::Run& subject, WitnessState& state,
                         Picks& picks)
    : workspace_(context.workspace), terms_(workspace_.terms),
      specification_(*workspace_.preparation.problem.specification), subject_(subject),
      state_(state), path_(context, state.facts, picks), memory_(workspace_, state.memory, path_) {}

void WitnessStep::start() {
  state_.memory.collections.resize(specification_.collections.size());
  const ClosedAssertion& initially = specification_.initially;
  const Cases& cases = workspace_.preparation.cases_of(initially.body, initially.slots);
  if (cases.cases.empty()) return path_.assume(Term::truth(false));
  const Case& which = cases.cases[path_.pick(cases.cases.size())];
  path_.assume(Term::truth(!which.is_cut));
  std::vector<Term> slots(cases.slots);
  produce(terms_, which, {slots, Term()}, memory_);

  // Each address has one write, with the value that all of its shares agree on.
  unrolling::Cells initial_state = state_.memory.shares;
  for (GuardedCell& cell : initial_state)
    cell.value = unrolling::value_in(terms_, state_.memory.writes, cell.address);
  path_.assume(unrolling::has_smaller_footprint(
      terms_, initial_state, unrolling::joined(subject_.initial_state, subject_.extra_state)));

  if (!specification_.init) return;
  WitnessThread initialiser;
  enter(initialiser, *specification_.init, {});
  while (path_.is_alive() && !initialiser.is_about_to_return())
    run_atomic_step(initialiser, Term());
}

void WitnessStep::advance(std::size_t thread) {
  WitnessThread& running = state_.threads[thread];
  const Term tid = terms_.word(subject_.calls[running.call].call.thread);
  if (running.is_about_to_return()) return make_return(running, tid);
  if (running.routine == nullptr) make_call(running);
  run_atomic_step(running, tid);
}

void WitnessStep::finish() {
  for (const WitnessThread& thread : state_.threads) {
    if (thread.is_done()) continue;
    const CallTerms& call = subject_.calls[thread.call];
    path_.require(terms_.negate(call.has_returned));
    if (thread.routine == nullptr)
      for (const GuardedCell& cell : call.given) memory_.receive(cell);
  }
}

void WitnessStep::enter(WitnessThread& thread, const Routine& routine,
                        std::span<const Term> arguments) {
  thread.routine = &routine;
  thread.label = 0;
  thread.locals.assign(arguments.begin(), arguments.end());
  thread.locals.resize(routine.locals.size());
  thread.repeats.assign(routine.loops.size(), 0);
}

/// With the silent commands around it. It stops before a Return.
void WitnessStep::run_atomic_step(WitnessThread& thread, Term tid) {
  const Frame frame{thread.locals, tid};
  const int unroll = workspace_.preparation.problem.bounds.unroll;
  int atomic_depth = 0;
  for (bool has_stepped = false; path_.is_alive() && !thread.is_about_to_return();) {
    const Instruction& instruction = thread.routine->code[thread.label];
    const Command& command = instruction.command;
    if (atomic_depth == 0 &&
        (is_event(command) || std::holds_alternative<command::BeginAtomic>(command)) &&
        std::exchange(has_stepped, true))
      return;
    thread.label = instruction.next;
    memory_.allocates = std::holds_alternative<command::New>(command);
    std::visit(Overloaded{
                   [&](const command::Branch& it) {
                     if (!path_.decide(holds(terms_, it.condition, frame)))
                       thread.label = it.otherwise;
                   },
                   [&](const command::BeginAtomic&) { ++atomic_depth; },
                   [&](const command::EndAtomic&) { --atomic_depth; },
                   [&](const command::EnterLoop& it) { thread.repeats[it.loop] = 0; },
                   [&](const command::Repeat& it) {
                     workspace_.preparation.poll();
                     const int limit = repeat_limit(thread.routine->loops[it.loop], unroll);
                     path_.assume(Term::truth(++thread.repeats[it.loop] <= limit));
                   },
                   [&](const command::Call&) { path_.assume(Term::truth(false)); },
                   [&](const auto&) { execute(terms_, command, frame, memory_); },
               },
               command);
  }
}

void WitnessStep::make_call(WitnessThread& thread) {
  const CallTerms& call = subject_.calls[thread.call];
  // The linearization relation: every call that preceded this one has returned.
  for (const WitnessThread& other : state_.threads)
    for (std::size_t open = other.call; &other != &thread && open < other.end; ++open)
      path_.require(terms_.negate(subject_.precedes[open][thread.call]));
  for (const GuardedCell& cell : call.given) memory_.receive(cell);

  const Routine* routine = find_named(specification_.methods, call.name);
  if (routine == nullptr) throw std::invalid_argument("there is no method " + call.name);
  path_.assume(fits_parameters(terms_, *routine, call.arguments));
  enter(thread, *routine, call.arguments);
}

void WitnessStep::make_return(WitnessThread& thread, Term tid) {
  const CallTerms& call = subject_.calls[thread.call];
  // Where no cell goes back, a call that stays pending leaves the same state as one that returns.
  const bool gives_back = !call.given_back.empty();
  if (gives_back && thread.call + 1 == thread.end && path_.pick(2) == 1) {
    path_.require(terms_.negate(call.has_returned));
    thread.stays_pending = true;
    return;
  }
  const auto& exit = std::get<command::Return>(thread.routine->code[thread.label].command);
  const Term result =
      call.contract->has_result ? evaluate(terms_, exit.value, {thread.locals, tid}) : call.result;
  const Term agrees = path_.match(result, call.result);
  if (gives_back) {
    path_.require(call.has_returned);
    path_.assume(agrees);
    give_back(call, result);
  } else {
    path_.require(terms_.implies(call.has_returned, path_.expanded(agrees)));
  }
  thread.routine = nullptr;
  ++thread.call;
}

/// The state that the subject gave back satisfies the postcondition, which is precise, so a
/// specification that has this state gives back just that.
void WitnessStep::give_back(const CallTerms& call, Term result) {
  Spellings spellings(terms_);
  spellings.add(call.result, path_.settled(result));
  // A guess at whether a cell is there, which takes the subject to have all that it is asked for.
  const auto guess = [&](Term atom) {
    if (is_node_of(atom, Node::Kind::variable)) return Term::truth(true);
    if (!is_node_of(atom, Node::Kind::operation)) return atom;
    const Term left = spellings.respell(operand_of(atom, 0));
    const Term right = spellings.respell(operand_of(atom, 1));
    if (atom.node().op == Op::equal) return path_.same(left, right);
    return workspace_.origins.is_known_transferable(left) && right.value()
               ? terms_.is_nonzero(terms_.apply(atom.node().op, terms_.word(1), right))
               : terms_.is_nonzero(terms_.apply(atom.node().op, left, right));
  };
  for (GuardedCell cell : call.given_back) {
    if (!path_.is_alive()) return;
    const Term presence = replace_atoms(terms_, cell.guard, guess);
    if (presence.is_true() || presence.is_false()) {
      path_.require(
          workspace_.origins.expand(presence.is_true() ? cell.guard : terms_.negate(cell.guard)));
      if (presence.is_false()) continue;
      cell.guard = presence;
    }
    cell.address = path_.settled(spellings.respell(cell.address));
    const Term value = memory_.give_up(cell);
    if (cell.guard.is_true()) spellings.add(cell.value, value);
  }
}

} // namespace handoff::formula
