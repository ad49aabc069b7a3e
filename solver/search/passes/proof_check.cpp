#include "solver/search/passes/proof_check.h"

#include "solver/search/explore/in_parallel.h"
#include "solver/search/passes/covering.h"
#include "solver/search/passes/view_parts.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <map>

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

using LocalsByShared = std::map<int, std::vector<int>>; ///< In ascending order.

/// By induction on an execution with few enough calls, all its threads are in views with one shared
/// part, whose count of calls is at most the number of calls that have been marked as counted. The
/// whole cells of those views, each shared one taken once, lie apart.
class ViewsCheck {
public:
  ViewsCheck(const Setup& setup, const ViewSpace& space, const LocalsByShared& views,
             SolverCache& solver)
      : setup_(setup), space_(space), views_(views), budget_(solver.budget()),
        stepper_(setup, space.rules(), solver), parts_(setup, space) {}

  ProofFlaw check_start() { return check_view(View{}); }

  ProofFlaw check_shared_part(int shared) {
    changes_.clear();
    const std::vector<int>& locals = views_.at(shared);
    for (const int local : locals) {
      budget_.poll();
      if (ProofFlaw flaw = check_view({shared, local})) return flaw;
    }
    for (const Change& change : changes_)
      for (const int local : locals)
        if (!endures({shared, local}, change)) return "interference leads out of it";
    if (stepper_.reached().depth_cut) return "it cuts a predicate";
    return std::nullopt;
  }

private:
  /// Each part must hold only what is its own.
  bool is_well_formed(View view) {
    const auto is_published = [&](std::uint32_t number) {
      return number < space_.published(view.shared);
    };
    const auto is_shared = [&](const CellTerm& cell) {
      return !cell.address.is_variable() || is_published(cell.address.index());
    };
    const auto is_usable = [&](std::uint32_t number) {
      return is_published(number) ||
             (first_local_variable <= number && number < member_.path_condition.variables);
    };
    const auto is_held_whole = [&](const CellTerm& cell) {
      return llvm::any_of(member_.store.cells, [&](const CellTerm& held) {
        return held.address == cell.address && held.share.is_whole();
      });
    };
    if (view.local == View::idle)
      return member_.threads.empty() && !is_published(first_local_variable) &&
             has_only_variables(member_, is_published) &&
             llvm::all_of(member_.store.cells,
                          [](const CellTerm& cell) { return cell.share.is_whole(); });
    for (const Store& store : member_.specifications)
      for (const CellTerm& cell : store.cells)
        if (!is_shared(cell) && (setup_.specification->allocates || !is_held_whole(cell)))
          return false;
    return member_.threads.size() == 1 &&
           member_.threads.front().is_counted == space_.is_counted(view.local) &&
           has_only_variables(member_, is_usable);
  }

  bool is_beyond_bound(View view) const {
    return space_.calls_needed(view) > space_.rules().bounds.calls;
  }

  bool has_or_is_beyond_bound(View view) const {
    const auto locals = views_.find(view.shared);
    return is_beyond_bound(view) ||
           (locals != views_.end() && std::ranges::binary_search(locals->second, view.local));
  }

  ProofFlaw check_view(View view) {
    parts_.compose(view, member_);
    if (member_.calls != space_.calls(view.shared) || !is_well_formed(view))
      return "a view has a name or a cell that is not its own and not published";
    stepper_.set_view(space_.published(view.shared));
    return check_steps(stepper_, member_, [&](State& next, const Step& step) {
      candidate_ = next;
      if (!parts_.split_successor(candidate_, step, view, member_, packed_)) return false;
      const std::optional<View> to = space_.find(packed_, view.shared);
      return to && is_step(view, *to, next) && has_or_is_beyond_bound(*to);
    });
  }

  /// Notes the change that it makes.
  bool is_step(View from, View to, State& next) {
    const Renaming& renaming = parts_.renaming();
    Change change{to.shared};
    bool keeps_names = true;
    for (std::uint32_t number = 0; number < space_.published(from.shared); ++number) {
      const std::uint32_t name = renaming.numbers[number];
      change.names.push_back(name < space_.published(to.shared) ? name : Renaming::dropped);
      keeps_names &= change.names.back() == number;
    }
    if ((space_.unlinked() == Unlinked::kept && !keeps_names) ||
        (space_.unlinked() == Unlinked::frozen && !freezes(change, next)) ||
        llvm::any_of(next.path_condition.bindings, [&](const Binding& binding) {
          return binding.variable.index() < change.names.size();
        }))
      return false;
    const bool is_change = to.shared != from.shared || !keeps_names;
    if (is_change && !llvm::is_contained(changes_, change)) changes_.push_back(change);

    // A call adds to the count at most once, and the start does not.
    const bool has_ended = next.threads.empty();
    const bool was_counted = space_.is_counted(from.local);
    const bool is_counted = space_.is_counted(to.local);
    const bool may_count = member_.is_started && !was_counted && (has_ended || is_counted);
    const int counted = space_.calls(to.shared) - space_.calls(from.shared);
    if (counted < 0 || counted > int(may_count) || (was_counted && !has_ended && !is_counted))
      return false;
    next.calls = space_.calls(to.shared);
    if (!has_ended) next.threads.front().is_counted = is_counted;
    parts_.compose(to, candidate_);
    if (!covers(setup_, space_.rules(), candidate_, next, renaming)) return false;
    if (!is_change) return true;
    // The other views will take the facts of the shared part on trust.
    parts_.compose({to.shared, View::idle}, candidate_);
    return implies(next.path_condition, candidate_.path_condition);
  }

  /// Takes from `next` the right to write the cells that the other views keep as they were.
  bool freezes(const Change& change, State& next) const {
    return llvm::all_of(member_.store.cells, [&](const CellTerm& cell) {
      if (!cell.address.is_variable() || cell.address.index() >= change.names.size() ||
          change.names[cell.address.index()] != Renaming::dropped)
        return true;
      auto* same = llvm::find(next.store.cells, cell);
      if (same == next.store.cells.end()) return false;
      same->share = frozen_share();
      return true;
    });
  }

  bool endures(View view, const Change& change) {
    const View unchanged{change.to, view.local};
    if (view.local == View::idle || space_.unlinked() == Unlinked::kept)
      return has_or_is_beyond_bound(unchanged);
    if (is_beyond_bound(unchanged)) return true;
    parts_.compose_after(view, change, member_);
    candidate_ = member_;
    if (!parts_.split_after_change(candidate_, change, packed_)) return false;
    const std::optional<View> to = space_.find(packed_, change.to);
    if (!to || !has_or_is_beyond_bound(*to)) return false;
    for (std::uint32_t number = 0; number < space_.published(change.to); ++number)
      if (parts_.renaming().numbers[number] != number) return false;
    parts_.compose(*to, candidate_);
    return covers(setup_, space_.rules(), candidate_, member_, parts_.renaming());
  }

  const Setup& setup_;
  const ViewSpace& space_;
  const LocalsByShared& views_;
  const Budget& budget_;
  Stepper stepper_;
  ViewParts parts_;
  std::vector<Change> changes_; ///< What the views of the current shared part do to it.
  State member_;
  State candidate_;
  PackedView packed_;
};

/// The flaw that one of the pieces has.
ProofFlaw check_pieces(std::size_t jobs, std::size_t pieces,
                       llvm::function_ref<ProofFlaw(std::size_t job, std::size_t piece)> check) {
  std::vector<ProofFlaw> flaws(jobs);
  in_parallel(jobs, pieces, [&](std::size_t job, std::size_t piece) {
    if (!flaws[job]) flaws[job] = check(job, piece);
  });
  const auto found = llvm::find_if(flaws, [](const ProofFlaw& flaw) { return flaw.has_value(); });
  return found == flaws.end() ? std::nullopt : *found;
}

} // namespace

ProofFlaw check_invariant(const Setup& setup, const PassRules& rules, const StateTable& states,
                          std::deque<SolverCache>& solvers) {
  std::deque<InvariantCheck> checks;
  for (SolverCache& solver : solvers) checks.emplace_back(setup, rules, states, solver);
  if (ProofFlaw flaw = checks.front().check_start()) return flaw;
  if (ProofFlaw flaw =
          check_pieces(checks.size(), states.size(), [&](std::size_t job, std::size_t index) {
            return checks[job].check_member(int(index));
          }))
    return flaw;
  Reached reached;
  for (const InvariantCheck& check : checks) reached.merge(check.reached());
  if (!reached.refuted_movers(setup.terms).empty()) return "it moves an access that races";
  return std::nullopt;
}

ProofFlaw check_views(const Setup& setup, const ViewSpace& space, std::span<const View> views,
                      std::deque<SolverCache>& solvers) {
  LocalsByShared by_shared;
  for (const View view : views) by_shared[view.shared].push_back(view.local);
  std::vector<int> shared_parts;
  for (auto& [shared, locals] : by_shared) {
    std::ranges::sort(locals);
    shared_parts.push_back(shared);
  }
  std::deque<ViewsCheck> checks;
  for (SolverCache& solver : solvers) checks.emplace_back(setup, space, by_shared, solver);
  if (ProofFlaw flaw = checks.front().check_start()) return flaw;
  return check_pieces(checks.size(), shared_parts.size(), [&](std::size_t job, std::size_t index) {
    return checks[job].check_shared_part(shared_parts[index]);
  });
}

} // namespace handoff::search
