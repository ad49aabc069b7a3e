#include "encoding/unroll/walker.h"

#include "models/passes/control_flow.h"

#include <utility>

namespace handoff::unrolling {
namespace {

constexpr int max_instructions = 1'000'000;

/// The current iteration of a loop that a path is in.
struct Iteration {
  int loop = 0;
  int repeats = 0;
  std::vector<Term> locals_at_start;
  Term changed; ///< It has changed the shared state, or did not start at the loop's header.
  bool has_event = false;
  /// It has made an access that the next iteration need not make again, and which may race.
  Term may_race = Term::truth(false);
  Term has_idled = Term::truth(false); ///< An earlier iteration went on only because of that.
};

struct PathState {
  Cursor cursor;
  std::vector<Term> locals;
  std::vector<Iteration> iterations; ///< Outermost first.
  int linked_calls = 0;
};

struct LoopExtent {
  Label header = -1;
  std::vector<bool> contains; ///< The labels from which it can repeat without being entered anew.
};

std::vector<LoopExtent> extents_of_loops(const Routine& routine) {
  std::vector<LoopExtent> extents(routine.loops.size(),
                                  {-1, std::vector<bool>(routine.code.size())});
  for (int loop = 0; loop < int(extents.size()); ++loop) {
    auto& [header, contains] = extents[loop];
    for (bool grew = true; std::exchange(grew, false);)
      for (auto label = Label(routine.code.size()); label-- > 0;) {
        const Instruction& instruction = routine.code[label];
        const auto* entry = std::get_if<command::EnterLoop>(&instruction.command);
        if (contains[label] || (entry != nullptr && entry->loop == loop)) continue;
        const auto* repeat = std::get_if<command::Repeat>(&instruction.command);
        bool is_inside = repeat != nullptr && repeat->loop == loop;
        if (is_inside) header = instruction.next;
        for (const Label next : successors(instruction)) is_inside = is_inside || contains[next];
        if (is_inside) contains[label] = grew = true;
      }
  }
  return extents;
}

class Walker {
public:
  Walker(Recorder& recorder, const Invocation& invocation)
      : recorder_(recorder), terms_(recorder.terms), preparation_(recorder.workspace.preparation),
        invocation_(invocation), routine_(invocation.routine), live_(live_locals(routine_)),
        extents_(extents_of_loops(routine_)) {}

  Exit run() {
    state_ = {.cursor = recorder_.cursor, .locals = invocation_.arguments};
    state_.locals.resize(routine_.locals.size());
    Cursor never_returns = recorder_.cursor;
    never_returns.path = Term::truth(false);
    go_to(0, state_);
    for (int count = 0; !waiting_.empty(); ++count) {
      if (count > max_instructions) throw std::length_error("a routine unrolls to too many steps");
      if (count % 1024 == 0) preparation_.poll();
      auto next = waiting_.extract(waiting_.begin());
      state_ = std::move(next.mapped());
      recorder_.cursor = std::move(state_.cursor);
      never_returns.atomic_step =
          std::max(never_returns.atomic_step, recorder_.cursor.atomic_step + 2);
      run_instruction(routine_.code[next.key().label]);
    }
    // Later atomic steps come after all of these, whichever of them ran.
    recorder_.cursor = returned_ ? returned_->cursor : never_returns;
    recorder_.cursor.atomic_step = never_returns.atomic_step;
    recorder_.compares_stores = false;
    return {returned_ ? returned_->locals[0] : Term(), most_linked_calls_};
  }

private:
  /// A place in the unrolled routine. Labels are in reverse postorder, so all paths to a place have
  /// arrived when it is the first in this order; one that has not merely fails to be merged.
  struct Place {
    std::vector<int> position; ///< The header and the repeats of each loop, then the label.
    Label label;
    int open_atomic_step; ///< Paths inside different atomic steps cannot merge.

    friend auto operator<=>(const Place&, const Place&) = default;
  };

  Frame frame() { return {state_.locals, recorder_.tid()}; }

  void run_instruction(const Instruction& instruction) {
    std::visit(Overloaded{
                   [&](const command::Branch& it) { branch(it); },
                   [&](const command::BeginAtomic& it) { recorder_.begin_atomic_step(it); },
                   [&](const command::EndAtomic&) { recorder_.end_atomic_step(); },
                   [&](const command::EnterLoop& it) { enter(it.loop, instruction.next); },
                   [&](const command::Repeat& it) { repeat(it.loop); },
                   [&](const command::Call& it) { call_out(it); },
                   [&](const command::Linked& it) { count(it); },
                   [&](const command::Return& it) { leave(it); },
                   [&](const command::Fence& it) { recorder_.fence(it.order); },
                   [&](const auto&) { run_primitive(instruction); },
               },
               instruction.command);
    const Term changed = std::exchange(recorder_.cursor.changed, Term::truth(false));
    for (Iteration& iteration : state_.iterations)
      iteration.changed = terms_.either(iteration.changed, changed);
    state_.cursor = std::move(recorder_.cursor);
    go_to(instruction.next, std::move(state_));
  }

  void run_primitive(const Instruction& instruction) {
    const bool is_step = is_event(instruction.command);
    if (is_step) recorder_.begin_event(&instruction);
    // Finding out that a store changes nothing is worth a read only where the loop would be cut.
    // Under weak memory it changes what others can read, whatever its value.
    recorder_.compares_stores =
        !recorder_.is_weak() && std::ranges::any_of(state_.iterations, [&](const Iteration& it) {
          return routine_.loops[it.loop].constant_trips == 0 &&
                 repeats_of(it.loop) == limit_of(it.loop);
        });
    recorder_.command = &instruction.command;
    execute(terms_, instruction.command, frame(), recorder_);
    if (is_step && recorder_.memory_model() == MemoryModel::c11) note_races(instruction.command);
    if (is_step) recorder_.end_atomic_step();
    if (const LocalId target = target_of(instruction.command);
        target >= 0 && state_.locals[target].is_node())
      recorder_.grow();
  }

  /// The first event of an iteration that changes nothing is also the first of the next one.
  void note_races(const Command& event) {
    const auto* load = std::get_if<command::Load>(&event);
    const bool may_race =
        load != nullptr ? !load->is_constant : std::holds_alternative<command::Store>(event);
    for (Iteration& iteration : state_.iterations)
      if (std::exchange(iteration.has_event, true) && may_race &&
          !recorder_.guess_that_it_cannot_race())
        iteration.may_race = Term::truth(true);
  }

  void branch(const command::Branch& it) {
    const Term condition = holds(terms_, it.condition, frame());
    if (!condition.is_true()) {
      PathState otherwise = state_;
      otherwise.cursor = recorder_.cursor;
      otherwise.cursor.path = terms_.both(otherwise.cursor.path, terms_.negate(condition));
      go_to(it.otherwise, std::move(otherwise));
    }
    recorder_.assume(condition);
  }

  void call_out(const command::Call& call) {
    std::vector<Term> arguments;
    for (const Expr& argument : call.arguments)
      arguments.push_back(evaluate(terms_, argument, frame()));
    const Term result = invocation_.call_out(call, std::move(arguments));
    if (call.target >= 0) state_.locals[call.target] = result;
  }

  void count(const command::Linked& mark) {
    if (!mark.is_call || !preparation_.counts_linked_calls) return;
    most_linked_calls_ = std::max(most_linked_calls_, ++state_.linked_calls);
    recorder_.cursor.changed = Term::truth(true);
  }

  void leave(const command::Return& it) {
    PathState exit{.cursor = recorder_.cursor, .locals = {evaluate(terms_, it.value, frame())}};
    if (returned_)
      merge(*returned_, exit, std::array{0});
    else
      returned_ = std::move(exit);
    recorder_.cursor.path = Term::truth(false);
  }

  int limit_of(int loop) const {
    return repeat_limit(routine_.loops[loop], preparation_.problem.bounds.unroll);
  }

  int level_of(int loop) const {
    int level = 0;
    for (int rivals = 0; rivals <= invocation_.rivals; ++rivals)
      level = std::max(level, preparation_.guesses.level({&routine_.loops[loop], rivals}));
    return level;
  }

  /// How often the loop is guessed to repeat, at most.
  int repeats_of(int loop) const {
    return std::min(limit_of(loop), std::max(routine_.loops[loop].constant_trips,
                                             Guesses::count_at(level_of(loop))));
  }

  void enter(int loop, Label first) {
    state_.iterations.push_back(
        {loop, 0, state_.locals, Term::truth(first != extents_[loop].header)});
  }

  void repeat(int loop) {
    Iteration& iteration = *std::ranges::find(state_.iterations, loop, &Iteration::loop);
    // An iteration that changes nothing can be left out of any execution, so none need go on.
    std::vector<Term> changes{iteration.changed};
    for (const LocalId local : live_[extents_[loop].header])
      changes.push_back(terms_.differ(state_.locals[local], iteration.locals_at_start[local]));
    // What an iteration acquires can keep a later load from being stale, and so make it race.
    if (recorder_.memory_model() == MemoryModel::c11 && recorder_.has_stale_reads())
      changes.push_back(Term::truth(true));
    const Term has_changed = terms_.any_of(changes);
    // A race needs only one access of this thread, so one such iteration is enough to keep.
    const Term idles = terms_.both(iteration.may_race, terms_.negate(has_changed));
    recorder_.assume(terms_.either(
        has_changed, terms_.both(iteration.may_race, terms_.negate(iteration.has_idled))));

    iteration = {.loop = loop,
                 .repeats = iteration.repeats + 1,
                 .locals_at_start = state_.locals,
                 .changed = Term::truth(false),
                 .has_idled = terms_.either(iteration.has_idled, idles)};
    if (iteration.repeats > limit_of(loop))
      recorder_.stop_unless(Term::truth(false),
                            {.kind = Stop::Kind::cut_loop, .loop = routine_.loops[loop].pos});
    else if (iteration.repeats > repeats_of(loop))
      recorder_.stop_unless(Term::truth(false),
                            {.kind = Stop::Kind::wrong_guess,
                             .guess = {&routine_.loops[loop], invocation_.rivals},
                             .wider_level = level_of(loop) + 1});
  }

  void go_to(Label label, PathState state) {
    if (state.cursor.path.is_false()) return;
    std::erase_if(state.iterations,
                  [&](const Iteration& it) { return !extents_[it.loop].contains[label]; });
    Place place{{}, label, state.cursor.atomic_depth > 0 ? state.cursor.atomic_step : -1};
    for (const Iteration& iteration : state.iterations)
      place.position.insert(place.position.end(),
                            {extents_[iteration.loop].header, iteration.repeats});
    place.position.push_back(label);
    if (const auto there = waiting_.find(place); there != waiting_.end())
      merge(there->second, state, live_[label]);
    else
      waiting_.emplace(std::move(place), std::move(state));
  }

  void merge(PathState& into, const PathState& other, std::span<const LocalId> live) {
    const auto join = [&, is_other = other.cursor.path](Term& kept, Term added) {
      kept = terms_.ite(is_other, added, kept);
    };
    for (const LocalId local : live) join(into.locals[local], other.locals[local]);
    for (std::size_t depth = 0; depth < into.iterations.size(); ++depth) {
      Iteration& iteration = into.iterations[depth];
      join(iteration.changed, other.iterations[depth].changed);
      join(iteration.may_race, other.iterations[depth].may_race);
      join(iteration.has_idled, other.iterations[depth].has_idled);
      iteration.has_event |= other.iterations[depth].has_event;
      for (const LocalId local : live_[extents_[iteration.loop].header])
        join(iteration.locals_at_start[local], other.iterations[depth].locals_at_start[local]);
    }
    std::vector<KnownCell> known;
    for (const KnownCell& first : into.cursor.known)
      for (const KnownCell& second : other.cursor.known)
        if (first.space == second.space && first.address == second.address) {
          known.push_back(
              {first.space, first.address, first.value, first.is_whole && second.is_whole});
          join(known.back().value, second.value);
        }
    into.cursor.known = std::move(known);
    for (const std::size_t access : other.cursor.block_accesses)
      if (std::ranges::count(into.cursor.block_accesses, access) == 0)
        into.cursor.block_accesses.push_back(access);
    into.cursor.path = terms_.either(into.cursor.path, other.cursor.path);
    into.cursor.atomic_step = std::max(into.cursor.atomic_step, other.cursor.atomic_step);
    into.linked_calls = std::max(into.linked_calls, other.linked_calls);
  }

  Recorder& recorder_;
  Terms& terms_;
  Preparation& preparation_;
  const Invocation& invocation_;
  const Routine& routine_;
  std::vector<std::vector<LocalId>> live_;
  std::vector<LoopExtent> extents_;

  PathState state_; ///< Of the instruction being run, whose cursor the recorder has.
  std::map<Place, PathState> waiting_;
  std::optional<PathState> returned_;
  int most_linked_calls_ = 0;
};

} // namespace

Exit walk(Recorder& recorder, const Invocation& invocation) {
  return Walker(recorder, invocation).run();
}

} // namespace handoff::unrolling
