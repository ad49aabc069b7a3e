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
  const auto has_virtual_base = [&](const Targets::value_type& target) {
    const Area& area = context.analysis.areas[context.analysis.areas.block_of(target.first)];
    return area.is_shared && area.type >= 0 && context.analysis.types()[area.type].has_virtual_base;
  };
  const auto is_inside = [&](const Scalar& cell) { return cell.end() > 0; };
  if ((plan_.has_conflict || std::ranges::none_of(plan_.cells, is_inside)) &&
      std::ranges::any_of(targets_, has_virtual_base))
    context.code.site.refuse("this may access a virtual base of an object that a client can own; "
                             "hand the client an index or a handle in its place");
  else if (plan_.has_conflict)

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
  if (context_.code.site.order.is_non_temporal)
    access.weak_caveat = WeakCaveat::non_temporal;
  else if (!is_whole(cell))
    access.weak_caveat = WeakCaveat::part_of_cell;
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
  if (needs != command::Load::Needs::whole) test_stamp(cell, needs, true);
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
  if (!is_update_) set_stamp(cell);
  emit_access(command::Store{place.expr, variables_.word(variables_.to_keep(value, cell)),
                             c11::for_store(context_.code.site.order.success)},
              spell_target(context_.analysis.types(), place.spelling, cell.bytes), cell);
}

// A stamp is used after a load of its cell and before a store, so it is gone only if the cell is.
// Its accesses are relaxed, so they neither race nor have to synchronise. It only gains bits, so no
// test is lost if an engine joins a load of it to the step before, or to the step after.

bool CellAccess::may_have_stamps() const {
  return context_.analysis.cells.is_split() && context_.analysis.areas.has_views();
}

Expr CellAccess::access_stamp(const Scalar& cell, Command access) {
  const Value place = address_of(cell);
  const Expr address = variables_.combine(Op::add, {place.expr}, Value::of(stamp_offset)).expr;
  Expr found;
  if (auto* load = std::get_if<command::Load>(&access)) {
    load->target = context_.code.add_local();
    load->address = address;
    load->order = MemoryOrder::relaxed;
    found = Expr::local(load->target);
  } else {
    std::get<command::Store>(access).address = address;
    std::get<command::Store>(access).order = MemoryOrder::relaxed;
  }
  context_.code.emit(std::move(access),
                     spell_target(context_.analysis.types(), place.spelling, cell.bytes) +
                         " (stamp)");
  return found;
}

void CellAccess::test_stamp(const Scalar& cell, command::Load::Needs needs, bool follows_load) {
  if (!may_have_stamps()) return;
  const Word bits = context_.analysis.stamps.note_load(
      targets_of(cell), cell.bytes, context_.snapshot ? &*context_.snapshot : nullptr);
  if (bits == 0) return;
  const Expr stamp = access_stamp(cell, command::Load{.needs = needs, .is_settled = follows_load});
  context_.code.emit(command::Assert{
      Expr::logical_not(Expr::binary(Op::bit_and, stamp, Expr::constant(bits))),
      std::string(beyond_limit) + "a load from a place that has held a pointer as another type"});
}

void CellAccess::set_stamp(const Scalar& cell) {
  const Word bits =
      may_have_stamps() ? context_.analysis.stamps.note_store(targets_of(cell), cell.bytes) : 0;
  if (bits == 0) return;
  const auto with_bits = [&](const Expr& stamp) {
    return Expr::binary(Op::bit_or, stamp, Expr::constant(bits));
  };
  const Expr early = access_stamp(cell, command::Load{.is_settled = true});
  const Label end = context_.code.add_label();
  context_.code.add_case(Expr::binary(Op::equal, early, with_bits(early)), end, [] {});
  access_stamp(cell, command::Store{.value = with_bits(access_stamp(cell, command::Load{}))});
  context_.code.jump(end);
  context_.code.move_to(end);
}

void CellAccess::prepare_update() {
  is_update_ = true;
  for (const Scalar& cell : plan_.cells) {
    set_stamp(cell);
    test_stamp(cell, command::Load::Needs::any_share, false);
  }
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
