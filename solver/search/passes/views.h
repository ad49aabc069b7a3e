// The abstraction of the modular pass: a state as a shared part and the part of one call.
//
// A variable is published once all threads can reach it. Published variables are numbered in the
// order of their publication and no number is used twice, so a pointer that one view holds still
// means the same node after any change to the shared part.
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

/// Published variables are numbered below this and a call's own from it, so that neither part of a
/// view has to be renamed when the other changes.
constexpr std::uint32_t first_local_variable = 256;

/// In a shared part, PathCondition::variables says how many variables have been published, and
/// State::calls how many calls have been counted. A call is counted at its first committed write,
/// or at a return that changes the shared part. If it were counted when it merely helps another,
/// its view could go on to its own change any number of times.
class ViewSpace {
public:
  /// `guess` is null for safety alone.
  ViewSpace(const Setup& setup, const LinearizationGuess* guess, int calls);

  /// For a Stepper that runs the one thread of a view.
  const PassRules& rules() const { return rules_; }

  void unpack_shared(int index, State& state) const { packer_.unpack(shared_parts_[index], state); }
  void unpack_local(int index, State& state) const { packer_.unpack(local_parts_[index], state); }
  /// The fewest calls with which an execution can be in this view.
  int calls_needed(View view) const;

  /// Splits a successor of `from` into its parts, and spoils it. Gives nothing if the successor
  /// cannot be split. `published` is the count of `from`.
  std::optional<View> abstract(State& next, const Step& step, View from, std::uint32_t published);
  /// Of the last call of abstract().
  const Renaming& renaming() const { return canonicalizer_.renaming(); }

private:
  struct SharedCounts {
    int calls;
    int changes; ///< Since the start.
  };

  int intern_shared(const State& state, int changes);
  int intern_local(const State& state);

  PassRules rules_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  StateTable shared_parts_{Caching::equal};
  StateTable local_parts_{Caching::equal};
  std::vector<SharedCounts> counts_; ///< By shared part.
  std::vector<bool> is_counted_;     ///< By local part.
  State local_;
};

} // namespace handoff::search
