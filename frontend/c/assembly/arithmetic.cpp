// The instructions that compute, and the flags that they set.
#include "frontend/c/assembly/instructions.h"

#include "frontend/c/bits.h"

#include <bit>

namespace handoff::c::x86 {

using enum Flag;

void Execution::set_flags(const Expr& result, std::optional<Expr> carries,
                          std::optional<Expr> overflows) {
  registers_.set(zero, Expr::logical_not(unsigned_part(result)));
  registers_.set(sign, bit_of(result, bits() - 1));
  registers_.set(carry, std::move(carries));
  registers_.set(overflow, std::move(overflows));
}

void Execution::forget_flags(std::initializer_list<Flag> flags) {
  for (const Flag flag : flags) registers_.set(flag, std::nullopt);
}

/// Of `left op right op carried`.
void Execution::set_flags_of(Op op, const Expr& left, const Expr& right, const Expr& carried) {
  if (op != Op::add && op != Op::sub)
    return set_flags(binary(op, left, right), number(0), number(0));
  const Expr result = binary(op, binary(op, left, right), carried);
  const Expr lesser = unsigned_part(op == Op::add ? result : left);
  const Expr greater = unsigned_part(op == Op::add ? left : right);
  set_flags(
      result,
      either(binary(Op::uless, lesser, greater), both(carried, binary(Op::equal, lesser, greater))),
      sum_overflows(op, left, right, result, bits() - 1));
}

void Execution::combine() {
  static const std::map<llvm::StringRef, Op> operations{
      {"add", Op::add},     {"adc", Op::add},   {"sub", Op::sub},    {"sbb", Op::sub},
      {"and", Op::bit_and}, {"or", Op::bit_or}, {"xor", Op::bit_xor}};
  const Op op = operations.at(name_);
  const bool has_carry = name_ == "adc" || name_ == "sbb";
  const Expr carried = has_carry ? registers_.flag(carry) : number(0);
  const Expr value = source();
  // The usual full fence changes nothing in a word of the stack.
  if (target().kind == Location::Kind::on_stack && line_.is_locked && value == number(0) &&
      op != Op::bit_and && !has_carry) {
    fence();
    return forget_flags({carry, zero, sign, overflow});
  }
  const Expr old = modify("fetch_" + name_.str(), [&](const Expr& left) {
    if (left == value && (op == Op::bit_xor || name_ == "sub")) return number(0);
    return has_carry ? binary(op, binary(op, left, value), carried) : binary(op, left, value);
  });
  set_flags_of(op, old, value, carried);
}

void Execution::compare() {
  const Expr right = source();
  const Expr left = processor_.read(target(), bits());
  if (name_ == "test" && left == right) return set_flags(left, number(0), number(0));
  set_flags_of(name_ == "cmp" ? Op::sub : Op::bit_and, left, right);
}

void Execution::change_alone() {
  const Op op = name_ == "inc" ? Op::add : Op::sub;
  const Expr old = modify("fetch_" + name_.str(), [&](const Expr& value) {
    if (name_ == "not") return binary(Op::bit_xor, value, -1);
    return name_ == "neg" ? binary(op, number(0), value) : binary(op, value, 1);
  });
  if (name_ == "neg") return set_flags_of(op, number(0), old);
  if (name_ == "not") return;
  const Expr kept = registers_.flag(carry);
  set_flags_of(op, old, number(1));
  registers_.set(carry, kept);
}

void Execution::shift() {
  require(places_.size() == 1 || places_.size() == 2);
  require(bits_ != 0 || target().is_register());
  const int width = bits();
  const Expr count =
      binary(Op::bit_and, places_.size() == 2 ? processor_.read(places_[0], 8) : number(1),
             width == 64 ? 63 : 31);
  const bool is_left = name_.back() == 'l';
  const bool rotates = name_.front() == 'r';
  const auto shifted = [&](const Expr& value, const Expr& by) {
    const Expr turn = binary(Op::bit_and, is_left ? by : binary(Op::sub, number(0), by), width - 1);
    if (rotates) return funnel_left(value, value, turn, width);
    if (is_left) return binary(Op::shl, value, by);
    return binary(name_ == "sar" ? Op::ashr : Op::lshr, extend(value, width, name_ == "sar"), by);
  };
  const Expr old = modify("", [&](const Expr& value) { return shifted(value, count); });
  const Expr result = shifted(old, count);
  // The carry is the last bit that left. A count of zero changes no flag.
  const auto set = [&](Flag flag, const Expr& value) {
    registers_.set(flag, Expr::select(count, value, registers_.flag(flag)));
  };
  const Expr carries = bit_of(shifted(old, binary(Op::sub, count, 1)), is_left ? width - 1 : 0);
  set(carry, carries);
  set(overflow,
      Expr::select(binary(Op::equal, count, 1), bit_of(binary(Op::bit_xor, old, result), width - 1),
                   builder_.choose(Domain::boolean, "an undefined flag")));
  if (rotates) return;
  set(zero, Expr::logical_not(unsigned_part(result)));
  set(sign, bit_of(result, width - 1));
}

/// In memory, an offset in a register goes on to the words around the operand.
void Execution::test_bit() {
  const int width = bits();
  const Expr offset = source();
  if (target().is_memory() && places_[0].is_register()) {
    // An immediate wraps within the operand, and an optimiser may make one of a constant.
    if (const Range wraps = places_[0].immediates.clamped(width, INT64_MAX); !wraps.is_empty())
      builder_.add(operation::Refuse{
          "the bit offset may become an immediate, which cannot reach beyond the operand; pass it "
          "with the constraint \"r\"",
          binary(Op::uless, binary(Op::sub, extend(offset, width, false), width),
                 wraps.high - width + 1),
          true});
    const Expr words =
        binary(Op::ashr, extend(offset, width, true), std::countr_zero(unsigned(width)));
    places_[1].value = binary(Op::add, target().value, binary(Op::mul, words, width / 8));
  }
  const Expr mask = binary(Op::shl, number(1), binary(Op::bit_and, offset, width - 1));
  const auto changed = [&](const Expr& old) {
    if (name_ == "btr") return binary(Op::bit_and, old, binary(Op::bit_xor, mask, -1));
    return binary(name_ == "bts" ? Op::bit_or : Op::bit_xor, old, mask);
  };
  const Expr old =
      name_ == "bt" ? processor_.read(target(), width) : modify("fetch_" + name_.str(), changed);
  registers_.set(carry, is_set(binary(Op::bit_and, old, mask)));
  forget_flags({sign, overflow});
}

void Execution::count_bits() {
  require(target().is_register());
  const Expr value = source();
  const Expr is_zero = Expr::logical_not(unsigned_part(value));
  Expr count = name_ == "popcnt"                    ? ones_in(builder_, value, bits())
               : name_ == "bsf" || name_ == "tzcnt" ? trailing_zeros(builder_, value, bits())
                                                    : leading_zeros(builder_, value, bits());
  forget_flags({carry, sign, overflow});
  if (name_.front() == 'b') {
    // A scan of zero leaves the destination as it is.
    if (name_ == "bsr") count = binary(Op::sub, number(bits() - 1), count);
    count = Expr::select(is_zero, processor_.read(target(), bits()), count);
    registers_.set(zero, is_zero);
  } else if (name_ == "popcnt") {
    set_flags(count, number(0), number(0));
  } else {
    registers_.set(zero, Expr::logical_not(count));
    registers_.set(carry, is_zero);
  }
  processor_.write(target(), bits(), count);
}

void Execution::swap_bytes() {
  require(target().is_register() && bits() >= 32);
  modify("", [&](const Expr& old) { return swapped_bytes(old, bits()); });
}

} // namespace handoff::c::x86
