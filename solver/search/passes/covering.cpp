// Each part in which a member may differ is tested and then copied into the state. At the end the
// two must be equal, so a part that nobody has argued about is compared in full.
#include "solver/search/passes/covering.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Renaming one to one changes no meaning. The variables that the hint drops get new numbers.
bool rename_variables(Terms& terms, State& state, const Renaming& renaming, std::uint32_t unused) {
  PathCondition& condition = state.path_condition;
  if (renaming.numbers.size() != condition.variables) return false;
  llvm::SmallVector<bool, 512> is_taken(unused);
  for (const std::uint32_t number : renaming.numbers)
    if (number != Renaming::dropped && (number >= unused || std::exchange(is_taken[number], true)))
      return false;

  if (!condition.bindings.empty())
    for_each_term(state, [&](Term& term) { term = condition.resolve(terms, term); });
  condition.bindings.clear();
  renumber(terms, state, [&](std::uint32_t number) {
    return renaming.numbers[number] == Renaming::dropped ? unused + number
                                                         : renaming.numbers[number];
  });
  condition.normalise();
  return true;
}

/// The names must go to the names. rename_variables() has seen that no two go to the same.
bool move_named_threads(const PassRules& rules, State& state, const Renaming& renaming) {
  if (!rules.scalarset) return true;
  const std::size_t threads = rules.scalarset->threads();
  if (renaming.numbers.size() < threads ||
      llvm::any_of(std::span(renaming.numbers).first(threads),
                   [&](std::uint32_t number) { return number >= threads; }))
    return false;
  rules.scalarset->move_threads(state, renaming.numbers);
  return true;
}

bool reorder_threads(State& state, const Renaming& renaming) {
  auto& threads = state.threads;
  if (renaming.thread_ids.size() != threads.size()) return false;
  for (std::size_t place = 0; place < threads.size(); ++place) {
    auto* found = std::ranges::find(threads.begin() + place, threads.end(),
                                    renaming.thread_ids[place], &Thread::id);
    if (found == threads.end()) return false;
    if (found != &threads[place]) std::swap(*found, threads[place]);
  }
  return true;
}

/// Takes the cells of `part` out of `cells`; false if one is not there.
bool take_out(Cells& cells, const Cells& part) {
  auto* rest = cells.begin();
  for (const CellTerm& cell : part) {
    auto* found = std::find(rest, cells.end(), cell);
    if (found == cells.end()) return false;
    std::swap(*found, *rest++);
  }
  cells.erase(cells.begin(), rest);
  return true;
}

bool has_same_items(CollectionKind kind, const TermList& left, const TermList& right) {
  if (left == right) return true;
  if (left.size() != right.size() || kind == CollectionKind::sequence) return false;
  return keys_not_in(kind, left, right).empty();
}

/// Makes `store` equal to `member`, if that has only less memory, and leaves the cells that it
/// lacks in `frame`. By locality, code that is safe without them does the same with them.
bool shrink_to(const Store& member, const Program& program, Store& store, Cells& frame) {
  const auto was_owned = [&](Term address) { return llvm::is_contained(store.former, address); };
  if (!take_out(store.cells, member.cells) || !llvm::all_of(member.former, was_owned) ||
      store.collections.size() != member.collections.size())
    return false;
  for (std::size_t index = 0; index < store.collections.size(); ++index)
    if (!has_same_items(program.component.collections[index].kind, member.collections[index],
                        store.collections[index]))
      return false;
  frame = store.cells;
  store.cells = member.cells;
  store.former = member.former;
  store.collections = member.collections;
  return store == member;
}

/// A specification must also be able to gain memory. A cell that it has and the proof forgets is
/// never in the way only if the library keeps as much of it from the client for ever, and the
/// specification does not allocate; or if it never gains any.
bool can_forget(const CellTerm& cell, const Setup& setup, const Cells& library_frame) {
  if (setup.specification->allocates) return false;
  return !setup.transfers || llvm::any_of(library_frame, [&](const CellTerm& held) {
    return held.address == cell.address &&
           (held.share.is_whole() || (cell.share <= held.share && held.value == cell.value));
  });
}

/// Each run of the specification that the member keeps must be one of the state's.
bool match_runs(const Setup& setup, const State& member, State& state, const Cells& library_frame) {
  const auto shrinks = [&](std::size_t own, Store& store) {
    Cells frame;
    return shrink_to(member.specifications[own], *setup.specification, store, frame) &&
           llvm::all_of(
               frame, [&](const CellTerm& cell) { return can_forget(cell, setup, library_frame); });
  };
  const std::size_t runs = state.specifications.size();
  if (member.specifications.size() != runs) return false;
  if (runs <= 1) return runs == 0 || shrinks(0, state.specifications.front());

  for (std::size_t own = 0; own < runs; ++own) {
    const auto is_this_run = [&](std::size_t run) {
      for (std::size_t thread = 0; thread < state.threads.size(); ++thread)
        if (member.threads[thread].results[own] != state.threads[thread].results[run]) return false;
      Store store = state.specifications[run];
      return shrinks(own, store);
    };
    std::size_t run = 0;
    while (run < runs && !is_this_run(run)) ++run;
    if (run == runs) return false;
  }
  state.specifications = member.specifications;
  for (std::size_t thread = 0; thread < state.threads.size(); ++thread)
    state.threads[thread].results = member.threads[thread].results;
  return true;
}

/// A loop that is not counted has no bound, so its count of repeats means nothing.
void ignore_uncounted_repeats(const Code& code, const PassRules& rules, const Thread& member,
                              Thread& thread) {
  for (std::size_t loop = 0; loop < std::min(thread.repeats.size(), member.repeats.size()); ++loop)
    if (!rules.counted_loops[code.first_loop + loop]) thread.repeats[loop] = member.repeats[loop];
}

} // namespace

bool covers(const Setup& setup, const PassRules& rules, const State& member, State& state,
            const Renaming& renaming) {
  if (member.threads.size() != state.threads.size() || member.calls > state.calls ||
      !rename_variables(setup.terms, state, renaming,
                        member.path_condition.variables + state.path_condition.variables) ||
      !move_named_threads(rules, state, renaming) || !reorder_threads(state, renaming) ||
      !implies(state.path_condition, member.path_condition))
    return false;
  state.calls = member.calls;
  state.path_condition = member.path_condition;

  Cells frame;
  if (!shrink_to(member.store, setup.subject, state.store, frame) ||
      !match_runs(setup, member, state, frame) || !take_out(state.extra, member.extra) ||
      !state.extra.empty())
    return false;
  state.extra = member.extra;
  state.dead_cells = member.dead_cells;

  for (std::size_t index = 0; index < state.threads.size(); ++index) {
    Thread& thread = state.threads[index];
    if (rules.guess != nullptr && rules.guess->effect != LinearizationGuess::Effect::any_time &&
        !thread.is_committed && llvm::all_of(member.threads[index].results, [&](Term result) {
          return llvm::is_contained(thread.results, result);
        }))
      thread.results = member.threads[index].results;
    if (setup.reductions.symmetry) thread.id = member.threads[index].id;
    ignore_uncounted_repeats(setup.subject.routines[thread.routine], rules, member.threads[index],
                             thread);
  }
  return state == member;
}

bool implies(const PathCondition& known, const PathCondition& claimed) {
  const auto is_known = [&](const Disequality& claim) {
    return llvm::any_of(known.disequalities, [&](const Disequality& it) {
      return it.variable == claim.variable && it.other == claim.other && it.low <= claim.low &&
             claim.high <= it.high;
    });
  };
  const auto is_in_range = [&](const ValidRange& claim) {
    const ValidRange* range = known.range_of(claim.variable);
    return range != nullptr && range->low <= claim.low && claim.high <= range->high;
  };
  return claimed.bindings.empty() && llvm::all_of(claimed.disequalities, is_known) &&
         llvm::all_of(claimed.valid_ranges, is_in_range) &&
         llvm::all_of(claimed.literals,
                      [&](Term literal) { return llvm::is_contained(known.literals, literal); });
}

bool has_only_variables(State& state, llvm::function_ref<bool(std::uint32_t number)> is_allowed) {
  bool are_allowed = true;
  const auto test = [&](Term term) {
    for_each_variable(term, [&](Term variable) { are_allowed &= is_allowed(variable.index()); });
  };
  for_each_term(state, test);
  for_each_term(state.path_condition, test);
  return are_allowed;
}

} // namespace handoff::search
