// What the analysis of C++ supposes of a pointer, so that it does not seem to point everywhere.
#include "frontend/c/lowering/speculation.h"

#include "frontend/c/analysis/operations.h"
#include "frontend/c/builder.h"
#include "frontend/c/lowering/checks.h"

namespace handoff::c {
namespace {

void give_up_if(Code& code, const Expr& condition, const std::string& what) {
  if (condition == number(0)) return;
  const Label otherwise = code.add_label();
  code.add_case(Expr::logical_not(condition), otherwise, [] {});
  code.give_up(what);
  code.move_to(otherwise);
}

/// The greatest distance that stays in an array of a global, or zero.
Word room_in_global(const Areas& areas, AreaId id, Word first, Word stride, bool is_subscript) {
  const Object* object = areas.object(id);
  if (object == nullptr || object->is_thread_local || object->type < 0) return 0;
  const Word room = areas.types().room_in_array({object->type, first}, stride);
  return std::max<Word>(room - (is_subscript ? stride : 0), 0);
}

} // namespace

Value advance_within_array(MethodContext& context, const Value& pointer, const Value& bytes,
                           bool is_subscript) {
  const Areas& areas = context.analysis.areas;
  const Range all = bytes.values.range();
  const Targets& starts = pointer.values.targets;
  const auto is_fixed = [&](const Targets::value_type& start) {
    const auto& [id, offsets] = start;
    return offsets.is_constant() && offsets.low >= 0 && offsets.low < areas[id].size;
  };
  const auto is_inner = [&](const Targets::value_type& start) { return start.second.low > 0; };
  if ((all.low > -max_object_bytes && all.high < max_object_bytes) ||
      (pointer.enclosure && pointer.enclosure->period == 0) ||
      !pointer.values.has_exact_offsets() || !llvm::all_of(starts, is_fixed) ||
      llvm::none_of(starts, is_inner))
    return context.variables.advance(pointer, bytes);

  Word reach = 0;
  for (const auto& [id, offsets] : starts) reach = std::max(reach, areas[id].size);
  if (is_subscript)
    context.code.forbid(binary(Op::uless, number(2 * reach), binary(Op::add, bytes.expr, reach)),
                        "an index leads {} bytes away, out of its block", {bytes.expr});
  Expr is_beyond = binary(Op::uless, number(max_object_bytes), bytes.expr);
  Value near = bytes;
  near.values = {all.clamped(0, max_object_bytes)};
  if (near.values.numbers.is_empty()) near.values = ValueSet::of(0);
  Value moved = context.variables.advance(pointer, near);
  for (auto& [id, offsets] : moved.values.targets) {
    const Word first = starts.at(id).low;
    const Word room = room_in_global(areas, id, first, bytes.multiple, is_subscript);
    if (room == 0) continue;
    offsets = offsets.clamped(first, first + room);
    is_beyond = either(is_beyond, both(points_into(context.library.program, pointer, id),
                                       binary(Op::uless, number(room), bytes.expr)));
  }
  give_up_if(context.code, is_beyond,
             "an index that is negative, or leaves the array that its pointer is in");
  return moved;
}

Value distance_in_block(MethodContext& context, const Value& end, const Value& start,
                        bool is_required) {
  Areas& areas = context.analysis.areas;
  Value distance = context.variables.combine(Op::sub, end, start);
  if (distance.is_constant()) return distance;
  const auto is_bounded = [&](const Value& pointer) {
    return pointer.values.has_exact_offsets() &&
           llvm::none_of(pointer.values.targets, [&](const auto& target) {
             return areas[target.first].kind == Area::Kind::client;
           });
  };
  if (!is_bounded(end) || !is_bounded(start)) {
    observe(areas, Op::sub, end.values, start.values);
    return distance;
  }
  Range allowed;
  const Targets starts = areas.blocks_of(start.values.targets);
  for (const auto& [id, offsets] : areas.blocks_of(end.values.targets))
    if (const auto other = starts.find(id); other != starts.end())
      allowed = join(allowed, apply(Op::sub, offsets.clamped(0, areas[id].size),
                                    other->second.clamped(0, areas[id].size)));
  if (allowed.is_empty() || (end.values.numbers.contains(0) && start.values.numbers.contains(0)))
    allowed = join(allowed, Range::of(0));
  const Expr beyond_least = binary(Op::sub, distance.expr, allowed.low);
  Expr is_allowed = binary(Op::uless, beyond_least, allowed.high - allowed.low + 1);
  if (allowed.stride > 1)
    is_allowed =
        both(is_allowed, Expr::logical_not(binary(Op::urem, beyond_least, allowed.stride)));
  if (is_required)
    context.code.emit(
        command::Assert{is_allowed, "two pointers are subtracted that are not in one block"});
  else
    give_up_if(context.code, Expr::logical_not(is_allowed),
               "the difference of two pointers that are not in one block");
  return Value{distance.expr}.knowing({allowed});
}

void leave_out_other_globals(MethodContext& context, Value& pointer, TypeId record) {
  const Areas& areas = context.analysis.areas;
  if (pointer.values.targets.size() < 2 || !areas.may_point_to(pointer.values, record)) return;
  Expr is_other = number(0);
  Targets kept;
  for (const auto& [id, offsets] : pointer.values.targets) {
    const Object* object = areas.object(id);
    if (object != nullptr && (object->is_constant || object->function >= 0) &&
        !areas.has_room_for(id, record).value_or(false))
      is_other = either(is_other, points_into(context.library.program, pointer, id));
    else
      kept[id] = offsets;
  }
  give_up_if(context.code, is_other,
             "a pointer to a constant that is used as one of another class");
  pointer.values.targets = std::move(kept);
}

} // namespace handoff::c
