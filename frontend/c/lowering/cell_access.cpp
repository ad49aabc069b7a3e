// The loads and stores of the cells that hold a run of bytes.
#include "frontend/c/lowering/cell_access.h"

#include "frontend/text/memory_orders.h"

namespace handoff::c {

Targets shifted(const Targets& targets, const Range& bytes) {
  return displaced({Range{}, targets}, bytes).targets;
}

CellAccess::CellAccess(MethodContext& context, Value address, Targets targets, Word bytes)
    : context_(context), variables_(context.variables), address_(std::move(address)),
      targets_(std::move(targets)), bytes_(bytes),
      plan_(context.analysis.cells.plan(targets_, bytes)) {
  variables_.word(address_);
  if (plan_.has_conflict)
    context.code.site.refuse(
        "this access may cut up the scalars of memory that a client can own, and not in the same "
        "way wherever it points; access them by their own types, or copy them to a local first");
}

bool CellAccess::is_whole(const Scalar& cell) const {
  return plan_.rounding == 0 && cell.offset >= 0 && cell.end() <= bytes_;
}

Value CellAccess::address_of(const Scalar& cell) {
  if (plan_.rounding == 0) return variables_.advance(address_, Value::of(cell.offset));
  Value start{Expr::binary(Op::bit_and, address_.expr, Expr::constant(-plan_.rounding))};
  return variables_.advance(start, Value::of(cell.offset));
}

Value CellAccess::shift() {
  return variables_.combine(
      Op::shl, {Expr::binary(Op::bit_and, address_.expr, Expr::constant(plan_.rounding - 1))},
      Value::of(3));
}

Targets CellAccess::targets_of(const Scalar& cell) const {
  return shifted(targets_,
                 Range::between(cell.offset - std::max<Word>(plan_.rounding - 1, 0), cell.offset));
}

/// Gives -1 unless every place that is not the client's has a cell for each byte.
int CellAccess::note_wide_access(const Scalar& cell) {
  Analysis& analysis = context_.analysis;
  if (cell.bytes == 1 || !analysis.cells.is_split()) return -1;
  WideAccess access{cell.bytes};
  bool has_bytes = true;
  const Targets targets = targets_of(cell);
  for (const auto& [id, offsets] : targets) {
    const Area& area = analysis.areas[id];
    if (area.kind != Area::Kind::client) continue;
    const Range known = area.origin.is_shifted ? any_offset() : offsets;
    access.places.push_back({area.origin.method, area.origin.parameter, known.low, known.high});
  }
  if (access.places.empty()) return -1;
  for (const auto& [id, offsets] : targets) {
    if (analysis.areas[id].kind == Area::Kind::client) continue;
    const ByteMap& map = analysis.cells.map_of(id);
    offsets.clamped(0, map.end - cell.bytes).for_each([&](Word offset) {
      for (Word at = offset; at < offset + cell.bytes; ++at)
        has_bytes &= (map.at(at) & mark::declared) != 0;
    });
  }
  if (!has_bytes) return -1;
  context_.library.wide_accesses.push_back(std::move(access));
  return int(context_.library.wide_accesses.size()) - 1;
}

void CellAccess::emit_access(Command command, std::string text, const Scalar& cell) {
  Instruction& access = context_.code.emit(std::move(command), std::move(text));
  access.wide_access = note_wide_access(cell);
  access.order_source = context_.code.site.order.source;
}

Value CellAccess::load_cell(const Scalar& cell, command::Load::Needs needs, MemoryOrder order,
                            std::optional<MemoryOrder> failure_order) {
  const Types& types = context_.analysis.types();
  const Value place = address_of(cell);
  const std::string text = spell_target(types, place.spelling, cell.bytes);
  const LocalId target = context_.code.add_local();
  const bool is_constant = !context_.snapshot && address_.values.has_exact_offsets() &&
                           context_.analysis.cells.is_split() &&
                           context_.analysis.summary.is_constant(targets_of(cell), cell.bytes);
  const bool is_settled = !context_.snapshot && address_.values.has_exact_offsets() &&
                          context_.analysis.cells.is_split() && !context_.library.stale_reads &&
                          context_.analysis.summary.is_settled(targets_of(cell), cell.bytes);
  emit_access(
      command::Load{
          target, place.expr, needs, is_constant, {}, {}, order, failure_order, is_settled},
      text, cell);
  return {.expr = Expr::local(target),
          .spelling = {text, false, {types.target_of(cell.type)}},
          .read_as = plan_.keeps_signs ? types.domain(cell) : Domain::any};
}

Value CellAccess::load_to_merge(const Scalar& cell) {
  return load_cell(cell, command::Load::Needs::whole,
                   std::min(context_.code.site.order.success, MemoryOrder::relaxed));
}

void CellAccess::store_cell(const Scalar& cell, const Value& value) {
  const Value place = address_of(cell);
  emit_access(command::Store{place.expr, variables_.word(variables_.to_keep(value, cell)),
                             c11::for_store(context_.code.site.order.success)},
              spell_target(context_.analysis.types(), place.spelling, cell.bytes), cell);
}

Pieces CellAccess::load(command::Load::Needs needs, std::optional<MemoryOrder> failure_order) {
  const MemoryOrder order = c11::for_load(context_.code.site.order.success);
  Pieces pieces;
  Word at = 0;
  const auto choose_up_to = [&](Word end) {
    for (; at < end; at = pieces.back().end()) {
      const LocalId padding = context_.code.add_local();
      context_.code.emit(command::Choose{padding}, "padding");
      pieces.push_back(
          {at, int(std::min(word_bytes - at % word_bytes, end - at)), {Expr::local(padding)}});
    }
  };
  for (const Scalar& cell : plan_.cells) {
    choose_up_to(std::min(cell.offset, bytes_));
    pieces.push_back({cell.offset, cell.bytes, load_cell(cell, needs, order, failure_order)});
    at = std::max<Word>(cell.end(), 0);
  }
  if (plan_.rounding > 0)
    return {{0, int(bytes_),
             variables_.combine(Op::lshr, variables_.extract(pieces, 0, int(plan_.rounding)),
                                shift())}};
  choose_up_to(bytes_);
  return pieces;
}

Value CellAccess::merge(const Scalar& cell, const Value& old, const Pieces& pieces) {
  if (plan_.rounding == 0) return variables_.overwrite(old, cell, pieces, 0, bytes_);
  const auto placed = [&](const Value& value) {
    const Value low = variables_.combine(Op::zero_extend, value, Value::of(8 * bytes_));
    return variables_.combine(Op::lshr, variables_.combine(Op::shl, low, shift()),
                              Value::of(8 * cell.offset));
  };
  const Value others = variables_.combine(Op::bit_xor, placed(Value::of(-1)), Value::of(-1));
  return variables_.combine(Op::bit_or, variables_.combine(Op::bit_and, old, others),
                            placed(variables_.extract(pieces, 0, int(bytes_))));
}

command::BeginAtomic CellAccess::block_of_store() const {
  using enum command::BeginAtomic::Fences;
  return {context_.code.site.order.success == MemoryOrder::seq_cst ? if_it_stores : never};
}

void CellAccess::store(const Pieces& pieces) {
  for (const Scalar& cell : plan_.cells) {
    if (is_whole(cell)) {
      store_cell(cell, variables_.extract(pieces, cell.offset, cell.bytes));
      continue;
    }
    if (cell.end() <= 0) {
      load_to_merge(cell);
      continue;
    }
    context_.code.emit(block_of_store());
    store_cell(cell, merge(cell, load_to_merge(cell), pieces));
    context_.code.emit(command::EndAtomic{});
  }
}

} // namespace handoff::c
