#include "solver/search/passes/proof_check.h"

#include "solver/search/passes/covering.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <map>
#include <mutex>

namespace handoff::search {
namespace {

/// Runs every step from a member. `is_covered` may spoil the successor.
ProofFlaw check_steps(Stepper& stepper, const State& member,
                      llvm::function_ref<bool(State&, const Step&)> is_covered) {
  ProofFlaw flaw;
  const auto visit = [&](State& next, const Step& step) {
    if (step.result != Step::Result::moved)
      flaw = "a step from one of its states fails";
    else if (!is_covered(next, step))
      flaw = member.is_started ? "a step leads out of it" : "it lacks an initial state";
    return !flaw;
  };
  stepper.for_each_successor(member, Moves::of_threads, visit);
  if (!flaw && member.is_started) stepper.for_each_successor(member, Moves::new_calls, visit);
  if (!stepper.reached().runaway_loops.empty()) return "it cuts a loop that it does not count";
  return flaw;
}

class InvariantCheck {
public:
  InvariantCheck(const Setup& setup, const PassRules& rules, const StateTable& states,
                 SolverCache& solver)
      : setup_(setup), rules_(rules), states_(states), budget_(solver.budget()),
        worker_(setup, rules, solver) {}

  ProofFlaw check_start() { return check(State{}); }
  const Reached& reached() const { return worker_.stepper.reached(); }

  ProofFlaw check_member(int index) {
    if (states_.is_covered(index)) return std::nullopt;
    budget_.poll();
    worker_.packer.unpack(states_[index], member_);
    const std::uint32_t unused = member_.path_condition.variables;
    if (!has_only_variables(member_, [&](std::uint32_t number) { return number < unused; }))
      return "a state would give one name to two values";
    return check(member_);
  }

private:
  ProofFlaw check(const State& member) {
    return check_steps(worker_.stepper, member,
                       [&](State& next, const Step&) { return is_covered(next); });
  }

  bool is_covered(State& next) {
    candidate_ = next;
    worker_.canonicalizer.run(candidate_, worker_.canonical_rules);
    const PackedState packed = worker_.packer.pack(candidate_);
    for (int index = states_.find(packed); index >= 0; index = states_.find_after(index, packed)) {
      worker_.packer.unpack(states_[index], candidate_);
      if (!states_.is_covered(index) && candidate_.calls <= next.calls)
        return covers(setup_, rules_, candidate_, next, worker_.canonicalizer.renaming());
    }
    return false;
  }

  const Setup& setup_;
  const PassRules& rules_;
  const StateTable& states_;
  const Budget& budget_;
  Worker worker_;
  State member_;
  State candidate_;
};

/// By induction on an execution with few enough calls, all its threads are in views with one shared
/// part, whose count of calls is at most the number of calls that have been marked as counted.
class ViewsCheck {
public:
  ViewsCheck(const Setup& setup, ViewSpace& space, std::span<const View> views, SolverCache& solver)
      : setup_(setup), space_(space), budget_(solver.budget()),
        stepper_(setup, space.rules(), solver) {
    for (const View view : views) locals_[view.shared].push_back(view.local);
    for (auto& [shared, locals] : locals_) std::ranges::sort(locals);
  }

  ProofFlaw run() {
    if (ProofFlaw flaw = check_view(View{}, {})) return flaw;
    for (const auto& [shared, locals] : locals_) {
      changes_.clear();
      for (const int local : locals) {
        budget_.poll();
        const std::optional<Counts> counts = compose({shared, local}, member_);
        if (!counts) return "a view uses a name that is not its own and not published";
        if (ProofFlaw flaw = check_view({shared, local}, *counts)) return flaw;
      }
      for (const int changed : changes_)
        for (const int local : locals)
          if (!has_or_is_beyond_bound({changed, local})) return "interference leads out of it";
    }
    if (stepper_.reached().depth_cut) return "it cuts a predicate";
    return std::nullopt;
  }

private:
  struct Counts {
    std::uint32_t published = 0;
    int calls = 0;
    bool is_counted = false;
  };

  /// Gives nothing if the two parts mix their names.
  std::optional<Counts> compose(View view, State& state) {
    space_.unpack_shared(view.shared, state);
    space_.unpack_local(view.local, local_);
    const std::uint32_t published = state.path_condition.variables;
    const std::uint32_t unused = std::max(local_.path_condition.variables, first_local_variable);
    const auto is_published = [&](std::uint32_t number) { return number < published; };
    const auto is_usable = [&](std::uint32_t number) {
      return number < published || (first_local_variable <= number && number < unused);
    };
    if (published > first_local_variable || !state.threads.empty() || local_.threads.size() > 1 ||
        !has_only_variables(state, is_published) || !has_only_variables(local_, is_usable))
      return std::nullopt;
    state.path_condition = local_.path_condition;
    state.path_condition.variables = unused;
    state.threads = local_.threads;
    state.store.cells.append(local_.store.cells);
    return Counts{published, state.calls, !state.threads.empty() && state.threads[0].is_counted};
  }

  bool has(View view) const {
    const auto locals = locals_.find(view.shared);
    return locals != locals_.end() && std::ranges::binary_search(locals->second, view.local);
  }

  bool has_or_is_beyond_bound(View view) {
    if (has(view)) return true;
    const std::optional<Counts> counts = compose(view, candidate_);
    return counts && counts->calls + int(!counts->is_counted) > space_.rules().bounds.calls;
  }

  /// `member_` must be this view, put together.
  ProofFlaw check_view(View view, Counts counts) {
    stepper_.set_view(counts.published);
    return check_steps(stepper_, member_, [&](State& next, const Step& step) {
      candidate_ = next;
      const std::optional<View> to = space_.abstract(candidate_, step, view, counts.published);
      if (!to || !is_step_to(*to, next, counts)) return false;
      if (to->shared != view.shared && !llvm::is_contained(changes_, to->shared))
        changes_.push_back(to->shared);
      return has_or_is_beyond_bound(*to);
    });
  }

  bool is_step_to(View to, State& next, Counts before) {
    const std::optional<Counts> after = compose(to, candidate_);
    if (!after || after->published < before.published) return false;
    const Renaming& renaming = space_.renaming();
    for (std::uint32_t number = 0; number < before.published; ++number)
      if (renaming.numbers[number] != number) return false;

    // A call adds to the count at most once, and the start does not.
    const bool has_ended = next.threads.empty();
    const bool may_count =
        member_.is_started && !before.is_counted && (has_ended || after->is_counted);
    if (after->calls < before.calls || after->calls > before.calls + int(may_count) ||
        (before.is_counted && !has_ended && !after->is_counted))
      return false;
    next.calls = after->calls;
    if (!has_ended) next.threads.front().is_counted = after->is_counted;
    return covers(setup_, space_.rules(), candidate_, next, renaming);
  }

  const Setup& setup_;
  ViewSpace& space_;
  const Budget& budget_;
  Stepper stepper_;
  std::map<int, std::vector<int>> locals_; ///< The set: by shared part, in ascending order.
  std::vector<int> changes_; ///< What the views of the current shared part turn it into.
  State member_;
  State candidate_;
  State local_;
};

} // namespace

ProofFlaw check_invariant(const Setup& setup, const PassRules& rules, const StateTable& states,
                          std::deque<SolverCache>& solvers) {
  if (ProofFlaw flaw = InvariantCheck(setup, rules, states, solvers.front()).check_start())
    return flaw;
  std::atomic<std::size_t> taken = 0;
  std::mutex mutex;
  Reached reached;

  const auto work = [&](SolverCache& solver) {
    InvariantCheck check(setup, rules, states, solver);
    ProofFlaw flaw;
    for (std::size_t index = taken++; index < states.size() && !flaw; index = taken++)
      flaw = check.check_member(int(index));
    const std::lock_guard lock(mutex);
    reached.merge(check.reached());

    return flaw;
  };
  std::vector<std::future<ProofFlaw>> helpers;
  for (std::size_t job = 1; job < solvers.size(); ++job)
    helpers.push_back(std::async(std::launch::async, work, std::ref(solvers[job])));
  ProofFlaw flaw = work(solvers.front());
  for (std::future<ProofFlaw>& helper : helpers)
    if (ProofFlaw other = helper.get(); !flaw) flaw = std::move(other);
  if (!flaw && !reached.refuted_movers(setup.terms).empty()) return "it moves an access that races";
  return flaw;
}

ProofFlaw check_views(const Setup& setup, ViewSpace& space, std::span<const View> views,
                      SolverCache& solver) {
  return ViewsCheck(setup, space, views, solver).run();
}

} // namespace handoff::search
