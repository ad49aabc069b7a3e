// The instructions that exchange a register with memory.
#include "frontend/c/assembly/instructions.h"

namespace handoff::c::x86 {

/// With memory it is locked even without the prefix.
void Execution::exchange() {
  if (places_[0].is_memory()) std::swap(places_[0], places_[1]);
  require(places_[0].is_register());
  Expr value = source();
  const Expr old = processor_.modify(target(), bits(), target().is_memory(), "xchg",
                                     [&](const Expr&) { return value; });
  processor_.write(places_[0], bits(), old);
}

void Execution::exchange_and_add() {
  require(places_[0].is_register() && target().is_memory());
  const Expr value = source();
  const Expr old =
      modify("fetch_add", [&](const Expr& left) { return binary(Op::add, left, value); });
  processor_.write(places_[0], bits(), old);
  set_flags_of(Op::add, old, value);
}

/// Gives the old value, and then whether it was the expected one. Without the prefix, the
/// processor stores in either case, in a step of its own.
Words Execution::swap_if_equal(int bytes, const Words& expected, const Words& values) {
  require(target().is_memory());
  const Expr& address = target().value;
  if (line_.is_locked && expected != values)
    return builder_.compare_and_swap("cas", address, bytes, expected, values, locked_order());
  Words old = line_.is_locked ? builder_.update("load", address, bytes, locked_order(),
                                                [](const Words& same) { return same; })
                              : builder_.read(address, bytes, machine_order());
  Expr is_equal = number(1);
  for (std::size_t word = 0; word < old.size(); ++word)
    is_equal = both(is_equal, binary(Op::equal, extend(old[word], Word{8} * bytes, false),
                                     extend(expected[word], Word{8} * bytes, false)));
  if (!line_.is_locked) {
    Words stored;
    for (std::size_t word = 0; word < old.size(); ++word)
      stored.push_back(Expr::select(is_equal, values[word], old[word]));
    builder_.write(address, stored, bytes, machine_order());
  }
  old.push_back(is_equal);
  return old;
}

/// The register is written only on failure, which shows in the upper half of one of 32 bits.
void Execution::load_old(int number, int width, const Expr& old, const Expr& succeeded) {
  processor_.note_written(number);
  if (width == 32)
    registers_.write_low(number, 64,
                         Expr::select(succeeded, registers_.read({number}), c::number(0)));
  registers_.write_low(number, width, old);
}

void Execution::compare_and_exchange() {
  const Expr expected = registers_.read({rax, bits()});
  const Words outcome = swap_if_equal(bits() / 8, {expected}, {source()});
  load_old(rax, bits(), outcome[0], outcome[1]);
  set_flags_of(Op::sub, expected, outcome[0]);
  registers_.set(Flag::zero, outcome[1]);
}

void Execution::compare_and_exchange_pair() {
  const int width = name_ == "cmpxchg16b" ? 64 : 32;
  const auto pair = [&](int low, int high) -> Words {
    Words halves{registers_.read({low, width}), registers_.read({high, width})};
    if (width == 64) return halves;
    return {binary(Op::bit_or, extend(halves[0], 32, false), binary(Op::shl, halves[1], 32))};
  };
  const Words expected = pair(rax, rdx);
  const Words outcome = swap_if_equal(width / 4, expected, pair(rbx, rcx));
  load_old(rax, width, outcome[0], outcome.back());
  load_old(rdx, width, width == 64 ? outcome[1] : binary(Op::lshr, outcome[0], 32), outcome.back());
  registers_.set(Flag::zero, outcome.back());
}

} // namespace handoff::c::x86
