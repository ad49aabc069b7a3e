#include "solver/search/passes/modular.h"

#include "solver/search/explore/in_parallel.h"
#include "solver/search/passes/view_parts.h"
#include "solver/search/passes/view_races.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

class ModularPass {
public:
  ModularPass(const Setup& setup, ViewSpace& space, std::deque<SolverCache>& solvers,
              const ExplorerHooks& hooks)
      : space_(space), hooks_(hooks), terms_(setup.terms), budget_(solvers.front().budget()),
        queues_(space.rules().bounds.calls + 1) {
    for (SolverCache& solver : solvers) workers_.emplace_back(setup, space, solver);
  }

  /// Views that need fewer calls go first, so that a time-out can say how many were covered. A
  /// write that is not committed leaves the count alone, so a queue can fill again.
  std::optional<std::vector<View>> run() {
    queues_.front().push_back({View{}});
    for (std::size_t finished = 0; finished < queues_.size();) {
      if (lowest_ > finished) {
        if (hooks_.on_layer) hooks_.on_layer(int(finished));
        ++finished;
      } else if (queues_[lowest_].empty()) {
        ++lowest_;
      } else if (views_.size() > hooks_.max_states || !work_off(queues_[lowest_])) {
        return std::nullopt;
      }
    }
    std::vector<View> views;
    views.reserve(views_.size());
    for (int shared = 0; shared < int(shared_.size()); ++shared)
      for (const int local : shared_[shared].locals)
        if (const View view = known(shared, local); !is_covered(view)) views.push_back(view);
    return views;
  }

  bool has_met_bound() const { return has_met_bound_; }

  /// If there are any, the pass has missed executions, and has stopped.
  std::set<Site> refuted_movers() const {
    Reached reached{.racy_sites = racy_sites_};
    for (const ViewWorker& worker : workers_) reached.merge(worker.stepper.reached());
    return reached.refuted_movers(terms_);
  }

private:
  struct Shared {
    std::vector<int> locals;
    std::vector<Change> changes;
    std::vector<int> calls_of_authors; ///< By change: the fewest.
    ViewRaces races;
  };

  /// To find where a view's own steps lead, or one of the changes of its shared part.
  struct Task {
    static constexpr int own_steps = -1;

    View view;
    int change = own_steps;
    int calls_of_author = 0;
  };

  struct ViewWorker {
    ViewWorker(const Setup& setup, const ViewSpace& space, SolverCache& solver)
        : stepper(setup, space.rules(), solver), parts(setup, space) {}

    Stepper stepper;
    ViewParts parts;
    State state;
    PackedView packed;
  };

  struct Successor {
    std::optional<View> view; ///< If its parts are known already; otherwise `packed` has them.
    bool is_change;
    PackedView packed;
  };

  struct Result {
    std::vector<Successor> successors;
    std::vector<ViewRaces::Access> accesses;
    bool is_proved = true;
  };

  /// The number of tasks that are taken at once does not depend on the number of jobs, so neither
  /// does the result.
  bool work_off(std::deque<Task>& queue) {
    constexpr std::ptrdiff_t most_tasks = 4096;
    constexpr std::size_t tasks_per_piece = 16;
    const auto end = queue.begin() + std::min(most_tasks, std::ssize(queue));
    std::vector<Task> tasks;
    std::copy_if(queue.begin(), end, std::back_inserter(tasks),
                 [&](Task task) { return !is_outdated(task); });
    queue.erase(queue.begin(), end);
    std::vector<Result> results(tasks.size());
    in_parallel(workers_.size(), (tasks.size() + tasks_per_piece - 1) / tasks_per_piece,
                [&](std::size_t job, std::size_t piece) {
                  budget_.poll();
                  for (std::size_t at = piece * tasks_per_piece;
                       at < std::min((piece + 1) * tasks_per_piece, tasks.size()); ++at)
                    perform(workers_[job], tasks[at], results[at]);
                });
    for (std::size_t at = 0; at < tasks.size(); ++at)
      if (!absorb(tasks[at], results[at])) return false;
    return space_.rules().movers == nullptr || refuted_movers().empty();
  }

  View known(int shared, int local) const {
    return {shared, local, views_.lookup({shared, local})};
  }

  /// Whether it has been queued again with fewer calls, or for a more general view.
  bool is_outdated(Task task) const {
    return known(task.view.shared, task.view.local).calls < task.view.calls ||
           is_covered(task.view) ||
           (task.change != Task::own_steps &&
            shared_[task.view.shared].calls_of_authors[task.change] < task.calls_of_author);
  }

  /// What its successors are counted from.
  View origin_of(Task task) const {
    if (task.change == Task::own_steps) return task.view;
    return after_change(task.view, shared_[task.view.shared].changes[task.change],
                        task.calls_of_author);
  }

  void perform(ViewWorker& worker, Task task, Result& result) const {
    const auto note = [&](bool is_split) {
      result.is_proved = is_split;
      if (!is_split) return false;
      const bool is_change = !worker.packed.shared.empty();
      Successor& successor = result.successors.emplace_back(
          Successor{space_.find(worker.packed, origin_of(task)), is_change});
      if (!successor.view || is_change) successor.packed = worker.packed;
      return true;
    };
    if (task.change != Task::own_steps) {
      const Change& change = shared_[task.view.shared].changes[task.change];
      worker.parts.for_each_after(task.view, change, worker.stepper, [&](State& next) {
        return note(worker.parts.split_after_change(next, task.view, change, worker.packed));
      });
      return;
    }
    worker.parts.compose(task.view, worker.state);
    worker.stepper.set_view(space_.published(task.view.shared));
    const Moves moves = worker.state.is_started && task.view.local == View::idle
                            ? Moves::new_calls
                            : Moves::of_threads;
    worker.stepper.for_each_successor(worker.state, moves, [&](State& next, const Step& step) {
      return note(step.result == Step::Result::moved &&
                  worker.parts.split_successor(next, step, task.view, worker.state, worker.packed));
    });
    if (task.view.shared != View::before_the_start)
      result.accesses = shared_[task.view.shared].races.news_in(worker.stepper.footprints(),
                                                                space_.flags(task.view.local));
    const Reached& reached = worker.stepper.reached();
    result.is_proved &= reached.runaway_loops.empty() && !reached.depth_cut;
  }

  bool absorb(Task task, const Result& result) {
    for (const ViewRaces::Access& access : result.accesses)
      shared_[task.view.shared].races.add(access, racy_sites_);
    if (!result.is_proved) return false;
    for (const auto& [found, is_change, packed] : result.successors) {
      const std::optional<View> to = found ? found : space_.add(packed, origin_of(task));
      if (!to) return false;
      if (to->shared >= int(shared_.size())) shared_.resize(to->shared + 1);
      if (is_change) add({to->shared, View::idle, to->calls});
      if (is_change && task.view.shared != View::before_the_start)
        add_change(task.view, {to->shared, packed.names, packed.last_writes,
                               space_.flags(task.view.local), packed.counts_call});
      add(*to);
    }
    return true;
  }

  void add_change(View author, const Change& change) {
    Shared& shared = shared_[author.shared];
    const std::size_t index = llvm::find(shared.changes, change) - shared.changes.begin();
    if (index == shared.changes.size()) {
      shared.changes.push_back(change);
      shared.calls_of_authors.push_back(INT_MAX);
    }
    if (shared.calls_of_authors[index] <= author.calls) return;
    shared.calls_of_authors[index] = author.calls;
    for (const int local : std::vector(shared.locals))
      endure(known(author.shared, local), int(index));
  }

  void endure(View view, int change) {
    const Shared& shared = shared_[view.shared];
    if (view.local == View::idle ||
        have_common_cell(shared.changes[change].flags, space_.flags(view.local)))
      return;
    const Task task{view, change, shared.calls_of_authors[change]};
    if (space_.is_untouched_by_changes(view.local))
      add(origin_of(task));
    else if (is_within_bound(origin_of(task)))
      enqueue(task);
  }

  void add(View view) {
    const auto found = views_.find({view.shared, view.local});
    const bool is_new = found == views_.end();
    if ((!is_new && found->second <= view.calls) || is_covered(view) || !is_within_bound(view))
      return;
    views_[{view.shared, view.local}] = view.calls;
    if (is_new) shared_[view.shared].locals.push_back(view.local);
    if (is_new && hooks_.states != nullptr) ++*hooks_.states;
    enqueue({view});
    for (int change = 0; change < int(shared_[view.shared].changes.size()); ++change)
      endure(view, change);
  }

  bool is_covered(View view) const {
    return llvm::any_of(space_.more_general(view.local), [&](int local) {
      const auto found = views_.find({view.shared, local});
      return found != views_.end() && found->second <= view.calls;
    });
  }

  bool is_within_bound(View view) {
    const bool is_within = space_.calls_needed(view) < int(queues_.size());
    has_met_bound_ |= !is_within;
    return is_within;
  }

  void enqueue(Task task) {
    const std::size_t calls = space_.calls_needed(origin_of(task));
    queues_[calls].push_back(task);
    lowest_ = std::min(lowest_, calls);
  }

  ViewSpace& space_;
  const ExplorerHooks& hooks_;
  const Terms& terms_;
  const Budget& budget_;
  std::deque<ViewWorker> workers_;
  std::vector<Shared> shared_;
  llvm::DenseMap<std::pair<int, int>, int> views_; ///< The calls of each.
  bool has_met_bound_ = false;
  std::set<Site> racy_sites_;
  std::vector<std::deque<Task>> queues_; ///< By the number of calls that the outcome needs.
  std::size_t lowest_ = 0;               ///< The queues before this one are empty.
};

} // namespace

std::optional<ClosedViews> close_views(const Setup& setup, const ViewRules& rules,
                                       std::deque<SolverCache>& solvers,
                                       const ExplorerHooks& hooks) {
  while (true) {
    auto space = std::make_unique<ViewSpace>(setup, rules);
    ModularPass pass(setup, *space, solvers, hooks);
    if (auto views = pass.run())
      return ClosedViews{std::move(space), std::move(*views), !pass.has_met_bound()};
    const std::set<Site> refuted = pass.refuted_movers();
    if (refuted.empty()) return std::nullopt;
    rules.movers->make_visible(refuted);
  }
}

std::vector<Unlinked> promising_fates(const Setup& setup, const ViewRules& rules,
                                      std::deque<SolverCache>& solvers,
                                      const ExplorerHooks& hooks) {
  constexpr int few_calls = 3;
  constexpr int more_calls = 6;
  const int bound = rules.calls;
  const auto count_views = [&](Unlinked unlinked, int calls) {
    const auto closed = close_views(
        setup, {rules.guess, std::min(calls, bound), unlinked, rules.movers}, solvers, hooks);
    return closed ? closed->views.size() : SIZE_MAX;
  };
  std::vector<Unlinked> fates = fates_of_unlinked_blocks(setup);
  llvm::erase_if(fates, [&](Unlinked fate) { return count_views(fate, few_calls) == SIZE_MAX; });
  // A view costs less where blocks are kept, but their names can tell many more views apart.
  if (fates.size() > 1 && bound > more_calls)
    if (const std::size_t kept = count_views(Unlinked::kept, more_calls);
        kept != SIZE_MAX && kept <= count_views(Unlinked::frozen, more_calls))
      std::ranges::reverse(fates);
  return fates;
}

} // namespace handoff::search
