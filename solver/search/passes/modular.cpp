#include "solver/search/passes/modular.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Published variables are numbered below this and a thread's own from it, so that neither part of
/// a view has to be renamed when the other changes.
constexpr std::uint32_t first_local = 256;

struct View {
  int shared;
  int local;
};

/// State::calls of a shared state counts the calls that have made a committed write. Counting a
/// call when it merely helps another would let its view go on to its own change any number of
/// times.
class ModularPass {
public:
  ModularPass(const Setup& setup, const LinearizationGuess* guess, int calls, SolverCache& solver,
              const ExplorerHooks& hooks)
      : rules_{.bounds = setup.problem.bounds,
               .guess = guess,
               .counted_loops = std::vector<bool>(setup.subject.loops)},
        hooks_(hooks), budget_(solver.budget()), worker_(setup, rules_, solver),
        queues_(calls + 1) {
    rules_.bounds.threads = 1;
    rules_.bounds.calls = calls;
    intern_local(State{});
  }

  bool run() {
    if (!expand({-1, idle})) return false;
    for (std::size_t calls = 0; calls < queues_.size(); ++calls) {
      while (!queues_[calls].empty()) {
        const View view = queues_[calls].front();
        queues_[calls].pop_front();
        if (views_.size() > hooks_.max_states || !visit(view)) return false;
      }
      if (hooks_.on_layer) hooks_.on_layer(int(calls));
    }
    return true;
  }

private:
  static constexpr int idle = 0; ///< The local part with no call in progress.

  struct Shared {
    int calls;
    int depth; ///< Changes since the start.
    std::vector<int> locals;
    llvm::SmallVector<int, 4> successors;
  };

  bool visit(View view) {
    budget_.poll();
    shared_[view.shared].locals.push_back(view.local);
    for (const int successor : shared_[view.shared].successors) add({successor, view.local});

    worker_.packer.unpack(shared_states_[view.shared], state_);
    worker_.packer.unpack(local_states_[view.local], local_);
    published_ = state_.path_condition.variables;
    state_.path_condition = local_.path_condition;
    state_.threads = local_.threads;
    state_.store.cells.append(local_.store.cells);
    return expand(view);
  }

  /// Of `state_`, which is this view put together.
  bool expand(View view) {
    state_.path_condition.variables = std::max(state_.path_condition.variables, first_local);
    worker_.stepper.set_view(published_);
    bool is_proved = true;
    const Moves moves =
        state_.is_started && view.local == idle ? Moves::new_calls : Moves::of_threads;
    worker_.stepper.for_each_successor(state_, moves, [&](State& next, const Step& step) {
      is_proved = step.result == Step::Result::moved && store(next, view, step);
      return is_proved;
    });
    const Reached& reached = worker_.stepper.reached();
    return is_proved && reached.runaway_loops.empty() && !reached.depth_cut;
  }

  /// Splits a successor into its two parts. False if that cannot be done.
  bool store(State& next, View from, const Step& step) {
    worker_.canonicalizer.run(next, {.pinned = published_, .first_local = first_local});
    const std::uint32_t published = worker_.canonicalizer.shared_variables();
    // Only this thread would know of an equation between published values.
    if (published >= first_local || !next.path_condition.bindings.empty()) return false;

    std::swap(local_.path_condition, next.path_condition);
    local_.threads.swap(next.threads);
    next.threads.clear();
    next.path_condition.bindings.clear();
    next.path_condition.disequalities.clear();
    next.path_condition.valid_ranges.clear();
    next.path_condition.literals.clear();
    next.path_condition.variables = published;
    const auto is_local = [](const CellTerm& cell) {
      return cell.address.is_variable() && cell.address.index() >= first_local;
    };
    local_.store.cells.clear();
    llvm::copy_if(next.store.cells, std::back_inserter(local_.store.cells), is_local);
    llvm::erase_if(next.store.cells, is_local);

    View to{from.shared, idle};
    bool is_counted = is_counted_[from.local];
    next.calls = from.shared < 0 ? 0 : shared_[from.shared].calls;
    if (from.shared < 0 || shared_states_.find(worker_.packer.pack(next)) != from.shared) {
      if (from.shared >= 0 && !is_counted && (step.has_committed_write || local_.threads.empty())) {
        is_counted = true;
        ++next.calls;
      }
      to.shared = intern_shared(next, from.shared < 0 ? 0 : shared_[from.shared].depth + 1);
      if (shared_[to.shared].depth > max_changes_per_call * (next.calls + 1)) return false;
      if (from.shared >= 0) connect(from.shared, to.shared);
    }
    if (!local_.threads.empty()) {
      Thread& thread = local_.threads.front();
      thread.has_effect = is_counted;
      std::ranges::fill(thread.repeats, 0);
      to.local = intern_local(local_);
    }
    add(to);
    return true;
  }

  int intern_shared(const State& state, int depth) {
    const PackedState packed = worker_.packer.pack(state);
    if (const int known = shared_states_.find(packed); known >= 0) return known;
    shared_.push_back({state.calls, depth});
    const int index = shared_states_.insert(packed);
    add({index, idle});
    return index;
  }

  int intern_local(const State& state) {
    const PackedState packed = worker_.packer.pack(state);
    if (const int known = local_states_.find(packed); known >= 0) return known;
    is_counted_.push_back(!state.threads.empty() && state.threads.front().has_effect);
    return local_states_.insert(packed);
  }

  void connect(int from, int to) {
    if (llvm::is_contained(shared_[from].successors, to)) return;
    shared_[from].successors.push_back(to);
    for (const int local : shared_[from].locals) add({to, local});
  }

  void add(View view) {
    const std::size_t calls = shared_[view.shared].calls + (is_counted_[view.local] ? 0 : 1);
    if (calls >= queues_.size() || !views_.insert({view.shared, view.local}).second) return;
    queues_[calls].push_back(view);
    if (hooks_.states != nullptr) ++*hooks_.states;
  }

  /// Beyond this, one write is surely being repeated by calls that do not exist.
  static constexpr int max_changes_per_call = 8;

  PassRules rules_;
  const ExplorerHooks& hooks_;
  const Budget& budget_;
  Worker worker_;
  StateTable shared_states_{Caching::equal};
  StateTable local_states_{Caching::equal};
  std::vector<Shared> shared_;
  std::vector<bool> is_counted_; ///< By local part.
  llvm::DenseSet<std::pair<int, int>> views_;
  std::vector<std::deque<View>> queues_; ///< By the number of calls that a view needs.
  std::uint32_t published_ = 0;
  State state_;
  State local_;
};

} // namespace

bool prove_modularly(const Setup& setup, const LinearizationGuess* guess, int calls,
                     SolverCache& solver, const ExplorerHooks& hooks) {
  return ModularPass(setup, guess, calls, solver, hooks).run();
}

} // namespace handoff::search
