#include "solver/search/explore/explorer.h"

#include "solver/search/explore/in_parallel.h"

namespace handoff::search {
namespace {

using End = Exploration::End;

/// How a state was first reached.
struct Origin {
  std::uint32_t parent;
  Turn turn;
};

constexpr std::uint32_t no_parent = UINT32_MAX;

struct Queued {
  int index; ///< In the layer's table.
  std::uint32_t origin;
  bool needs_history_check;
  bool has_idle_thread;
};

/// The states with one number of calls.
struct Layer {
  std::shared_ptr<StateTable> table;      ///< The layers of a pass may all have the same.
  std::deque<std::vector<Queued>> levels; ///< By number of moves.
};

struct Failure {
  End end;
  ViolationKind kind;
  std::uint32_t state;
  std::optional<Turn> turn; ///< Absent if the state itself is at fault.
};

/// What expanding a run of states gave.
struct Batch {
  struct Successor {
    std::size_t offset;
    Origin origin;
    bool needs_history_check;
    bool has_idle_thread;
  };
  std::vector<std::uint64_t> words;
  std::vector<Successor> successors;
  std::optional<Failure> failure;
  bool met_cut = false;
};

bool has_forgotten_too_much(const PassRules& rules, const Reached& reached) {
  return rules.weak && reached.census.has_conflict_beyond(rules.weak->census);
}

bool has_used_dead_cell(const PassRules& rules, const Reached& reached) {
  return rules.dead_cells != nullptr && rules.dead_cells->forgets() &&
         reached.dead_cells.used.any();
}

class Explorer {
public:
  Explorer(const Setup& setup, const PassRules& rules, std::deque<SolverCache>& solvers,
           const ExplorerHooks& hooks)
      : rules_(rules), bounds_(rules.bounds),
        has_one_table_(rules.saturates || rules.guess != nullptr), hooks_(hooks),
        budget_(solvers.front().budget()), terms_(setup.terms), caching_(setup.reductions.caching),
        is_symmetric_(setup.reductions.symmetry) {
    for (SolverCache& solver : solvers) workers_.emplace_back(setup, rules, solver);
  }

  Exploration run() {
    Batch first;
    expand(workers_.front(), State{}, no_parent, Moves::of_threads, first);
    absorb(first, 0);
    int calls = 0;
    for (; !is_over() && !filling_.levels.empty(); ++calls) {
      expand_layer(filling_, Moves::of_threads);
      if (is_over()) break;
      // Progress is not shown up to a loop bound.
      const bool is_cut = met_cut_ || (rules_.progress && !reached().cut_loops.empty());
      if (hooks_.on_layer && !is_cut) hooks_.on_layer(calls);
      filling_.table->protect();
      const Layer finished = std::exchange(
          filling_, {has_one_table_ ? filling_.table : std::make_shared<StateTable>(caching_)});
      if (calls < bounds_.calls) expand_layer(finished, Moves::new_calls);
    }
    Exploration exploration = result();
    // The calls of the last layer led to no new state; or there was always room for another call,
    // and for one to race with it. A round of lazy reads at the bound has no second call.
    exploration.generality = {
        .any_calls = rules_.saturates && calls + int(rules_.reads_lazily) <= bounds_.calls,
        .any_threads = is_symmetric_ &&
                       exploration.reached.most_pending + (rules_.movers != nullptr ? 2 : 1) <=
                           bounds_.threads};
    return exploration;
  }

private:
  static constexpr std::size_t batch_size = 16;
  /// Rounds keep the successors that wait to be stored few. Their size must not depend on the
  /// number of threads, because storing one may cover a state that is still to be expanded.
  static constexpr std::size_t round_size = 128 * batch_size;

  bool is_over() const {
    const bool must_restart = std::ranges::any_of(workers_, [&](const Worker& worker) {
      const Reached& reached = worker.stepper.reached();
      return !reached.runaway_loops.empty() || !reached.scalarset.is_empty() ||
             has_used_dead_cell(rules_, reached) || has_forgotten_too_much(rules_, reached);
    });
    return failure_ || must_restart || has_refuted_mover_ || origins_.size() > hooks_.max_states;
  }

  void expand_layer(const Layer& layer, Moves moves) {
    for (std::size_t level = 0; level < layer.levels.size(); ++level) {
      std::span<const Queued> rest = layer.levels[level];
      while (!rest.empty() && !is_over()) {
        const std::size_t count = std::min(round_size, rest.size());
        for (const Batch& batch : expand_round(layer, rest.first(count), moves))
          absorb(batch, level + 1);
        has_refuted_mover_ = rules_.movers != nullptr && !reached().refuted_movers(terms_).empty();

        rest = rest.subspan(count);
      }
    }
  }

  std::vector<Batch> expand_round(const Layer& layer, std::span<const Queued> round, Moves moves) {
    std::vector<Batch> batches((round.size() + batch_size - 1) / batch_size);
    in_parallel(workers_.size(), batches.size(), [&](std::size_t job, std::size_t at) {
      State state;
      const auto rest = round.subspan(at * batch_size);
      for (const Queued& queued : rest.first(std::min(batch_size, rest.size())))
        if (!batches[at].failure) visit(workers_[job], layer, queued, moves, state, batches[at]);
    });
    return batches;
  }

  void visit(Worker& worker, const Layer& layer, const Queued& queued, Moves moves, State& state,
             Batch& batch) const {
    if (layer.table->is_covered(queued.index)) return;
    if (moves == Moves::new_calls && !queued.has_idle_thread) return;
    budget_.poll();
    worker.packer.unpack((*layer.table)[queued.index], state);
    if (moves == Moves::of_threads && worker.histories && queued.needs_history_check) {
      const HistoryVerdict verdict = worker.histories->check(state);
      batch.met_cut = batch.met_cut || verdict == HistoryVerdict::cut;
      if (verdict == HistoryVerdict::refuted) {
        batch.failure = {End::violated, worker.histories->kind(), queued.origin};
        return;
      }
    }
    if (moves == Moves::of_threads && hooks_.on_state)
      hooks_.on_state(state, [&] { return route_to(queued.origin); });
    expand(worker, state, queued.origin, moves, batch);
  }

  void expand(Worker& worker, const State& state, std::uint32_t origin, Moves moves,
              Batch& batch) const {
    std::uint32_t ordinal = 0;
    worker.stepper.for_each_successor(state, moves, [&](State& next, const Step& step) {
      const Turn turn{moves, ordinal++};
      if (step.result != Step::Result::moved) {
        const End end = step.result == Step::Result::violated ? End::violated : End::unproved;
        batch.failure = {end, step.kind, origin, turn};
        return false;
      }
      worker.canonicalizer.run(next, worker.canonical_rules);
      if (const auto kind = worker.judge ? worker.judge->check(next, step) : std::nullopt) {
        batch.failure = {End::violated, *kind, origin, turn};
        return false;
      }
      const PackedState packed = worker.packer.pack(next);
      if (filling_.table->knows(packed)) return true;
      batch.successors.push_back({batch.words.size(),
                                  {origin, turn},
                                  step.needs_history_check,
                                  int(next.threads.size()) < bounds_.threads});
      batch.words.insert(batch.words.end(), packed.words().begin(), packed.words().end());
      return true;
    });
  }

  void absorb(const Batch& batch, std::size_t level) {
    met_cut_ = met_cut_ || batch.met_cut;
    if (!failure_) failure_ = batch.failure;
    for (const Batch::Successor& successor : batch.successors)
      filling_.table->prefetch(PackedState(&batch.words[successor.offset]));
    for (const Batch::Successor& successor : batch.successors) {
      const int index = filling_.table->insert(PackedState(&batch.words[successor.offset]));
      if (index < 0) continue;
      if (filling_.levels.size() <= level) filling_.levels.resize(level + 1);
      filling_.levels[level].push_back({index, std::uint32_t(origins_.size()),
                                        successor.needs_history_check, successor.has_idle_thread});
      origins_.push_back(successor.origin);
      if (hooks_.states != nullptr) ++*hooks_.states;
    }
    if (origins_.size() >= INT32_MAX)
      throw Undecided(UnknownReason::limit, "the search has more than 2^31 states");
  }

  Route route_to(std::uint32_t state) const {
    Route route;
    for (; state != no_parent; state = origins_[state].parent)
      route.push_back(origins_[state].turn);
    std::ranges::reverse(route);
    return route;
  }

  Reached reached() const {
    Reached all;
    for (const Worker& worker : workers_) {
      all.merge(worker.stepper.reached());
      if (worker.judge) all.cut_loops.merge(worker.judge->cut_loops());
    }
    return all;
  }

  Exploration result() const {
    Exploration exploration{.reached = reached()};
    if (has_one_table_) exploration.states = filling_.table;
    if (failure_) {
      exploration.end = failure_->end;
      exploration.kind = failure_->kind;
      exploration.route = route_to(failure_->state);
      if (failure_->turn) exploration.route.push_back(*failure_->turn);
    } else if (origins_.size() > hooks_.max_states) {
      exploration.end = End::too_large;
    } else if (met_cut_) {
      exploration.end = End::specification_cut;
    }
    return exploration;
  }

  const PassRules& rules_;
  const Bounds bounds_;
  const bool has_one_table_;
  const ExplorerHooks& hooks_;
  const Budget& budget_;
  const Terms& terms_;
  Caching caching_;
  bool is_symmetric_;
  std::deque<Worker> workers_;
  Layer filling_{std::make_shared<StateTable>(caching_)}; ///< Where successors go.
  std::deque<Origin> origins_;
  std::optional<Failure> failure_;
  bool met_cut_ = false;
  bool has_refuted_mover_ = false;
};

/// Gives whether the pass has to start again. A counterexample needs the numbers of its threads,
/// and any failure may come of numbers that were forgotten.
bool revise_scalarset(std::optional<Scalarset>& scalarset, const Exploration& exploration,
                      bool only_proves) {
  const Scalarset::News& news = exploration.reached.scalarset;
  const bool has_failed = exploration.end != End::passed && exploration.end != End::too_large;
  if (!scalarset->add(news) ||
      (news.is_empty() && has_failed && (!only_proves || scalarset->uses_numbers())))
    scalarset.reset();
  return !scalarset || !news.is_empty();
}

} // namespace

Exploration explore(const Setup& setup, PassRules& rules, std::deque<SolverCache>& solvers,
                    const ExplorerHooks& hooks) {
  rules.counted_loops.resize(setup.subject.loops);
  while (true) {
    Exploration exploration = Explorer(setup, rules, solvers, hooks).run();
    // Whatever else it has found may come of a value that the cell never had.
    if (has_used_dead_cell(rules, exploration.reached)) {
      rules.dead_cells->learn(exploration.reached.dead_cells);
      continue;
    }
    if (rules.scalarset && revise_scalarset(rules.scalarset, exploration, rules.guess != nullptr))
      continue;
    // Whatever moves, each execution that the pass visits is real.
    if (const std::set<Site> refuted = exploration.reached.refuted_movers(setup.terms);
        !refuted.empty() && exploration.end != End::violated) {
      rules.movers->make_visible(refuted);
      continue;
    }
    if (has_forgotten_too_much(rules, exploration.reached))
      rules.weak->census.merge(exploration.reached.census);
    else if (exploration.reached.runaway_loops.empty() || exploration.end == End::violated)
      return exploration;
    for (const int loop : exploration.reached.runaway_loops) {
      if (rules.reads_lazily && rules.stored_loops.insert(loop).second) continue;
      // With numbers for names, it may come back to a state that has been seen.
      if (std::exchange(rules.scalarset, std::nullopt)) break;
      rules.stored_loops.erase(loop);
      rules.counted_loops[loop] = true;
    }
  }
}

} // namespace handoff::search
