#include "solver/search/explorer.h"

#include <future>

namespace handoff::search {
namespace {

using End = Exploration::End;

/// How a state was first reached.
struct Origin {
  std::uint32_t parent;
  std::uint32_t ordinal;
};

constexpr std::uint32_t no_parent = UINT32_MAX;

struct Queued {
  int index; ///< In the layer's table.
  std::uint32_t origin;
  bool needs_explaining;
};

/// The states with one number of calls.
struct Layer {
  explicit Layer(Folding folding) : table(folding) {}
  StateTable table;
  std::vector<std::vector<Queued>> levels; ///< By number of moves.
};

struct Failure {
  End end;
  ViolationKind kind;
  int calls;
  std::uint32_t state;
  std::optional<std::uint32_t> ordinal; ///< Absent if the state itself is at fault.
};

/// What expanding a run of states gave.
struct Batch {
  struct Successor {
    std::size_t offset;
    Origin origin;
    bool has_new_call;
    bool needs_explaining;
  };
  std::vector<std::uint64_t> words;
  std::vector<Successor> successors;
  std::vector<Failure> failures;
  bool met_cut = false;
};

class Explorer {
public:
  Explorer(const Setup& setup, const PassRules& rules, std::deque<Oracle>& oracles,
           const ExplorerHooks& hooks)
      : hooks_(hooks), budget_(oracles.front().budget()), folding_(folding_of(setup.reductions)) {
    for (Oracle& oracle : oracles) workers_.emplace_back(setup, rules, oracle);
  }

  Exploration run() {
    Batch first;
    expand(workers_.front(), State{}, no_parent, first);
    absorb(first, 0);
    for (; !is_over() && !current_->levels.empty(); ++calls_) {
      for (std::size_t level = 0; level < current_->levels.size() && !is_over(); ++level)
        expand_level(level);
      if (is_over()) break;
      if (hooks_.on_layer && !met_cut_) hooks_.on_layer(calls_);
      current_ = std::exchange(next_, std::make_unique<Layer>(folding_));
    }
    return result();
  }

private:
  static constexpr std::size_t batch_size = 128;

  bool is_over() const {
    const bool has_runaway = std::ranges::any_of(workers_, [](const Worker& worker) {
      return !worker.stepper.coverage().runaway_loops.empty();
    });
    // A violation by a new call waits until no shorter one can turn up.
    return has_runaway || origins_.size() > hooks_.max_states ||
           (failure_ && (failure_->calls <= calls_ || failure_->end == End::unproved));
  }

  void expand_level(std::size_t level) {
    const std::vector<Queued> queue = std::move(current_->levels[level]);
    // Rounds keep the successors that wait to be stored few. Their size must not depend on the
    // number of threads, because storing one may cover a state that is still to be expanded.
    const std::size_t round_size = 32 * batch_size;
    for (std::size_t first = 0; first < queue.size() && !is_over(); first += round_size) {
      const auto round =
          std::span(queue).subspan(first, std::min(round_size, queue.size() - first));
      std::vector<Batch> batches((round.size() + batch_size - 1) / batch_size);
      std::atomic<std::size_t> taken = 0;
      const auto work = [&](Worker& worker) {
        for (std::size_t at = taken++; at < batches.size(); at = taken++) {
          const std::size_t start = at * batch_size;
          expand_all(worker, round.subspan(start, std::min(batch_size, round.size() - start)),
                     batches[at]);
        }
      };
      std::vector<std::future<void>> helpers;
      for (std::size_t at = 1; at < std::min(workers_.size(), batches.size()); ++at)
        helpers.push_back(std::async(std::launch::async, work, std::ref(workers_[at])));
      work(workers_.front());
      for (std::future<void>& helper : helpers) helper.get();
      for (const Batch& batch : batches) absorb(batch, level + 1);
    }
  }

  void expand_all(Worker& worker, std::span<const Queued> queue, Batch& batch) const {
    State state;
    for (const Queued& queued : queue) {
      if (current_->table.is_covered(queued.index)) continue;
      budget_.poll();
      worker.packer.unpack(current_->table[queued.index], state);
      if (worker.judge && queued.needs_explaining) {
        const Explanation explanation = worker.judge->judge(state);
        batch.met_cut = batch.met_cut || explanation == Explanation::cut;
        if (explanation == Explanation::refuted)
          return batch.failures.push_back(
              {End::violated, worker.judge->kind(), calls_, queued.origin});
      }
      if (hooks_.on_quiescent && state.threads.empty())
        hooks_.on_quiescent(state, [&] { return route_to(queued.origin); });
      if (!expand(worker, state, queued.origin, batch)) return;
    }
  }

  /// False if the pass is over.
  bool expand(Worker& worker, const State& state, std::uint32_t origin, Batch& batch) const {
    std::uint32_t ordinal = 0;
    bool goes_on = true;
    worker.stepper.for_each_successor(state, [&](State& next, const Step& step) {
      const std::uint32_t mine = ordinal++;
      const bool has_new_call = next.calls > calls_;
      if (step.result != Step::Result::moved) {
        const End end = step.result == Step::Result::violated ? End::violated : End::unproved;
        if (batch.failures.empty() || !has_new_call)
          batch.failures.push_back({end, step.kind, next.calls, origin, mine});
        goes_on = has_new_call;
        return goes_on;
      }
      worker.canonicalizer.run(next, worker.canonical_rules);
      const PackedState packed = worker.packer.pack(next);
      if ((has_new_call ? next_ : current_)->table.knows(packed)) return true;
      batch.successors.push_back(
          {batch.words.size(), {origin, mine}, has_new_call, step.needs_explaining});
      batch.words.insert(batch.words.end(), packed.words().begin(), packed.words().end());
      return true;
    });
    return goes_on;
  }

  void absorb(const Batch& batch, std::size_t level) {
    met_cut_ = met_cut_ || batch.met_cut;
    for (const Failure& failure : batch.failures)
      if (!failure_ || failure.calls < failure_->calls) failure_ = failure;
    for (const Batch::Successor& successor : batch.successors) {
      if (successor.has_new_call && failure_) continue;
      Layer& layer = successor.has_new_call ? *next_ : *current_;
      const int index = layer.table.insert(PackedState(&batch.words[successor.offset]));
      if (index < 0) continue;
      if (layer.levels.size() <= level) layer.levels.resize(level + 1);
      layer.levels[level].push_back(
          {index, std::uint32_t(origins_.size()), successor.needs_explaining});
      origins_.push_back(successor.origin);
      if (hooks_.states != nullptr) ++*hooks_.states;
    }
    if (origins_.size() >= INT32_MAX)
      throw Undecided(UnknownReason::limit, "the search has more than 2^31 states");
  }

  Route route_to(std::uint32_t state) const {
    Route route;
    for (; state != no_parent; state = origins_[state].parent)
      route.push_back(origins_[state].ordinal);
    std::ranges::reverse(route);
    return route;
  }

  Exploration result() const {
    Exploration exploration;
    for (const Worker& worker : workers_) exploration.coverage.merge(worker.stepper.coverage());
    if (failure_ && (failure_->calls <= calls_ || failure_->end == End::unproved)) {
      exploration.end = failure_->end;
      exploration.kind = failure_->kind;
      exploration.route = route_to(failure_->state);
      if (failure_->ordinal) exploration.route.push_back(*failure_->ordinal);
    } else if (origins_.size() > hooks_.max_states) {
      exploration.end = End::too_large;
    } else if (met_cut_) {
      exploration.end = End::specification_cut;
    }
    return exploration;
  }

  const ExplorerHooks& hooks_;
  const Budget& budget_;
  Folding folding_;
  std::deque<Worker> workers_;
  int calls_ = 0;
  std::unique_ptr<Layer> current_ = std::make_unique<Layer>(folding_);
  std::unique_ptr<Layer> next_ = std::make_unique<Layer>(folding_);
  std::deque<Origin> origins_;
  std::optional<Failure> failure_;
  bool met_cut_ = false;
};

} // namespace

Exploration explore(const Setup& setup, PassRules& rules, std::deque<Oracle>& oracles,
                    const ExplorerHooks& hooks) {
  rules.counted_loops.resize(setup.subject.loops);
  while (true) {
    Exploration exploration = Explorer(setup, rules, oracles, hooks).run();
    if (exploration.coverage.runaway_loops.empty() || exploration.end == End::violated)
      return exploration;
    for (const int loop : exploration.coverage.runaway_loops) rules.counted_loops[loop] = true;
  }
}

} // namespace handoff::search
