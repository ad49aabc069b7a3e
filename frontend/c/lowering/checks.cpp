// What C forbids of an access although the library owns the cells.
#include "frontend/c/lowering/checks.h"

#include "frontend/c/builder.h"
#include "frontend/c/lowering/globals.h"

#include <fmt/core.h>

namespace handoff::c {
namespace {

std::string outside_array(const std::string& name, Word length) {
  if (length == 0) return "index {} is outside " + (name.empty() ? "an array" : name + "[]");
  if (name.empty()) return fmt::format("index {{}} is outside an array of {}", length);
  return fmt::format("index {{}} is outside {}[{}]", name, length);
}

/// The bounds of the one private global that the pointer can point into, if there is just one. An
/// engine would find an access outside it too, but by trying every other cell.
std::optional<Enclosure> only_global(const Areas& areas, const Value& address) {
  const Targets& targets = address.values.targets;
  const Object* object = targets.size() == 1 && address.values.has_exact_offsets()
                             ? areas.object(targets.begin()->first)
                             : nullptr;
  if (object == nullptr || !object->is_defined || object->is_thread_local || object->type < 0 ||
      object->size == 0)
    return std::nullopt;
  const auto& [id, offsets] = *targets.begin();
  const CType& type = areas.types()[object->type];
  const Word element = type.kind == CType::Kind::array ? areas.types()[type.element].size : 0;
  return Enclosure{object->name,      object->size,         element, true,
                   Expr::address(id), {{id, Range::of(0)}}, offsets};
}

/// Gives those of `targets` that are left.
Targets require_inside(MethodContext& context, const Value& address, const Targets& targets,
                       Word bytes, const Enclosure& around) {
  const Word last = around.size == 0 ? INT64_MAX : around.size - bytes;
  const Range allowed = around.offsets.clamped(0, last);
  if (allowed != around.offsets) {
    const Expr offset = around.offsets.is_constant() ? number(around.offsets.low)
                                                     : binary(Op::sub, address.expr, around.start);
    Expr is_outside = allowed.is_empty() ? number(1) : binary(Op::uless, number(last), offset);
    // An access through NULL has its own message.
    if (!address.values.numbers.is_empty() && address.variable < 0)
      is_outside =
          Expr::select(binary(Op::uless, address.expr, max_object_bytes), number(0), is_outside);
    // The first byte that is outside.
    const Expr stray =
        Expr::select(binary(Op::uless, offset, around.size), number(around.size), offset);
    if (around.element == 0)
      context.code.forbid(is_outside, "byte {} is outside " + around.name, {stray});
    else
      context.code.forbid(is_outside, outside_array(around.name, around.size / around.element),
                          {binary(Op::div, stray, around.element)});
  }
  Targets inside;
  const Range near = allowed.clamped(0, max_offset);
  for (const auto& [area, offsets] : targets) {
    const auto start = around.starts.find(area);
    const Range left =
        start == around.starts.end()
            ? offsets
            : offsets.clamped(start->second.low + near.low, start->second.high + near.high);
    if (!near.is_empty() && !left.is_empty()) inside[area] = left;
  }
  return inside;
}

} // namespace

std::string array_name(const Types& types, const Spelling& pointer, Word size) {
  std::string name = spell_target(types, pointer, size);
  while (name.ends_with("[0]")) name.resize(name.size() - 3);
  const std::size_t last = name.find_last_of(".>", name.rfind('['));
  return last == std::string::npos ? name : name.substr(last + 1);
}

Targets require_enclosed(MethodContext& context, const Value& address, Word bytes) {
  Targets targets = address.values.targets;
  const std::optional<Enclosure>& around = address.enclosure;
  if (around && around->period == 0)
    targets = require_inside(context, address, targets, bytes, *around);
  if (around && around->size > 0) return targets;
  const std::optional<Enclosure> global = only_global(context.analysis.areas, address);
  return global ? require_inside(context, address, targets, bytes, *global) : targets;
}

Value require_index(MethodContext& context, const Value& index, const operation::Index& array,
                    const Spelling& spelling) {
  const Range all = index.values.range();
  const Range allowed = all.clamped(0, array.last);
  if (allowed == all) return index;
  const Expr word = context.variables.word(index);
  const std::string name = array_name(context.analysis.types(), spelling, array.size);
  context.code.forbid(allowed.is_empty() ? number(1) : binary(Op::uless, number(array.last), word),
                      outside_array(name, array.length), {word});
  return index.knowing({allowed.is_empty() ? Range::of(0) : allowed});
}

Expr points_into(const Program& program, const Value& address, int object) {
  const Word extent = extent_of(program.objects[object]);
  const Expr start = Expr::address(object);
  if (const auto place = address.object())
    return number(place->first == object && place->second >= 0 && place->second < extent ? 1 : 0);
  const Range offsets = address.values.targets.at(object);
  if (offsets.is_constant() && address.values.has_exact_offsets() &&
      !program.objects[object].is_thread_local)
    return binary(Op::equal, address.expr, binary(Op::add, start, offsets.low));
  return binary(Op::uless, binary(Op::sub, address.expr, start), extent);
}

void require_writable(MethodContext& context, const Value& address, const Targets& targets) {
  for (const auto& [area, offsets] : targets)
    if (const Object* object = context.analysis.areas.object(area);
        object != nullptr && object->is_constant)
      context.code.forbid(points_into(context.library.program, address, area),
                          object->pos.file < 0 || object->name.starts_with('.')
                              ? "a literal is written to"
                              : "'" + object->name + "' is const, and is written to");
}

/// Nothing but a contract aligns a client's pointer, so one counts only if its type misaligns it.
void require_aligned(MethodContext& context, const Value& address, const Targets& targets,
                     Word alignment, const std::string& failure) {
  const Expr is_aligned = Expr::logical_not(binary(Op::bit_and, address.expr, alignment - 1));
  bool may_fail = false;
  bool is_trusted = false;
  std::vector<AreaId> globals;
  for (const auto& [id, offsets] : targets) {
    const Area& area = context.analysis.areas[id];
    if (area.kind == Area::Kind::client) {
      may_fail = true;
      is_trusted |= !offsets.multiples_of(std::min(alignment, area.alignment)).is_empty();
    } else if (std::min(std::max(area.alignment, area.rounded_to),
                        apply(Op::add, offsets, Range::of(skew_of(area))).alignment()) <
                   alignment ||
               !address.values.has_exact_offsets()) {
      may_fail = true;
      if (area.kind == Area::Kind::global) globals.push_back(id);
    }
  }
  if (may_fail && !is_trusted) context.code.emit(command::Assert{is_aligned, failure});
  for (const AreaId global : is_trusted ? globals : std::vector<AreaId>{})
    context.code.emit(command::Assert{
        Expr::select(points_into(context.library.program, address, global), is_aligned, number(1)),
        failure});
}

void require_apart(MethodContext& context, const Value& first, const Value& second, Word bytes) {
  Variables& variables = context.variables;
  bool may_overlap = first.variable >= 0 && first.variable == second.variable;
  const Areas& areas = context.analysis.areas;
  const Targets others = areas.blocks_of(second.values.targets);
  const bool is_exact = first.values.has_exact_offsets() && second.values.has_exact_offsets();
  for (const auto& [area, offsets] : areas.blocks_of(first.values.targets)) {
    const auto other = others.find(area);
    if (other == others.end()) continue;
    const Range near = apply(Op::sub, offsets, other->second).clamped(1 - bytes, bytes - 1);
    if (is_exact && (near.is_empty() || near == Range::of(0))) continue;
    may_overlap = true;
    if (context.analysis.areas[area].is_many)
      context.analysis.areas.learn(area, &Area::is_compared);
  }
  if (!may_overlap) return;
  const Expr distance = variables.combine(Op::sub, first, second).expr;
  const Expr is_near = binary(Op::uless, binary(Op::add, distance, bytes - 1), 2 * bytes - 1);
  context.code.emit(command::Assert{Expr::select(is_near, Expr::logical_not(distance), number(1)),
                                    "the source and the target of memcpy overlap"});
}

} // namespace handoff::c
