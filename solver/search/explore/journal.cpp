#include "solver/search/explore/journal.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Where the history is at fault, these are the edges that make it so.
void add_edges(Schedule& schedule, const State& last, const CallRelation& edges) {
  auto calls = last.history;
  std::ranges::sort(calls, {}, &CallRecord::called_at);
  std::size_t call = 0;
  for (Move& move : schedule.moves) {
    if (move.kind != Move::Kind::call) continue;
    for (std::size_t earlier = 0; earlier < call; ++earlier)
      if ((edges[call] >> earlier & 1) != 0)
        move.synchronises_with.push_back(int(std::ranges::count_if(calls, [&](const auto& other) {
          return other.returned_at < calls[earlier].returned_at;
        })));
    std::vector<int>& returns = move.synchronises_with;
    std::ranges::sort(returns);
    returns.erase(std::unique(returns.begin(), returns.end()), returns.end());
    ++call;
  }
}

/// Under sequential consistency, the client may have synchronised each call with every return.
CallRelation real_time(const State& last) {
  const auto ranks = call_ranks(last);
  CallRelation edges(ranks.size());
  for (std::size_t later = 0; later < ranks.size(); ++later)
    for (std::size_t earlier = 0; earlier < ranks.size(); ++earlier)
      if (last.history[earlier].returned_at < last.history[later].called_at)
        edges[ranks[later]] |= CallSet{1} << ranks[earlier];
  return edges;
}

} // namespace

bool Journal::follow(Worker& worker, Turn turn) {
  worker.stepper.record_into(step_);
  std::uint32_t ordinal = 0;
  bool faults = false;
  worker.stepper.for_each_successor(State(state_), turn.moves, [&](State& next, const Step& step) {
    if (ordinal++ != turn.ordinal) return true;
    state_ = next;
    faults = step.result == Step::Result::violated;
    return false;
  });
  note_path_condition();
  add_step();
  if (!faults) normalise(worker);
  return !faults;
}

void Journal::note_path_condition() {
  for (const Term condition : state_.path_condition.as_conditions(terms_))
    conditions_.push_back(lasting(condition));
  for (const Binding& binding : state_.path_condition.bindings)
    bound_.insert(lasting(binding.variable));
}

void Journal::add_step() {
  const auto translate = [&](Term& term) { term = lasting(term); };
  // The search forgot these cells because their addresses could avoid all later ones.
  for (const Term address : step_.addresses) {
    whole_.addresses.push_back(lasting(address));
    for (const Term forgotten : forgotten_)
      conditions_.push_back(terms_.differ(whole_.addresses.back(), forgotten));
  }
  for_each_term(step_.initial_state, translate);
  for_each_term(step_.extra_state, translate);
  whole_.initial_state.append(step_.initial_state);
  whole_.extra_state.append(step_.extra_state);
  for (SymbolicMove& move : step_.moves) {
    std::ranges::for_each(move.values, translate);
    std::ranges::for_each(move.bound, translate);
    for_each_term(move.state, translate);
    whole_.moves.push_back(std::move(move));
  }
}

void Journal::normalise(Worker& worker) {
  Canonicalizer& canonicalizer = worker.canonicalizer;
  canonicalizer.run(state_, worker.canonical_rules);
  for (const Term address : canonicalizer.dropped()) forgotten_.push_back(lasting(address));
  std::map<std::uint32_t, Term> renamed;
  for (const Term variable : canonicalizer.order())
    renamed.emplace(std::uint32_t(renamed.size()), lasting(variable));
  names_ = std::move(renamed);
}

Term Journal::lasting(Term term) {
  return terms_.substitute(term, [&](Term leaf) {
    if (!leaf.is_variable()) return leaf;
    const auto [name, is_new] = names_.emplace(leaf.index(), leaf.with_index(next_name_));
    if (is_new) ++next_name_;
    return name->second;
  });
}

std::vector<Term> Journal::with_blocks_apart(std::vector<Term> conditions) const {
  constexpr Word spacing = Word{1} << 20;
  TermMap<Term> places;
  std::vector<Term> placed;
  for (const Term address : whole_.addresses) {
    if (!address.is_variable() || bound_.contains(address.with_offset(0))) continue;
    const Term place = terms_.word(Word(placed.size() + 1) * spacing);
    if (places.try_emplace(address.with_offset(0), place).second)
      placed.push_back(terms_.equal(address.with_offset(0), place));
  }
  for (Term& condition : conditions)
    condition = terms_.substitute(condition, [&](Term leaf) {
      const auto found = places.find(leaf);
      return found == places.end() ? leaf : found->second;
    });
  llvm::append_range(conditions, placed);
  return conditions;
}

std::optional<Schedule> Journal::solve(Smt& smt, std::span<const Term> more_conditions) {
  std::vector<Term> words;
  const auto list = [&](Term term) { words.push_back(term); };
  for_each_term(whole_.initial_state, list);
  for_each_term(whole_.extra_state, list);
  for (SymbolicMove& move : whole_.moves) {
    std::ranges::for_each(move.values, list);
    for_each_term(move.state, list);
  }
  std::vector<Term> conditions = conditions_;
  conditions.insert(conditions.end(), more_conditions.begin(), more_conditions.end());
  // With many cells, Z3 takes longer to pack the blocks closely than the search took.
  constexpr std::size_t max_packed_cells = 48;
  const bool is_solved = whole_.addresses.size() > max_packed_cells &&
                         smt.solve_small(with_blocks_apart(conditions), words);
  if (!is_solved && !smt.solve_small(conditions, words)) return std::nullopt;

  Schedule schedule{.initial_state = smt.state(whole_.initial_state),
                    .extra_state = smt.state(whole_.extra_state)};
  for (StaticId id = 0; id < StaticId(terms_.statics().size()); ++id)
    schedule.layout.push_back(smt.value(Term::address(id)));
  for (const SymbolicMove& move : whole_.moves) {
    Move& concrete = schedule.moves.emplace_back(
        Move{move.kind, move.thread, move.method, {}, smt.state(move.state)});
    concrete.lag = move.lag;
    concrete.synchronises_with = move.synchronises_with;
    for (const Term value : move.values) concrete.values.push_back(smt.value(value));
    for (const Term value : move.bound) concrete.bound.push_back(smt.value(value));
  }
  return schedule;
}

Schedule Journal::solve_or_fail(Smt& smt) {
  if (std::optional<Schedule> schedule = solve(smt)) return std::move(*schedule);
  throw Undecided(UnknownReason::internal, "the search's counterexample has no values");
}

void Journal::synchronise(Schedule& schedule, const CallRelation& edges) const {
  if (setup_.problem.memory_model != MemoryModel::sc)
    add_edges(schedule, state_, state_.weak ? edges : real_time(state_));
}

} // namespace handoff::search
