#include "solver/search/explore/concretize.h"

#include <map>

namespace handoff::search {
namespace {

/// The route so far, in lasting names.
class Journal {
public:
  explicit Journal(Terms& terms) : terms_(terms) {}

  void add_path_condition(const PathCondition& path_condition) {
    for (const Term condition : path_condition.as_conditions(terms_))
      conditions_.push_back(lasting(condition));
  }

  void add_step(Recording step) {
    const auto translate = [&](Term& term) { term = lasting(term); };
    // The search forgot these cells because their addresses could avoid all later ones.
    for (const Term address : step.addresses)
      for (const Term forgotten : forgotten_)
        conditions_.push_back(terms_.differ(lasting(address), forgotten));
    for_each_term(step.initial_state, translate);
    for_each_term(step.extra_state, translate);
    whole_.initial_state.append(step.initial_state);
    whole_.extra_state.append(step.extra_state);
    for (SymbolicMove& move : step.moves) {
      std::ranges::for_each(move.values, translate);
      std::ranges::for_each(move.bound, translate);
      for_each_term(move.state, translate);
      whole_.moves.push_back(std::move(move));
    }
  }

  void follow_renaming(const Canonicalizer& canonicalizer) {
    for (const Term address : canonicalizer.dropped()) forgotten_.push_back(lasting(address));
    std::map<std::uint32_t, Term> renamed;
    for (const Term variable : canonicalizer.order())
      renamed.emplace(std::uint32_t(renamed.size()), lasting(variable));
    names_ = std::move(renamed);
  }

  Schedule solve(Smt& smt) {
    std::vector<Term> words;
    const auto list = [&](Term term) { words.push_back(term); };
    for_each_term(whole_.initial_state, list);
    for_each_term(whole_.extra_state, list);
    for (SymbolicMove& move : whole_.moves) {
      std::ranges::for_each(move.values, list);
      for_each_term(move.state, list);
    }
    if (!smt.solve_small(conditions_, words))
      throw Undecided(UnknownReason::internal, "the search's counterexample has no values");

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

private:
  Term lasting(Term term) {
    return terms_.substitute(term, [&](Term leaf) {
      if (!leaf.is_variable()) return leaf;
      const auto [name, is_new] = names_.emplace(leaf.index(), leaf.with_index(next_name_));
      if (is_new) ++next_name_;
      return name->second;
    });
  }

  Terms& terms_;
  std::map<std::uint32_t, Term> names_;
  /// Far above the variables that a quantifier in the facts may bind.
  std::uint32_t next_name_ = Term::max_variables / 2;
  std::vector<Term> conditions_;
  std::vector<Term> forgotten_;
  Recording whole_;
};

/// Where the history is at fault, these are the edges that make it so.
void synchronise(Schedule& schedule, const State& last, const CallRelation& edges) {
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

Schedule concretize(const Setup& setup, const PassRules& rules, SolverCache& solver,
                    const Route& route) {
  Worker worker(setup, rules, solver);
  Recording recording;
  worker.stepper.record_into(recording);
  Journal journal(setup.terms);
  State state;
  bool ends_in_fault = false;
  for (const Turn turn : route) {
    std::uint32_t ordinal = 0;
    worker.stepper.for_each_successor(State(state), turn.moves, [&](State& next, const Step& step) {
      if (ordinal++ != turn.ordinal) return true;
      state = next;
      ends_in_fault = step.result == Step::Result::violated;
      return false;
    });
    journal.add_path_condition(state.path_condition);
    journal.add_step(recording);
    if (ends_in_fault) break;
    worker.canonicalizer.run(state, worker.canonical_rules);
    journal.follow_renaming(worker.canonicalizer);
  }
  if (!worker.histories || ends_in_fault) return journal.solve(solver.smt());
  const CallRelation edges = worker.histories->narrow_to_refutation(state);
  journal.add_path_condition(state.path_condition);
  Schedule schedule = journal.solve(solver.smt());
  if (setup.problem.memory_model != MemoryModel::sc)
    synchronise(schedule, state, state.weak ? edges : real_time(state));
  return schedule;
}

} // namespace handoff::search
