// C's local variables.
#include "frontend/c/lowering/variables.h"

#include "frontend/c/lowering/allocations.h"

namespace handoff::c {
namespace {

/// A larger variable is memory from the start.
constexpr Word max_bytes_in_locals = 1024;

} // namespace

int Variables::add(const Variable& declared) {
  const Types& types = layouts_.types();
  Instance instance{&declared,
                    {},
                    LocalId(code_.routine.locals.size()),
                    types[declared.type].size > max_bytes_in_locals};
  if (!instance.escapes) instance.scalars = types.partition(declared.type, word_bytes);
  for (const Scalar& scalar : instance.scalars)
    code_.add_local(declared.name.empty()
                        ? ""
                        : declared.name + types.path(declared.type, scalar.offset, scalar.bytes));
  instances_.push_back(std::move(instance));
  return int(instances_.size()) - 1;
}

Shape Variables::shape(const Instance& instance) const {
  const CType& type = layouts_.types()[instance.declared->type];
  if (type.size <= max_object_bytes)
    return shape_of(layouts_.types(), instance.declared->type, type.size, type.alignment);
  code_.site.refuse("'" + instance.declared->name + "' is larger than the limit of " +
                    std::to_string(max_object_bytes) + " bytes");
  return {};
}

Value Variables::enter(int variable, LocalId local) {
  const Instance& instance = instances_[variable];
  const View whole{instance.declared->type};
  if (instance.escapes) {
    code_.emit(command::New{local, shape(instance)}, instance.declared->name);
    return {.expr = Expr::local(local),
            .view = whole,
            .spelling = {instance.declared->name, true, whole}};
  }
  for (LocalId each = instance.first_local; const Scalar& scalar : instance.scalars) {
    code_.emit(command::Choose{each, layouts_.types().domain(scalar)},
               code_.routine.locals[each].name);
    ++each;
  }
  return {.variable = variable};
}

void Variables::leave(int variable, LocalId local) {
  const Instance& instance = instances_[variable];
  if (instance.escapes)
    return code_.emit(command::Delete{Expr::local(local), shape(instance)},
                      instance.declared->name);
  contents_.erase(contents_.lower_bound(instance.first_local),
                  contents_.lower_bound(instance.first_local + LocalId(instance.scalars.size())));
  // Only memory shows the use of a dangling pointer. The callers' variables have the lower locals.
  for (const auto& [holder, value] : contents_)
    if (value.variable == variable && holder < local) escape(variable);
}

Value Variables::held(LocalId local) const {
  const auto found = contents_.find(local);
  return found != contents_.end() ? found->second : Value{Expr::local(local)};
}

bool Variables::join_into(Contents& into) {
  for (const auto& [local, value] : contents_) into.try_emplace(local, Value{Expr::local(local)});
  bool has_changed = false;
  for (auto& [local, old] : into) {
    const auto found = contents_.find(local);
    if (found != contents_.end() && found->second == old) continue;
    const Value arriving = held(local);
    Value joined = join(layouts_.types(), old, arriving, local);
    if (arriving.variable >= 0 && arriving.variable != joined.variable) escape(arriving.variable);
    has_changed |= joined != old;
    old = std::move(joined);
  }
  return has_changed;
}

void Variables::escape(int variable) {
  instances_[variable].escapes = true;
  has_escape_ = true;
}

Expr Variables::word(const Value& value) {
  if (value.variable >= 0) escape(value.variable);
  return value.expr;
}

Value Variables::combine(Op op, const Value& left, const Value& right) {
  if (auto result = c::combine(layouts_.types(), op, left, right)) return std::move(*result);
  return {Expr::binary(op, word(left), word(right))};
}

Value Variables::extend(const Value& value, const Scalar& scalar) {
  if (scalar.bytes == word_bytes) return value;
  return combine(layouts_.types().is_signed(scalar) ? Op::sign_extend : Op::zero_extend, value,
                 Value::of(Word{8} * scalar.bytes));
}

Value Variables::to_keep(const Value& value, const Scalar& scalar) {
  const bool is_copy =
      value.read_as != Domain::any && value.read_as == layouts_.types().domain(scalar);
  return is_copy ? value : extend(value, scalar);
}

Value Variables::extract(const Pieces& pieces, Word offset, int bytes) {
  std::optional<Value> result;
  auto piece = std::partition_point(pieces.begin(), pieces.end(), [&](const Piece& each) {
    return each.offset + each.bytes <= offset;
  });
  for (; piece != pieces.end() && piece->offset < offset + bytes; ++piece) {
    Value part = piece->value;
    if (piece->offset + piece->bytes < offset + bytes && piece->bytes < word_bytes)
      part = combine(Op::zero_extend, part, Value::of(Word{8} * piece->bytes));
    if (const Word shift = 8 * (piece->offset - offset); shift != 0)
      part = combine(shift > 0 ? Op::shl : Op::lshr, part, Value::of(std::abs(shift)));
    result = result ? combine(Op::bit_or, *result, part) : part;
  }
  return result.value_or(Value::of(0));
}

bool Variables::holds(const Value& address, Word size) {
  if (address.variable < 0) return false;
  const Word extent = layouts_.types()[instances_[address.variable].declared->type].size;
  if (address.expr.value >= 0 && address.expr.value <= extent - size) return true;
  escape(address.variable);
  return false;
}

View Variables::view(const Value& address) const {
  if (address.variable < 0) return address.view;
  return {instances_[address.variable].declared->type, address.expr.value};
}

Value Variables::read_scalar(const Instance& instance, std::size_t index) {
  const LocalId local = instance.first_local + LocalId(index);
  Value value = held(local);
  if (!value.is_certain) escape(value.variable);
  if (value.variable >= 0 || value.is_constant()) return value;
  const View declared = layouts_.declared_target(instance.scalars[index].type);
  if (!value.view) value.view = declared;
  value.read_as = layouts_.types().domain(instance.scalars[index]);
  // A helper's parameter is best known by what its caller passed.
  const bool keeps_name = value.spelling.is_object
                              ? value.is_fixed() || instance.declared->is_parameter
                              : instance.declared->is_parameter;
  const std::string& name = code_.routine.locals[local].name;
  if (!name.empty() && (value.spelling.text.empty() || !keeps_name))
    value.spelling = {name, false, declared};
  return value;
}

Pieces Variables::read(const Value& address, Word size) {
  const Instance& instance = instances_[address.variable];
  Pieces pieces;
  for (std::size_t index = 0; index < instance.scalars.size(); ++index) {
    const Scalar& scalar = instance.scalars[index];
    const Word offset = scalar.offset - address.expr.value;
    if (offset < size && offset + scalar.bytes > 0)
      pieces.push_back({offset, scalar.bytes, read_scalar(instance, index)});
  }
  return pieces;
}

void Variables::write_scalar(const Instance& instance, std::size_t index, Value value) {
  const Scalar& scalar = instance.scalars[index];
  const LocalId local = instance.first_local + LocalId(index);
  value = to_keep(value, scalar);
  if (value.variable < 0) code_.emit(command::Assign{local, value.expr});
  const View declared = layouts_.declared_target(scalar.type);
  if (declared && value.variable < 0 && !value.is_constant())
    value.view = layouts_.convert(value.view, declared.type, code_.site);
  contents_[local] = value.held_in(local);
}

void Variables::write(const Value& address, Word size, const Pieces& pieces) {
  const Instance& instance = instances_[address.variable];
  for (std::size_t index = 0; index < instance.scalars.size(); ++index) {
    const int bytes = instance.scalars[index].bytes;
    const Word offset = instance.scalars[index].offset - address.expr.value;
    const auto first = int(std::clamp<Word>(-offset, 0, bytes));
    const auto end = int(std::clamp<Word>(size - offset, 0, bytes));
    if (first >= end) continue;
    Pieces merged;
    if (first > 0) merged.push_back({0, first, read_scalar(instance, index)});
    merged.push_back({first, end - first, extract(pieces, offset + first, end - first)});
    if (end < bytes)
      merged.push_back({end, bytes - end,
                        extract({{0, bytes, read_scalar(instance, index)}}, end, bytes - end)});
    write_scalar(instance, index, extract(merged, 0, bytes));
  }
}

} // namespace handoff::c
