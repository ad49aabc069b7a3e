// The check of a proof that is a set of views.
#include "solver/search/passes/covering.h"
#include "solver/search/passes/proof_steps.h"
#include "solver/search/passes/view_parts.h"
#include "solver/search/passes/view_races.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <map>

namespace handoff::search {
namespace {

using ViewsByShared = std::map<int, std::vector<View>>; ///< In the order of their local parts.

/// By induction on an execution with few enough calls, all its threads are in views with one shared
/// part, and none has more calls than have been marked as counted. The whole cells of those views,
/// each shared one taken once, lie apart. Their flags are raised, and no two of them hold the same.
class ViewsCheck {
public:
  ViewsCheck(const Setup& setup, const ClosedViews& closed, const ViewsByShared& views,
             SolverCache& solver)
      : setup_(setup), space_(*closed.space), views_(views), any_calls_(closed.any_calls),
        budget_(solver.budget()), stepper_(setup, space_.rules(), solver), parts_(setup, space_) {}

  ProofFlaw check_start() { return check_view(View{}); }
  Reached reached() const {
    Reached all{.racy_sites = racy_sites_};
    all.merge(stepper_.reached());
    return all;
  }

  ProofFlaw check_shared_part(int shared) {
    changes_.clear();
    races_ = {};
    for (const View view : views_.at(shared)) {
      budget_.poll();
      if (ProofFlaw flaw = check_view(view)) return flaw;
    }
    for (const auto& [change, calls] : changes_)
      for (const View view : views_.at(shared))
        if (!endures(view, change, calls)) return "interference leads out of it";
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
    return !any_calls_ && space_.calls_needed(view) > space_.rules().bounds.calls;
  }

  bool has_or_is_beyond_bound(View view) const { return is_beyond_bound(view) || has(view); }

  /// A hint of the view that stands for the one that has just been split.
  std::optional<View> find_member(View from) const {
    const std::optional<View> found = space_.find(packed_, from);
    if (!found || has(*found)) return found;
    for (const int local : space_.more_general(found->local))
      if (const View view{found->shared, local, found->calls}; has(view)) return view;
    return found;
  }

  bool has(View view) const {
    const auto views = views_.find(view.shared);
    if (views == views_.end()) return false;
    const auto member = std::ranges::lower_bound(views->second, view.local, {}, &View::local);
    return member != views->second.end() && member->local == view.local &&
           member->calls <= view.calls;
  }

  ProofFlaw check_view(View view) {
    parts_.compose(view, member_);
    if (member_.calls != 0 || !is_well_formed(view))
      return "a view has a name or a cell that is not its own and not published";
    stepper_.set_view(space_.published(view.shared));
    const auto is_covered = [&](State& next, const Step& step) {
      candidate_ = next;
      if (!parts_.split_successor(candidate_, step, view, member_, packed_)) return false;
      const std::optional<View> to = find_member(view);
      return to && is_step(view, *to, next) && has_or_is_beyond_bound(*to);
    };
    return check_steps(stepper_, member_, is_covered, [&] {
      for (const auto& access : races_.news_in(stepper_.footprints(), space_.flags(view.local)))
        races_.add(access, racy_sites_);
    });
  }

  /// Whether the call of `to` may say that it holds its flags. `next` has the names of `to`.
  bool holds_flags(View to, const Names& names, const State& next,
                   const TermList& claimable) const {
    return llvm::all_of(space_.flags(to.local), [&](Term flag) {
      return is_raised(setup_.subject, next.store, flag) &&
             llvm::any_of(claimable, [&](Term old) { return renamed_cell(old, names) == flag; });
    });
  }

  /// Those that the call of `member_` holds, or would raise from zero.
  TermList claimable_flags(View from) const {
    TermList flags = space_.flags(from.local);
    for (std::size_t index = 0; index < member_.store.globals.size(); ++index)
      if (member_.store.globals[index] == Term()) flags.push_back(setup_.subject.globals[index]);
    for (const CellTerm& cell : member_.store.cells)
      if (cell.value == Term()) flags.push_back(cell.address);
    return flags;
  }

  static bool binds_published_value(const State& state, std::size_t published) {
    return llvm::any_of(state.path_condition.bindings, [&](const Binding& binding) {
      return binding.variable.index() < published;
    });
  }

  void note(const Change& change, int calls_of_author) {
    const auto known = std::ranges::find(changes_, change, &std::pair<Change, int>::first);
    if (known == changes_.end())
      changes_.emplace_back(change, calls_of_author);
    else
      known->second = std::min(known->second, calls_of_author);
  }

  /// Notes the change that it makes.
  bool is_step(View from, View to, State& next) {
    const Renaming& renaming = parts_.renaming();
    Change change{
        .to = to.shared, .flags = space_.flags(from.local), .counts_author = to.calls > from.calls};
    bool keeps_names = true;
    for (std::uint32_t number = 0; number < space_.published(from.shared); ++number) {
      const std::uint32_t name = renaming.numbers[number];
      change.names.push_back(name < space_.published(to.shared) ? name : Renaming::dropped);
      keeps_names &= change.names.back() == number;
    }
    if ((space_.unlinked() == Unlinked::kept && !keeps_names) ||
        (space_.unlinked() == Unlinked::frozen && !freezes(change, next)) ||
        binds_published_value(next, change.names.size()))
      return false;
    const bool is_change = to.shared != from.shared || !keeps_names;
    if (is_change) note(change, from.calls);

    // A call adds to the count at most once, and the start does not.
    const bool has_ended = next.threads.empty();
    const bool was_counted = space_.is_counted(from.local);
    const bool is_counted = space_.is_counted(to.local);
    const bool may_count = member_.is_started && !was_counted && (has_ended || is_counted);
    if (to.calls > from.calls + int(may_count) || (was_counted && !has_ended && !is_counted))
      return false;
    next.calls = 0;
    if (!has_ended) next.threads.front().is_counted = is_counted;
    parts_.compose(to, candidate_);
    if (!covers(setup_, space_.rules(), candidate_, next, renaming)) return false;
    if (!space_.flags(to.local).empty() &&
        !holds_flags(to, change.names, next, claimable_flags(from)))
      return false;
    if (!is_change) return true;
    // The other views will take the facts of the shared part on trust.
    parts_.compose({to.shared, View::idle}, candidate_);
    return implies(next.path_condition, candidate_.path_condition);
  }

  /// Takes from `next` the right to write the cells that the other views keep, and tells them of
  /// the last writes. A cell that was frozen already must be as it was.
  bool freezes(Change& change, State& next) const {
    return llvm::all_of(member_.store.cells, [&](const CellTerm& cell) {
      if (!cell.share.is_whole()) return llvm::is_contained(next.store.cells, cell);
      if (!cell.address.is_variable() || cell.address.index() >= change.names.size() ||
          change.names[cell.address.index()] != Renaming::dropped)
        return true;
      auto* now = std::ranges::find(next.store.cells, cell.address, &CellTerm::address);
      if (now == next.store.cells.end() || (*now != cell && !now->value.value())) return false;
      if (*now != cell) change.last_writes.push_back(*now);
      now->share = frozen_share();
      return true;
    });
  }

  bool endures(View view, const Change& change, int calls_of_author) {
    const View unchanged = after_change(view, change, calls_of_author);
    if (view.local == View::idle || space_.is_untouched_by_changes(view.local))
      return has_or_is_beyond_bound(unchanged);
    const TermList& flags = space_.flags(view.local);
    if (is_beyond_bound(unchanged) || have_common_cell(flags, change.flags)) return true;
    const std::uint32_t published = space_.published(change.to);
    return parts_.for_each_after(view, change, stepper_, [&](State& next) {
      candidate_ = next;
      if (binds_published_value(next, published) ||
          !parts_.split_after_change(candidate_, view, change, packed_))
        return false;
      const std::optional<View> to = find_member(unchanged);
      if (!to || to->calls != unchanged.calls || !has_or_is_beyond_bound(*to)) return false;
      for (std::uint32_t number = 0; number < published; ++number)
        if (parts_.renaming().numbers[number] != number) return false;
      parts_.compose(*to, candidate_);
      return covers(setup_, space_.rules(), candidate_, next, parts_.renaming()) &&
             holds_flags(*to, change.names, next, flags);
    });
  }

  const Setup& setup_;
  const ViewSpace& space_;
  const ViewsByShared& views_;
  const bool any_calls_;
  const Budget& budget_;
  Stepper stepper_;
  ViewParts parts_;
  /// What the views of the current shared part do to it, each with the fewest calls of an author.
  std::vector<std::pair<Change, int>> changes_;
  ViewRaces races_; ///< Of the current shared part.
  std::set<Site> racy_sites_;
  State member_;
  State candidate_;
  PackedView packed_;
};

} // namespace

ProofFlaw check_views(const Setup& setup, const ClosedViews& closed,
                      std::deque<SolverCache>& solvers) {
  ViewsByShared by_shared;
  for (const View view : closed.views) by_shared[view.shared].push_back(view);
  std::vector<int> shared_parts;
  for (auto& [shared, views] : by_shared) {
    std::ranges::sort(views, {}, &View::local);
    shared_parts.push_back(shared);
  }
  // The largest first, so that no job is left alone with one at the end.
  std::ranges::stable_sort(shared_parts, std::greater(),
                           [&](int shared) { return by_shared[shared].size(); });
  std::deque<ViewsCheck> checks;
  for (SolverCache& solver : solvers) checks.emplace_back(setup, closed, by_shared, solver);
  if (ProofFlaw flaw = checks.front().check_start()) return flaw;
  if (ProofFlaw flaw =
          check_pieces(checks.size(), shared_parts.size(), [&](std::size_t job, std::size_t index) {
            return checks[job].check_shared_part(shared_parts[index]);
          }))
    return flaw;
  return check_movers(setup, checks);
}

} // namespace handoff::search
