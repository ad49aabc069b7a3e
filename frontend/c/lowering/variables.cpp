// C's local variables.
#include "frontend/c/lowering/variables.h"

#include "frontend/c/analysis/operations.h"

namespace handoff::c {
namespace {

/// A larger variable is memory from the start.
constexpr Word max_bytes_in_locals = 1024;

std::vector<Variables::Slot> slots_of(const Types& types, TypeId type) {
  std::vector<Scalar> scalars = types.partition(type, word_bytes);
  scalars.push_back({types[type].size});
  std::vector<Variables::Slot> slots;
  Word at = 0;
  for (const Scalar& scalar : scalars) {
    for (; at < scalar.offset; at = slots.back().end())
      slots.push_back(
          {{at, int(std::min(word_bytes - at % word_bytes, scalar.offset - at))}, true});
    if (scalar.bytes > 0) slots.push_back({scalar, false});
    at = scalar.end();
  }
  return slots;
}

} // namespace

int Variables::add(const Variable& declared) {
  const Types& types = analysis_.types();
  Instance& instance =
      instances_.emplace_back(Instance{&declared, {}, LocalId(code_.routine.locals.size())});
  const int variable = int(instances_.size()) - 1;
  if (types[declared.type].size > max_bytes_in_locals) {
    const bool had_escape = has_escape_;
    escape(variable);
    has_escape_ = had_escape;
    return variable;
  }
  instance.slots = slots_of(types, declared.type);
  for (const Slot& slot : instance.slots) {
    const std::string part =
        slot.is_padding ? " (padding)" : types.path(declared.type, slot.offset, slot.bytes);
    scalars_[code_.add_local(declared.name.empty() ? "" : declared.name + part)] = slot;
  }
  code_.add_local();
  return variable;
}

Value Variables::enter(int variable) {
  const Instance& instance = instances_[variable];
  for (LocalId each = instance.first_local; const Slot& slot : instance.slots) {
    code_.emit(command::Choose{each, analysis_.types().domain(slot)},
               code_.routine.locals[each].name);
    contents_.forget(each, each);
    ++each;
  }
  if (instance.declared->has_inner_scope) contents_.set(life_of(instance), Value::of(1));
  return {.variable = variable};
}

void Variables::leave(int variable) {
  const Instance& instance = instances_[variable];
  contents_.forget(instance.first_local, life_of(instance));
  // Only memory shows the use of a dangling pointer, so reading one makes the variable escape.
  for (auto& [holder, value] : contents_.entries()) {
    if (value->variable != variable) continue;
    Value dangling = *value;
    dangling.is_certain = false;
    value = std::make_shared<const Value>(std::move(dangling));
  }
}

Value Variables::held(LocalId local) const {
  const Value* found = contents_.find(local);
  return found != nullptr ? *found : Value{Expr::local(local)};
}

bool Variables::join_into(Contents& into, bool widens) {
  for (const auto& [local, value] : contents_.entries())
    if (into.find(local) == nullptr) into.set(local, {Expr::local(local)});
  bool has_changed = false;
  for (auto& [local, old] : into.entries()) {
    const Value* found = contents_.find(local);
    if (found != nullptr && (found == old.get() || *found == *old)) continue;
    const Value arriving = held(local);
    Value joined = join(code_, *old, arriving, local, widens);
    if (arriving.variable >= 0 && arriving.variable != joined.variable) escape(arriving.variable);
    if (joined == *old) continue;
    has_changed = true;
    old = std::make_shared<const Value>(std::move(joined));
  }
  return has_changed;
}

int Variables::bytes_in(LocalId local) const {
  const auto found = scalars_.find(local);
  return found == scalars_.end() ? 0 : found->second.bytes;
}

void Variables::narrow(LocalId local, const Range& range) {
  const Value old = held(local);
  if (old.variable >= 0 || old.is_fixed() || range == Range::any()) return;
  ValueSet values = old.values;
  if (values.has_addresses()) {
    // A word that is this small is a number.
    if (range.low >= INT32_MIN && range.high <= UINT32_MAX) values.targets.clear();
    values.is_scrambled = !values.targets.empty();
  }
  values.numbers = range;
  contents_.set(local, old.knowing(extend(Value{old.expr, values}, scalars_.at(local)).values));
}

void Variables::note_published(AreaId area) {
  const auto found = unpublished_.find(area);
  if (found == unpublished_.end()) return;
  contents_.forget(found->second, found->second);
  for (auto& [holder, value] : contents_.entries()) {
    const auto is_there = [&](const auto& target) {
      return analysis_.areas.block_of(target.first) == area;
    };
    if (!value->values.is_new || std::ranges::none_of(value->values.targets, is_there)) continue;
    Value older = *value;
    older.values.is_new = false;
    value = std::make_shared<const Value>(std::move(older));
  }
}

void Variables::note_allocated(AreaId area) {
  // No pointer to an earlier block may pass for one to this.
  note_published(area);
  const auto [entry, is_first] = unpublished_.try_emplace(area);
  if (is_first) entry->second = code_.add_local();
  contents_.set(entry->second, Value::of(1));
}

bool Variables::is_unpublished(AreaId area) const {
  const auto found = unpublished_.find(area);
  return found != unpublished_.end() && held(found->second).is_constant();
}

void Variables::escape(int variable) {
  Instance& instance = instances_[variable];
  has_escape_ = true;
  if (instance.area >= 0) return;
  const Variable& declared = *instance.declared;
  const CType& type = analysis_.types()[declared.type];
  instance.area = analysis_.areas.add({Area::Kind::stack, declared.name, declared.type, type.size,
                                       std::max(type.alignment, declared.alignment)});
  analysis_.areas.note_change();
}

Expr Variables::word(const Value& value) {
  if (value.variable >= 0) escape(value.variable);
  return value.expr;
}

Value Variables::combine(Op op, const Value& left, const Value& right) {
  if (auto result = c::combine(analysis_.areas, op, left, right)) return std::move(*result);
  return {Expr::binary(op, word(left), word(right))};
}

Value Variables::advance(const Value& pointer, const Value& bytes) {
  if (auto result = c::advance(analysis_.areas, pointer, bytes)) return std::move(*result);
  return {Expr::binary(Op::add, word(pointer), word(bytes))};
}

Value Variables::extend(const Value& value, const Scalar& scalar) {
  if (scalar.bytes == word_bytes) return value;
  return combine(analysis_.types().is_signed(scalar) ? Op::sign_extend : Op::zero_extend, value,
                 Value::of(Word{8} * scalar.bytes));
}

Value Variables::to_keep(const Value& value, const Scalar& scalar) {
  Value extended = extend(value, scalar);
  const bool is_copy = value.read_as != Domain::any && !extended.is_constant() &&
                       value.read_as == analysis_.types().domain(scalar);
  return is_copy ? value.knowing(extended.values) : extended;
}

/// The pieces in the bytes, from `offset` and cut to size.
Pieces Variables::slice(const Pieces& pieces, Word offset, int bytes, bool takes_apart) {
  Pieces inside;
  auto piece = std::partition_point(pieces.begin(), pieces.end(),
                                    [&](const Piece& each) { return each.end() <= offset; });
  for (; piece != pieces.end() && piece->offset < offset + bytes; ++piece) {
    const Word first = std::max(offset, piece->offset);
    const auto size = int(std::min(offset + bytes, piece->end()) - first);
    if (takes_apart && !piece->value.parts.empty()) {
      for (Piece& part : slice(piece->value.parts, first - piece->offset, size, false))
        inside.push_back({first - offset + part.offset, part.bytes, std::move(part.value)});
      continue;
    }
    Value part = piece->value;
    part.parts.clear();
    if (first > piece->offset)
      part = combine(Op::lshr, part, Value::of(8 * (first - piece->offset)));
    inside.push_back({first - offset, size, std::move(part)});
  }
  return inside;
}

Value Variables::assemble(const Pieces& pieces, int bytes) {
  std::optional<Value> result;
  for (const Piece& piece : pieces) {
    Value part = piece.value;
    if (piece.end() < bytes) {
      const Value bits = Value::of(Word{8} * piece.bytes);
      observe(analysis_.areas, Op::zero_extend, part.values, bits.values);
      part = combine(Op::zero_extend, part, bits);
    }
    if (piece.offset > 0) part = combine(Op::shl, part, Value::of(8 * piece.offset));
    result = result ? combine(Op::bit_or, *result, part) : part;
  }
  return result.value_or(Value::of(0));
}

/// The values come from the pieces as they are, so that they do not depend on how memory is split.
Value Variables::extract(const Pieces& pieces, Word offset, int bytes) {
  const Pieces coarse = slice(pieces, offset, bytes, false);
  Value whole = assemble(coarse, bytes);
  if (whole.is_fixed()) return whole;
  Pieces fine = slice(pieces, offset, bytes, true);
  Value result = fine == coarse ? whole : assemble(fine, bytes);
  if (fine != coarse && !result.is_fixed()) result = result.knowing(std::move(whole.values));
  if (fine.size() < 2 || result.is_fixed()) return result;
  for (Piece& part : fine) part.value.enclosure.reset();
  result.parts = std::move(fine);
  return result;
}

Value Variables::overwrite(const Value& old, const Scalar& scalar, const Pieces& pieces, Word first,
                           Word end) {
  const auto from = int(std::clamp<Word>(first - scalar.offset, 0, scalar.bytes));
  const auto to = int(std::clamp<Word>(end - scalar.offset, 0, scalar.bytes));
  const Pieces kept{{0, scalar.bytes, old}};
  Pieces merged;
  if (from > 0) merged.push_back({0, from, extract(kept, 0, from)});
  merged.push_back({from, to - from, extract(pieces, scalar.offset + from, to - from)});
  if (to < scalar.bytes)
    merged.push_back({to, scalar.bytes - to, extract(kept, to, scalar.bytes - to)});
  return extract(merged, 0, scalar.bytes);
}

bool Variables::holds(const Value& address, Word size) {
  if (address.variable < 0) return false;
  const Instance& instance = instances_[address.variable];
  const Word extent = analysis_.types()[instance.declared->type].size;
  const bool is_alive =
      !instance.declared->has_inner_scope || held(life_of(instance)).is_constant();
  if (is_alive && address.expr.value >= 0 && address.expr.value <= extent - size) return true;
  escape(address.variable);
  return false;
}

Spelling Variables::spell(const Value& address) const {
  const Variable& declared = *instances_[address.variable].declared;
  return {declared.name, true, {declared.type, address.expr.value}};
}

std::vector<Variables::Slot> Variables::slots(const Value& address, Word size) const {
  std::vector<Slot> inside;
  for (const Slot& slot : instances_[address.variable].slots) {
    const Word first = std::max<Word>(slot.offset - address.expr.value, 0);
    const Word end = std::min(slot.end() - address.expr.value, size);
    if (first < end) inside.push_back({{first, int(end - first), slot.type}, slot.is_padding});
  }
  return inside;
}

Value Variables::read_scalar(const Instance& instance, std::size_t index) {
  const LocalId local = instance.first_local + LocalId(index);
  Value value = held(local);
  if (!value.is_certain) escape(value.variable);
  if (value.variable >= 0 || value.is_constant()) return value;
  value.read_as = analysis_.types().domain(instance.slots[index]);
  // A helper's parameter is best known by what its caller passed.
  const bool keeps_name = value.spelling.is_object
                              ? value.is_fixed() || instance.declared->is_parameter
                              : instance.declared->is_parameter;
  const std::string& name = code_.routine.locals[local].name;
  if (!name.empty() && (value.spelling.text.empty() || !keeps_name))
    value.spelling = {name, false, {analysis_.types().target_of(instance.slots[index].type)}};
  return value;
}

Pieces Variables::read(const Value& address, Word size) {
  const Instance& instance = instances_[address.variable];
  Pieces pieces;
  for (std::size_t index = 0; index < instance.slots.size(); ++index) {
    const Slot& slot = instance.slots[index];
    const Word offset = slot.offset - address.expr.value;
    if (offset < size && offset + slot.bytes > 0)
      pieces.push_back({offset, slot.bytes, read_scalar(instance, index)});
  }
  return pieces;
}

void Variables::write_scalar(const Instance& instance, std::size_t index, Value value) {
  const Slot& slot = instance.slots[index];
  const LocalId local = instance.first_local + LocalId(index);
  value = to_keep(value, slot);
  value.parts.clear();
  if (value.enclosure && value.enclosure->is_flexible) value.enclosure.reset();
  value.values =
      analysis_.areas.convert(std::move(value.values), analysis_.types().target_of(slot.type));
  const Types& types = analysis_.types();
  if (slot.type >= 0 && types[slot.type].kind == CType::Kind::pointer &&
      types.target_of(slot.type) < 0)
    anchor(analysis_.areas, value);
  contents_.set(local, hold(code_, local, std::move(value)));
}

void Variables::write(const Value& address, Word size, const Pieces& pieces) {
  const Instance& instance = instances_[address.variable];
  for (std::size_t index = 0; index < instance.slots.size(); ++index) {
    Scalar scalar = instance.slots[index];
    scalar.offset -= address.expr.value;
    if (scalar.offset >= size || scalar.end() <= 0) continue;
    const bool is_whole = scalar.offset >= 0 && scalar.end() <= size;
    write_scalar(instance, index,
                 is_whole ? extract(pieces, scalar.offset, scalar.bytes)
                          : overwrite(read_scalar(instance, index), scalar, pieces, 0, size));
  }
}

} // namespace handoff::c
