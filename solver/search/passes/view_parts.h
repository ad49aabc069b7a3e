// Puts the parts of a view together as a state, and takes a state apart again. One per thread.
#pragma once

#include "solver/search/passes/views.h"

namespace handoff::search {

/// What a cell of the library holds, if the store spells its address like this.
std::optional<Term> value_at(const Program& program, const Store& store, Term address);
/// Whether that is a constant other than zero.
bool is_raised(const Program& program, const Store& store, Term address);
/// The address of a shared cell after a change; nothing if its block is unlinked.
std::optional<Term> renamed_cell(Term address, const Names& names);

class ViewParts {
public:
  ViewParts(const Setup& setup, const ViewSpace& space);

  void compose(View view, State& state);
  /// What is left to the call of a view when another call makes the change. `visit` may spoil the
  /// state. Gives false as soon as that does.
  bool for_each_after(View view, const Change& change, Stepper& stepper,
                      llvm::function_ref<bool(State&)> visit);

  /// These two spoil `next`, and give false if it cannot be split. `before` is `from`, composed.
  bool split_successor(State& next, const Step& step, View from, const State& before,
                       PackedView& packed);
  /// For a state from for_each_after().
  bool split_after_change(State& next, View from, const Change& change, PackedView& packed);
  /// Of the last split.
  const Renaming& renaming() const { return canonicalizer_.renaming(); }

private:
  /// It lasts until the next call.
  const State& shared_part(int index);
  void compose_after(View view, const Change& change);
  void attach_local_part(State& state);
  bool detach_local_part(State& next);
  void pack_local_part(PackedView& packed);
  bool differs_from(int shared, State& next);
  bool freeze(State& next, const Cells& written, PackedView& packed) const;
  TermList flags_after(const State& next, View from, const State& before) const;

  const Setup& setup_;
  const ViewSpace& space_;
  Canonicalizer canonicalizer_;
  Packer packer_;
  State local_;
  /// Views of one shared part come in runs, and most of their changes lead to a few others.
  std::vector<std::pair<int, State>> unpacked_{64, {View::before_the_start, State()}};
  State after_change_;
  Store old_specification_; ///< In the names of `after_change_`.
};

} // namespace handoff::search
