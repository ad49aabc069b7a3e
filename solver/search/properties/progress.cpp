#include "solver/search/properties/progress.h"

#include "solver/search/explore/journal.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

class ProgressJudge final : public Judge {
public:
  ProgressJudge(const Setup& setup, const PassRules& rules, SolverCache& solver, Endlessness sought)
      : setup_(setup), solver_(solver), sought_(sought), tail_(setup, rules, solver, sought) {
    if (rules.keeps_history) histories_.emplace(setup, solver);
  }

  std::optional<ViolationKind> check(const State& state, const Step& step) override {
    if (!step.may_recur || !tail_.may_recur(state)) return std::nullopt;
    root_ = state;
    enter_tail(root_);
    if (setup_.reductions.symmetry) {
      for (int id = 0; Thread & thread : root_.threads) thread.id = ++id;
      for (CallRecord& call : root_.history) call.thread = 0;
    }
    tail_.worker().canonicalizer.run(root_, tail_.worker().canonical_rules);
    if (!find_lasso(root_)) return std::nullopt;
    return sought_ == Endlessness::no_return ? ViolationKind::not_lock_free : ViolationKind::hang;
  }

  Schedule explain(Journal& journal) override {
    enter_tail(journal.state());
    journal.normalise(tail_.worker());
    const std::optional<TailGraph::Lasso> lasso = find_lasso(journal.state());
    if (!lasso) throw Undecided(UnknownReason::internal, "the search has lost its cycle");
    follow(journal, lasso->stem);
    std::erase_if(journal.moves(),
                  [](const SymbolicMove& move) { return move.kind == Move::Kind::wait; });

    CallRelation edges;
    std::optional<Schedule> schedule;
    for (int rounds = 1; !schedule; ++rounds) {
      Journal whole = journal;
      schedule = close_cycle(whole, lasso->cycle, rounds, edges);
    }
    schedule->cycle_start = journal.moves().size();
    journal.state().weak = calls_;
    if (histories_) journal.synchronise(*schedule, edges);
    return std::move(*schedule);
  }

  std::set<SourcePos> cut_loops() const override { return tail_.reached().cut_loops; }

private:
  /// Values may need several rounds to come back. After so many, only `new` is expected to differ.
  static constexpr int most_rounds = 6;

  void enter_tail(State& state) {
    calls_.reset();
    if (histories_ && state.weak) {
      calls_ = WeakState{.calls = state.weak->calls, .graph = state.weak->graph};
      // Whether a cycle counts depends on these, which the states of the tail do not hold.
      tail_.clear();
    }
    TailGraph::enter(state);
  }

  /// A cycle makes no returns and learns nothing about the history, so any of its states will do.
  std::optional<TailGraph::Lasso> find_lasso(const State& root) {
    return tail_.find_lasso(root, [&](State& state) {
      if (!histories_) return true;
      state.weak = calls_;
      const HistoryVerdict verdict = histories_->check(state);
      if (verdict == HistoryVerdict::cut)
        throw Undecided(UnknownReason::specification_cut,
                        "calls wait for ever, and the bounds on the specification's loops and "
                        "predicates hide whether its calls could; raise `unroll` or `depth`");
      return verdict == HistoryVerdict::refuted;
    });
  }

  void follow(Journal& journal, std::span<const TailGraph::Edge> edges) {
    for (const TailGraph::Edge& edge : edges) {
      // The successors were numbered with the counts of repeats that the table has.
      tail_.load(edge.from, root_);
      for (auto [thread, stored] : llvm::zip(journal.state().threads, root_.threads))
        thread.repeats = stored.repeats;
      journal.follow(tail_.worker(), {Moves::of_threads, edge.ordinal});
    }
  }

  static TermList terms_of(Journal& journal) {
    TermList terms;
    for_each_term(journal.state(), [&](Term term) { terms.push_back(journal.lasting(term)); });
    return terms;
  }

  /// The states are equal up to names. This asks for values with which they are equal outright.
  std::optional<Schedule> close_cycle(Journal& journal, std::span<const TailGraph::Edge> cycle,
                                      int rounds, CallRelation& edges) {
    const bool is_last_try = rounds > most_rounds;
    const TermList before = terms_of(journal);
    const auto start = std::ptrdiff_t(journal.moves().size());
    for (int round = 0; round < (is_last_try ? 1 : rounds); ++round) follow(journal, cycle);
    for (const TailGraph::Edge& edge : cycle)
      if (const int id = journal.state().threads[edge.thread].id;
          std::none_of(journal.moves().begin() + start, journal.moves().end(),
                       [&](const SymbolicMove& move) { return move.thread == id; }))
        journal.moves().push_back({Move::Kind::wait, id});

    Terms& terms = setup_.terms;
    std::vector<Term> conditions;
    if (is_last_try) {
      // Replay compares up to the addresses of blocks, so no number should look like one.
      for (const Term address : journal.addresses())
        conditions.push_back(terms.less(terms.word(Word{1} << 20), address));
    } else {
      const TermList after = terms_of(journal);
      for (const auto [early, late] : llvm::zip(before, after))
        conditions.push_back(terms.equal(early, late));
    }
    if (histories_) {
      journal.state().weak = calls_;
      edges = histories_->narrow_to_refutation(journal.state());
      journal.note_path_condition();
    }
    std::optional<Schedule> schedule = journal.solve(solver_.smt(), conditions);
    return schedule || !is_last_try ? schedule : journal.solve_or_fail(solver_.smt());
  }

  const Setup& setup_;
  SolverCache& solver_;
  Endlessness sought_;
  TailGraph tail_;
  std::optional<HistoryCache> histories_;
  std::optional<WeakState>
      calls_; ///< What the history needs of the views at the start of the tail.
  State root_;
};

} // namespace

std::unique_ptr<Judge> make_progress_judge(const Setup& setup, const PassRules& rules,
                                           SolverCache& solver, Endlessness sought) {
  return std::make_unique<ProgressJudge>(setup, rules, solver, sought);
}

} // namespace handoff::search
