// Puts the parts of a view together as a state, and takes a state apart again. One per thread.
#pragma once

#include "solver/search/passes/views.h"

namespace handoff::search {

class ViewParts {
public:
  ViewParts(const Setup& setup, const ViewSpace& space);

  void compose(View view, State& state);
  /// What is left to the call of a view when another call makes the change.
  void compose_after(View view, const Change& change, State& state);

  /// These two spoil `next`, and give false if it cannot be split. `before` is `from`, composed.
  bool split_successor(State& next, const Step& step, View from, const State& before,
                       PackedView& packed);
  /// For a state from compose_after().
  bool split_after_change(State& next, const Change& change, PackedView& packed);
  /// Of the last split.
  const Renaming& renaming() const { return canonicalizer_.renaming(); }

private:
  void attach_local_part(State& state);
  bool detach_local_part(State& next);
  void pack_local_part(PackedView& packed);
  bool differs_from(int shared, const State& next);
  bool freeze(State& next, std::span<const Term> changed, const Names& names) const;

  const Setup& setup_;
  const ViewSpace& space_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  State local_;
  State old_shared_;
};

} // namespace handoff::search
