// Loads and stores of one cell, with their memory orders.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

struct Cell {
  Expr address;
  const Type* type;
  std::string text; ///< How the user would write it.
};

/// What an access asks for. In an atomic block it gets seq_cst instead.
struct Ordering {
  MemoryOrder order = MemoryOrder::plain;
  OrderSource source = OrderSource::implied;
  std::optional<MemoryOrder> failure; ///< Of a compare-and-swap that takes its own.
};

/// That of `cas` and its kin.
constexpr Ordering implied_seq_cst{MemoryOrder::seq_cst};

/// That of an access that names none, to a cell of the type.
Ordering ordering_for(const Type& type);

/// The cell that `pointer`, which `node` gave, points to.
Cell cell_at(Context& context, Value pointer, const Node& node);
/// Notes a doubt if the first argument of a primitive looks like the cell itself, without its `&`.
void doubt_missing_address(Context& context, const Node& call, const std::vector<Value>& arguments);

Expr load_cell(Context& context, const Cell& cell, const Ordering& ordering, SourcePos pos);
/// The first half of a read-modify-write.
Expr load_whole(Context& context, const Cell& cell, const Ordering& ordering, SourcePos pos);
void store_cell(Context& context, const Cell& cell, Expr value, const Ordering& ordering,
                SourcePos pos);
/// One step, which `node` spells, that stores `change(old value)`. Gives the old value.
Expr update_cell(Context& context, const Cell& cell, const Ordering& ordering, const Node& node,
                 const std::function<Expr(const Expr&)>& change);

} // namespace handoff::language
