// The abstraction of the modular pass: a state as a shared part and the part of one call.
//
// A variable is published while all threads can reach it. The shared part has the cells at
// published addresses, and every other cell belongs to at most one call, or is read-only.
#pragma once

#include "solver/search/explore/worker.h"

namespace handoff::search {

/// Indices of a ViewSpace's parts.
struct View {
  static constexpr int before_the_start = -1; ///< In place of a shared part.
  static constexpr int idle = 0;              ///< The local part with no call in progress.

  int shared = before_the_start;
  int local = idle;
};

/// Published variables are numbered below this, and a call's own from it.
constexpr std::uint32_t first_local_variable = 256;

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

  friend bool operator==(const Change&, const Change&) = default;
};

/// A view in the form that a ViewSpace stores.
struct PackedView {
  std::vector<std::uint64_t> shared; ///< Empty if the step is no Change.
  std::vector<std::uint64_t> local;  ///< Empty if no call is in progress.
  Names names;
  std::uint32_t published = 0;
  int calls = 0;
  bool is_counted = false;
};

/// The parts that have been met. Its const members are safe from many threads while none adds.
///
/// A shared part has the facts that were known of its values when it came about. A local part has
/// all that its call knows. In a shared part, PathCondition::variables says how many variables are
/// published, and State::calls how many calls have been counted. A call is counted at its first
/// committed write, or at a return that changes the shared part. If it were counted when it merely
/// helps another, its view could go on to its own change any number of times.
class ViewSpace {
public:
  /// `guess` is null for safety alone.
  ViewSpace(const Setup& setup, const LinearizationGuess* guess, int calls, Unlinked unlinked);

  /// For a Stepper that runs the one thread of a view.
  const PassRules& rules() const { return rules_; }
  Unlinked unlinked() const { return unlinked_; }

  std::uint32_t published(int shared) const {
    return shared < 0 ? 0 : summaries_[shared].published;
  }
  int calls(int shared) const { return shared < 0 ? 0 : summaries_[shared].calls; }
  bool is_counted(int local) const { return is_counted_[local]; }
  /// The fewest calls with which an execution can be in this view.
  int calls_needed(View view) const { return calls(view.shared) + int(!is_counted(view.local)); }

  /// The view for a successor of a view of `shared`. add() gives nothing if the shared part has
  /// changed more often than calls can explain, and find() if a part is new.
  std::optional<View> add(const PackedView& packed, int shared);
  std::optional<View> find(const PackedView& packed, int shared) const;

  PackedState shared_part(int index) const { return shared_parts_[index]; }
  PackedState local_part(int index) const { return local_parts_[index]; }

private:
  struct Summary {
    std::uint32_t published;
    int calls;
    int changes; ///< Since the start.
  };

  PassRules rules_;
  Unlinked unlinked_;
  StateTable shared_parts_{Caching::equal};
  StateTable local_parts_{Caching::equal};
  std::vector<Summary> summaries_; ///< By shared part.
  std::vector<bool> is_counted_;   ///< By local part.
};

PackingRules packing_of_views(const Setup& setup);

} // namespace handoff::search
