#include "solver/search/passes/modular.h"

#include "solver/search/explore/in_parallel.h"
#include "solver/search/passes/view_parts.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

class ModularPass {
public:
  ModularPass(const Setup& setup, ViewSpace& space, std::deque<SolverCache>& solvers,
              const ExplorerHooks& hooks)
      : space_(space), hooks_(hooks), budget_(solvers.front().budget()),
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
      for (const int local : shared_[shared].locals) views.push_back({shared, local});
    return views;
  }

private:
  struct Shared {
    std::vector<int> locals;
    std::vector<Change> changes;
  };

  /// To find where a view's own steps lead, or one of the changes of its shared part.
  struct Task {
    static constexpr int own_steps = -1;

    View view;
    int change = own_steps;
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
    bool is_proved = true;
  };

  /// The number of tasks that are taken at once does not depend on the number of jobs, so neither
  /// does the result.
  bool work_off(std::deque<Task>& queue) {
    constexpr std::ptrdiff_t most_tasks = 4096;
    constexpr std::size_t tasks_per_piece = 16;
    const auto end = queue.begin() + std::min(most_tasks, std::ssize(queue));
    const std::vector<Task> tasks(queue.begin(), end);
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
    return true;
  }

  int shared_after(Task task) const {
    return task.change == Task::own_steps ? task.view.shared
                                          : shared_[task.view.shared].changes[task.change].to;
  }

  void perform(ViewWorker& worker, Task task, Result& result) const {
    const auto note = [&](bool is_split) {
      result.is_proved = is_split;
      if (!is_split) return false;
      const bool is_change = !worker.packed.shared.empty();
      Successor& successor = result.successors.emplace_back(
          Successor{space_.find(worker.packed, shared_after(task)), is_change});
      if (!successor.view)
        successor.packed = worker.packed;
      else if (is_change)
        successor.packed.names = worker.packed.names;
      return true;
    };
    if (task.change != Task::own_steps) {
      const Change& change = shared_[task.view.shared].changes[task.change];
      worker.parts.compose_after(task.view, change, worker.state);
      note(worker.parts.split_after_change(worker.state, change, worker.packed));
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
    const Reached& reached = worker.stepper.reached();
    result.is_proved &= reached.runaway_loops.empty() && !reached.depth_cut;
  }

  bool absorb(Task task, const Result& result) {
    return result.is_proved && llvm::all_of(result.successors, [&](const Successor& successor) {
             const std::optional<View> to =
                 successor.view ? successor.view : space_.add(successor.packed, shared_after(task));
             if (!to) return false;
             if (to->shared >= int(shared_.size())) {
               shared_.resize(to->shared + 1);
               add({to->shared, View::idle});
             }
             if (successor.is_change && task.view.shared != View::before_the_start)
               add_change(task.view.shared, {to->shared, successor.packed.names});
             add(*to);
             return true;
           });
  }

  void add_change(int shared, const Change& change) {
    std::vector<Change>& changes = shared_[shared].changes;
    if (llvm::is_contained(changes, change)) return;
    changes.push_back(change);
    for (const int local : std::vector(shared_[shared].locals))
      endure({shared, local}, int(changes.size()) - 1);
  }

  void endure(View view, int change) {
    const View after{shared_[view.shared].changes[change].to, view.local};
    if (view.local == View::idle) return;
    // Where names never change, neither does the local part.
    if (space_.unlinked() == Unlinked::kept)
      add(after);
    else
      enqueue({view, change}, space_.calls_needed(after));
  }

  void add(View view) {
    const std::size_t calls = space_.calls_needed(view);
    if (calls >= queues_.size() || !views_.insert({view.shared, view.local}).second) return;
    if (hooks_.states != nullptr) ++*hooks_.states;
    enqueue({view}, calls);
    shared_[view.shared].locals.push_back(view.local);
    for (int change = 0; change < int(shared_[view.shared].changes.size()); ++change)
      endure(view, change);
  }

  void enqueue(Task task, std::size_t calls) {
    if (calls >= queues_.size()) return;
    queues_[calls].push_back(task);
    lowest_ = std::min(lowest_, calls);
  }

  ViewSpace& space_;
  const ExplorerHooks& hooks_;
  const Budget& budget_;
  std::deque<ViewWorker> workers_;
  std::vector<Shared> shared_;
  llvm::DenseSet<std::pair<int, int>> views_;
  std::vector<std::deque<Task>> queues_; ///< By the number of calls that the outcome needs.
  std::size_t lowest_ = 0;               ///< The queues before this one are empty.
};

} // namespace

std::optional<std::vector<View>> close_views(const Setup& setup, ViewSpace& space,
                                             std::deque<SolverCache>& solvers,
                                             const ExplorerHooks& hooks) {
  return ModularPass(setup, space, solvers, hooks).run();
}

std::vector<Unlinked> promising_fates(const Setup& setup, const LinearizationGuess* guess,
                                      std::deque<SolverCache>& solvers,
                                      const ExplorerHooks& hooks) {
  constexpr int few_calls = 3;
  constexpr int more_calls = 6;
  const int bound = setup.problem.bounds.calls;
  const auto count_views = [&](Unlinked unlinked, int calls) {
    ViewSpace trial(setup, guess, std::min(calls, bound), unlinked);
    const auto views = close_views(setup, trial, solvers, hooks);
    return views ? views->size() : SIZE_MAX;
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
