#include "solver/search/passes/modular.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

class ModularPass {
public:
  ModularPass(const Setup& setup, ViewSpace& space, SolverCache& solver, const ExplorerHooks& hooks)
      : space_(space), hooks_(hooks), budget_(solver.budget()),
        stepper_(setup, space.rules(), solver), queues_(space.rules().bounds.calls + 1) {}

  /// Views that need fewer calls go first, so that a time-out can say how many were covered. A
  /// write that is not committed leaves the count alone, so a queue can fill again.
  std::optional<std::vector<View>> run() {
    if (!expand(View{})) return std::nullopt;
    for (std::size_t finished = 0; finished < queues_.size();) {
      if (lowest_ > finished) {
        if (hooks_.on_layer) hooks_.on_layer(int(finished));
        ++finished;
      } else if (queues_[lowest_].empty()) {
        ++lowest_;
      } else {
        const View view = queues_[lowest_].front();
        queues_[lowest_].pop_front();
        if (views_.size() > hooks_.max_states || !visit(view)) return std::nullopt;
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
    std::vector<int> locals; ///< Of the views of it that have been visited.
    llvm::SmallVector<int, 4> successors;
  };

  bool visit(View view) {
    budget_.poll();
    shared_[view.shared].locals.push_back(view.local);
    for (const int successor : shared_[view.shared].successors) add({successor, view.local});

    space_.unpack_shared(view.shared, state_);
    space_.unpack_local(view.local, local_);
    published_ = state_.path_condition.variables;
    state_.path_condition = local_.path_condition;
    state_.threads = local_.threads;
    state_.store.cells.append(local_.store.cells);
    return expand(view);
  }

  /// `state_` must be this view, put together.
  bool expand(View view) {
    std::uint32_t& variables = state_.path_condition.variables;
    variables = std::max(variables, first_local_variable);
    stepper_.set_view(published_);
    bool is_proved = true;
    const Moves moves =
        state_.is_started && view.local == View::idle ? Moves::new_calls : Moves::of_threads;
    stepper_.for_each_successor(state_, moves, [&](State& next, const Step& step) {
      const std::optional<View> to = step.result == Step::Result::moved
                                         ? space_.abstract(next, step, view, published_)
                                         : std::nullopt;
      if (to) note_step(view, *to);
      return is_proved = to.has_value();
    });
    const Reached& reached = stepper_.reached();
    return is_proved && reached.runaway_loops.empty() && !reached.depth_cut;
  }

  void note_step(View from, View to) {
    if (to.shared >= int(shared_.size())) {
      shared_.resize(to.shared + 1);
      add({to.shared, View::idle});
    }
    if (from.shared != View::before_the_start && from.shared != to.shared)
      interfere(from.shared, to.shared);
    add(to);
  }

  void interfere(int from, int to) {
    if (llvm::is_contained(shared_[from].successors, to)) return;
    shared_[from].successors.push_back(to);
    for (const int local : shared_[from].locals) add({to, local});
  }

  void add(View view) {
    const std::size_t calls = space_.calls_needed(view);
    if (calls >= queues_.size() || !views_.insert({view.shared, view.local}).second) return;
    queues_[calls].push_back(view);
    lowest_ = std::min(lowest_, calls);
    if (hooks_.states != nullptr) ++*hooks_.states;
  }

  ViewSpace& space_;
  const ExplorerHooks& hooks_;
  const Budget& budget_;
  Stepper stepper_;
  std::vector<Shared> shared_;
  llvm::DenseSet<std::pair<int, int>> views_;
  std::vector<std::deque<View>> queues_; ///< By the number of calls that a view needs.
  std::size_t lowest_ = 0;               ///< The queues before this one are empty.
  std::uint32_t published_ = 0;
  State state_;
  State local_;
};

} // namespace

std::optional<std::vector<View>> close_views(const Setup& setup, ViewSpace& space,
                                             SolverCache& solver, const ExplorerHooks& hooks) {
  return ModularPass(setup, space, solver, hooks).run();
}

} // namespace handoff::search
