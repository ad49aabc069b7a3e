// A word at run time, with what is known of it while lowering.
#include "frontend/c/lowering/value.h"

#include "frontend/c/analysis/operations.h"
#include "models/ir/arithmetic.h"

#include <numeric>
#include <tuple>

namespace handoff::c {
namespace {

/// Offsets and strides beyond this say nothing about a layout, and could overflow.
constexpr Word max_known_offset = Word{1} << 31;
/// The role of the companion that holds the start of an enclosure. The parts have those after it.
constexpr int start_role = 0;

bool is_modest(Word value) { return -max_known_offset < value && value < max_known_offset; }

Value plus_constant(Value pointer, Word bytes) {
  if (bytes == 0) return pointer;
  pointer.expr = sum(pointer.expr, Expr::constant(bytes));
  pointer.read_as = Domain::any;
  pointer.parts.clear();
  if (pointer.enclosure)
    pointer.enclosure->offsets = apply(Op::add, pointer.enclosure->offsets, Range::of(bytes));
  pointer.multiple = is_modest(bytes) ? std::gcd(pointer.multiple, bytes) : 1;
  if (is_modest(bytes))
    pointer.spelling.view.offset += bytes;
  else
    pointer.spelling = {};
  return pointer;
}

/// Comparisons and differences of two addresses, or of an address and null.
std::optional<Value> relate(Op op, const Value& left, const Value& right) {
  const auto is_null = [](const Value& value) {
    return value.is_constant() && value.expr.value == 0;
  };
  if (op == Op::equal &&
      ((left.variable >= 0 && is_null(right)) || (right.variable >= 0 && is_null(left))))
    return Value::of(0);
  if (op != Op::equal && op != Op::uless && op != Op::sub) return std::nullopt;
  if (left.variable >= 0 && left.variable == right.variable)
    return Value::of(apply(op == Op::uless ? Op::less : op, left.expr.value, right.expr.value));
  const auto first = left.object();
  const auto second = right.object();
  if (first && second && first->first == second->first && op != Op::uless)
    return Value::of(apply(op, first->second, second->second));
  return std::nullopt;
}

/// What an operation with a constant keeps: extensions and factors leave an index its name.
void keep_knowledge(Op op, const Value& left, Word constant, Value& result) {
  const bool is_extension = op == Op::sign_extend || op == Op::zero_extend;
  const Word factor = is_extension    ? 1
                      : op == Op::shl ? apply(op, 1, constant)
                      : op == Op::mul ? constant
                                      : 0;
  if (factor <= 0 || !is_modest(factor) || !is_modest(factor * left.multiple)) return;
  result.multiple = factor * left.multiple;
  result.spelling = left.spelling;
}

Spelling spell_element(const Types& types, const Value& pointer, const Value& index) {
  const bool is_named = index.spelling.view.offset == 0 && !index.spelling.is_object;
  return spell_indexed(types, pointer.spelling, index.multiple,
                       is_named ? index.spelling.text : "");
}

/// The distances that an index may stand for. One so large that its scaling wraps is left out.
Range distances_of(const Value& bytes) {
  const Range all = bytes.values.range();
  if (all.low > -max_offset || all.high < max_offset || bytes.multiple <= all.stride) return all;
  const Word count = max_offset / bytes.multiple;
  return apply(Op::mul, Range::between(-count, count), Range::of(bytes.multiple));
}

ValueSet advanced(const Value& pointer, const Value& bytes) {
  ValueSet moved = displaced(pointer.values, distances_of(bytes));
  moved.numbers = displaced({pointer.values.numbers}, bytes.values.range()).numbers;
  // The distance between two objects leads from one to the other.
  if (bytes.values.is_scrambled && bytes.values.numbers == Range::any())
    return join(std::move(moved), {Range{}, bytes.values.targets, false, true});
  return moved;
}

/// The sum, as a choice among constant offsets if there are few. An engine then splits on it once,
/// and need not compare a sum of two unknowns with the address of every cell.
Expr spelt_out(const Value& pointer, const Value& bytes) {
  constexpr Word max_cases = 16;
  const Range all = bytes.values.range();
  Expr cases = Expr::binary(Op::add, pointer.expr, bytes.expr);
  if (all.has_at_most(max_cases) && !pointer.is_fixed())
    all.for_each([&](Word each) {
      const Expr constant = Expr::constant(each);
      cases = Expr::select(Expr::binary(Op::equal, bytes.expr, constant),
                           sum(pointer.expr, constant), std::move(cases));
    });
  return cases;
}

std::optional<Enclosure> join_enclosures(Code& code, const Value& first, const Value& second,
                                         LocalId local, bool widens) {
  if (!first.enclosure || !second.enclosure) return std::nullopt;
  Enclosure both = *first.enclosure;
  const Enclosure& other = *second.enclosure;
  if (std::tie(both.name, both.size, both.element, both.period) !=
      std::tie(other.name, other.size, other.element, other.period))
    return std::nullopt;
  if (both.start != other.start) both.start = Expr::local(code.companion(local, start_role));
  const ValueSet starts{Range{}, both.starts};
  const ValueSet arriving{Range{}, other.starts};
  both.starts = (widens ? widen(starts, arriving) : join(starts, arriving)).targets;
  both.offsets = widens ? widen(both.offsets, other.offsets) : join(both.offsets, other.offsets);
  return both;
}

} // namespace

bool Value::operator==(const Value& other) const {
  const auto all = [](const Value& it) {
    return std::tie(it.variable, it.is_certain, it.multiple, it.read_as, it.expr, it.values,
                    it.spelling, it.enclosure, it.parts);
  };
  return all(*this) == all(other);
}

std::optional<std::pair<int, Word>> Value::object() const {
  if (expr.kind == Expr::Kind::address) return {{int(expr.value), 0}};
  if (expr.is(Op::add) && expr.operands[0].kind == Expr::Kind::address &&
      expr.operands[1].is_constant())
    return {{int(expr.operands[0].value), expr.operands[1].value}};
  return std::nullopt;
}

bool Value::is_fixed() const { return expr.is_constant() || object(); }

Value Value::knowing(ValueSet set) const {
  if (!set.has_addresses() && set.numbers.is_constant()) return of(set.numbers.low);
  Value known = *this;
  known.values = std::move(set);
  return known;
}

Value hold(Code& code, LocalId local, Value value) {
  if (value.variable >= 0) return value;
  const auto keep = [&](LocalId holder, Expr& expr) {
    if (expr != Expr::local(holder)) code.emit(command::Assign{holder, expr});
    if (!Value{expr}.is_fixed()) expr = Expr::local(holder);
  };
  if (value.enclosure) keep(code.companion(local, start_role), value.enclosure->start);
  for (int role = start_role; Piece & part : value.parts)
    keep(code.companion(local, ++role), part.value.expr);
  keep(local, value.expr);
  return value;
}

void anchor(const Areas& areas, Value& pointer) {
  constexpr Word max_period = 256;
  if (pointer.enclosure || !pointer.values.has_addresses()) return;
  Word period = 0;
  for (const auto& [id, offsets] : pointer.values.targets) {
    const Area& area = areas[id];
    if (!area.is_shared || area.type < 0) continue;
    TypeId type = area.type;
    while (areas.types()[type].kind == CType::Kind::array) type = areas.types()[type].element;
    if (areas.types()[type].kind == CType::Kind::record)
      period = std::max(period, areas.types()[type].size);
  }
  if (period > 0 && period <= max_period)
    pointer.enclosure = {.start = pointer.expr,
                         .starts = pointer.values.targets,
                         .offsets = Range::of(0),
                         .period = period};
}

std::optional<Value> combine(const Areas& areas, Op op, const Value& left, const Value& right) {
  if (left.is_constant() && right.is_constant())
    return Value::of(apply(op, left.expr.value, right.expr.value));
  if (commutes(op) && left.is_constant()) return combine(areas, op, right, left);
  if ((op == Op::add || op == Op::sub) && right.is_constant()) {
    const Value moved = plus_constant(left, apply(op, 0, right.expr.value));
    if (left.variable >= 0 || right.expr.value == 0) return moved;
    return moved.knowing(apply(areas, op, left.values, right.values));
  }
  if (auto related = relate(op, left, right)) return related;
  if (left.variable >= 0 || right.variable >= 0) return std::nullopt;

  Value result{Expr::binary(op, left.expr, right.expr)};
  if (right.is_constant()) keep_knowledge(op, left, right.expr.value, result);
  if (op == Op::add || op == Op::sub) result.multiple = std::gcd(left.multiple, right.multiple);
  if (op == Op::add && left.values.has_addresses() != right.values.has_addresses()) {
    const bool is_left = left.values.has_addresses();
    result.spelling = spell_element(areas.types(), is_left ? left : right, is_left ? right : left);
    return result.knowing(is_left ? advanced(left, right) : advanced(right, left));
  }
  return result.knowing(apply(areas, op, left.values, right.values));
}

std::optional<Value> advance(const Areas& areas, const Value& pointer, const Value& bytes) {
  if (pointer.is_constant()) return combine(areas, Op::add, pointer, bytes);
  if (bytes.variable >= 0 || (pointer.variable >= 0 && !bytes.is_constant())) return std::nullopt;
  if (pointer.variable >= 0) return plus_constant(pointer, bytes.expr.value);
  Value result;
  if (bytes.is_constant()) {
    result = plus_constant(pointer, bytes.expr.value);
  } else {
    result.expr = spelt_out(pointer, bytes);
    result.spelling = spell_element(areas.types(), pointer, bytes);
    Value start = pointer;
    if (bytes.multiple < word_bytes) anchor(areas, start);
    result.enclosure = std::move(start.enclosure);
    if (result.enclosure)
      result.enclosure->offsets = apply(Op::add, result.enclosure->offsets, distances_of(bytes));
  }
  result.values = advanced(pointer, bytes);
  return result;
}

Value join(Code& code, const Value& first, const Value& second, LocalId local, bool widens) {
  const bool is_same = first.variable == second.variable && first.expr == second.expr;
  if (first.variable >= 0 || second.variable >= 0)
    return {.expr = is_same ? first.expr : Expr(),
            .variable = first.variable >= 0 ? first.variable : second.variable,
            .is_certain = is_same && first.is_certain && second.is_certain,
            .enclosure = first.enclosure == second.enclosure ? first.enclosure : std::nullopt};
  Value joined{is_same ? first.expr : Expr::local(local),
               widens ? widen(first.values, second.values) : join(first.values, second.values)};
  const auto multiple = [](const Value& value) {
    return value.is_constant() && is_modest(value.expr.value) ? value.expr.value : value.multiple;
  };
  if (!joined.is_constant()) joined.multiple = std::gcd(multiple(first), multiple(second));
  if (first.spelling == second.spelling) joined.spelling = first.spelling;
  joined.enclosure = join_enclosures(code, first, second, local, widens);
  return joined;
}

} // namespace handoff::c
