// The loads and stores of the cells that hold a run of bytes.
#pragma once

#include "frontend/c/lowering/context.h"

namespace handoff::c {

class CellAccess {
public:
  /// The address may point to `targets`, for which the access must have been noted in Cells.
  CellAccess(MethodContext& context, Value address, Targets targets, Word bytes);

  const std::vector<Scalar>& cells() const { return plan_.cells; }
  /// Whether the cell holds none but these bytes.
  bool is_whole(const Scalar& cell) const;

  /// Padding that has no cell holds any value.
  Pieces load(command::Load::Needs needs, std::optional<MemoryOrder> failure_order = {});
  void store(const Pieces& pieces);
  /// Before the atomic block of a read-modify-write, which must hold no other access.
  void prepare_update();
  /// Begins a block that stands for one store, to part of a cell or to several.
  command::BeginAtomic block_of_store() const;

private:
  Value address_of(const Scalar& cell);
  /// How many bits into its cell a rounded access begins.
  Value shift();
  Value load_cell(const Scalar& cell, command::Load::Needs needs, MemoryOrder order,
                  std::optional<MemoryOrder> failure_order = {});
  /// The load that a store to part of a cell begins with.
  Value load_to_merge(const Scalar& cell);
  void emit_access(Command command, std::string text, const Scalar& cell);
  void store_cell(const Scalar& cell, const Value& value);
  Value merge(const Scalar& cell, const Value& old, const Pieces& pieces);
  Targets targets_of(const Scalar& cell) const;
  int note_wide_access(const Scalar& cell);

  /// See Stamps.
  bool may_have_stamps() const;
  /// Fills in the rest of a Load or a Store, and emits it. Gives what it loads.
  Expr access_stamp(const Scalar& cell, Command access);
  void test_stamp(const Scalar& cell, command::Load::Needs needs, bool follows_load);
  void set_stamp(const Scalar& cell);

  MethodContext& context_;
  Variables& variables_;
  Value address_;
  Targets targets_;
  Word bytes_;
  CellPlan plan_;
  bool is_update_ = false;
};

/// The places so many bytes further on.
Targets shifted(const Targets& targets, const Range& bytes);

} // namespace handoff::c
