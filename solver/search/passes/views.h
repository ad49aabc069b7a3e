// The abstraction of the modular pass: a state as a shared part and the part of one call.
//
// A variable is published while all threads can reach it. The shared part has the cells at
// published addresses, and every other cell belongs to at most one call, or is read-only.
//
// A shared cell that holds a constant other than zero is a raised flag. The call that raised it
// from zero holds the flag for as long as it stays raised. No two calls hold one flag, which is how
// the holder of a lock knows that it is alone.
#pragma once

#include "solver/search/explore/worker.h"

namespace handoff::search {

/// Indices of a ViewSpace's parts.
struct View {
  static constexpr int before_the_start = -1; ///< In place of a shared part.
  static constexpr int idle = 0;              ///< The local part with no call in progress.

  int shared = before_the_start;
  int local = idle;
  int calls = 0; ///< At least so many have been counted in any execution that is in this view.
};

/// Published variables are numbered below this, and a call's own from it.
constexpr std::uint32_t first_local_variable = 256;

/// Whether the term has a variable that is not published.
bool is_local(Term term);
bool have_common_cell(const TermList& left, const TermList& right);

/// What becomes of a block that the shared part no longer reaches.
enum class Unlinked : std::uint8_t {
  frozen, ///< Every call that can still reach it keeps a part share, and may not publish it again.
  kept,   ///< It stays shared, and no published number is ever changed or used twice.
  taken,  ///< The call that unlinked it owns it. The others are left with stale pointers.
};

/// Those that can be used for a problem, in the order of their declaration.
std::vector<Unlinked> fates_of_unlinked_blocks(const Setup& setup);

/// The share of a frozen cell.
inline Share frozen_share() { return {1, 2}; }

/// The new number of each published variable, or Renaming::dropped.
using Names = llvm::SmallVector<std::uint32_t, 16>;

/// What a step does to the shared part, and so to every other view of it.
struct Change {
  int to;
  Names names;
  /// The cells of frozen blocks that it gave a last value, which is a constant. In the old names.
  Cells last_writes;
  TermList flags; ///< That its author held, so that no view with one of them has to endure it.
  bool counts_author = false;

  friend bool operator==(const Change&, const Change&) = default;
};

/// Where a view comes to by a change whose author's view had `calls`, but for its local part.
inline View after_change(View view, const Change& change, int calls) {
  return {change.to, view.local, std::max(view.calls, calls) + int(change.counts_author)};
}

/// A view in the form that a ViewSpace stores.
struct PackedView {
  std::vector<std::uint64_t> shared; ///< Empty if the step is no Change.
  std::vector<std::uint64_t> local;  ///< Empty if no call is in progress.
  Names names;
  Cells last_writes;
  TermList flags; ///< That the call holds.
  std::uint32_t published = 0;
  bool is_counted = false;
  bool counts_call = false; ///< The step does.
};

struct ViewRules {
  const LinearizationGuess* guess = nullptr; ///< Null for safety alone.
  int calls = 0;
  Unlinked unlinked = Unlinked::frozen;
  Movers* movers = nullptr; ///< A pass takes out those that it refutes, and starts again.
};

/// The parts that have been met. Its const members are safe from many threads while none adds.
///
/// A shared part has the facts that were known of its values when it came about. A local part has
/// all that its call knows. In a shared part, PathCondition::variables says how many variables are
/// published. A call is counted at its first committed write, or at a return that changes the
/// shared part. If it were counted when it merely helps another, its view could go on to its own
/// change any number of times.
class ViewSpace {
public:
  ViewSpace(const Setup& setup, const ViewRules& rules);

  /// For a Stepper that runs the one thread of a view.
  const PassRules& rules() const { return rules_; }
  Unlinked unlinked() const { return unlinked_; }

  std::uint32_t published(int shared) const {
    return shared < 0 ? 0 : summaries_[shared].published;
  }

  bool is_counted(int local) const { return calls_[local].is_counted; }
  const TermList& flags(int local) const { return calls_[local].flags; }
  /// The other local parts that differ from this one only in having fewer facts or results.
  const std::vector<int>& more_general(int local) const { return calls_[local].more_general; }
  /// Whether a call has to look at each change of the specification.
  bool observes_changes() const { return rules_.guess != nullptr && rules_.guess->observes_others; }
  /// Where names never change, neither does a local part that has nothing to see or to lose.
  bool is_untouched_by_changes(int local) const {
    return unlinked_ == Unlinked::kept && !observes_changes() && flags(local).empty();
  }
  /// The fewest calls with which an execution can be in this view.
  int calls_needed(View view) const { return view.calls + int(!is_counted(view.local)); }

  /// The view for a successor of `from`. add() gives nothing if the shared part has
  /// changed more often than calls can explain, and find() if a part is new.
  std::optional<View> add(const PackedView& packed, View from);
  std::optional<View> find(const PackedView& packed, View from) const;

  PackedState shared_part(int index) const { return shared_parts_[index]; }
  PackedState local_part(int index) const { return local_parts_[index]; }

private:
  struct Summary {
    std::uint32_t published;
    int changes; ///< Since the start.
  };

  struct Call {
    bool is_counted = false;
    TermList flags;
    std::vector<int> more_general;
  };

  void add_call(int local, const PackedView& packed);

  PassRules rules_;
  Unlinked unlinked_;
  bool subsumes_;
  StateTable shared_parts_{Caching::equal};
  StateTable local_parts_{Caching::equal};
  std::vector<Summary> summaries_; ///< By shared part.
  std::vector<Call> calls_{1};     ///< By local part.
};

struct ClosedViews {
  std::unique_ptr<const ViewSpace> space;
  std::vector<View> views;
  bool any_calls = false; ///< No view has been left out for the number of its calls.
};

PackingRules packing_of_views(const Setup& setup);

} // namespace handoff::search
