// Machine words, the operations on them, and the address space.
#pragma once

#include <cstdint>

namespace handoff {

using Word = std::int64_t;

constexpr Word max_address = Word{1} << 48;

/// Addresses from `first` up to, but without, `end`.
struct Window {
  Word first;
  Word end;
  constexpr bool contains(Word address) const { return first <= address && address < end; }
};

/// Library globals lie somewhere in here, and no other cell does.
constexpr Window private_window{0xF1F0'0000'0000, 0xF1F1'0000'0000};
/// `memory` regions and client globals lie somewhere in here, apart from literal addresses.
constexpr Window shared_window{0xF1E0'0000'0000, 0xF1E1'0000'0000};

/// Whether a cell at this address can be allocated or change hands.
constexpr bool is_transferable(Word address) {
  return 1 <= address && address <= max_address && !private_window.contains(address);
}

/// Total operations with SMT-LIB's meaning. Comparisons give 0 or 1. The extensions keep as many
/// low bits as their second operand says, which is always a constant from 1 to 64.
enum class Op : std::uint8_t {
  add,
  sub,
  mul,
  div,
  rem,
  udiv,
  urem,
  bit_and,
  bit_or,
  bit_xor,
  shl,
  ashr,
  lshr,
  equal,
  less,
  uless,
  sign_extend,
  zero_extend,
};

Word apply(Op op, Word left, Word right);

constexpr bool commutes(Op op) {
  return op == Op::add || op == Op::mul || op == Op::bit_and || op == Op::bit_or ||
         op == Op::bit_xor;
}

/// The words that a free choice ranges over.
enum class Domain : std::uint8_t {
  any,
  boolean,
  int8,
  uint8,
  int16,
  uint16,
  int32,
  uint32,
  aligned2,
  aligned4,
  aligned8,
  aligned16,
  aligned32,
  aligned64,
  aligned128,
  aligned256,
};

bool contains(Domain domain, Word value);
/// The multiples of `alignment`, a power of two. Above 256 it gives the multiples of 256.
Domain aligned_to(Word alignment);
Word alignment_of(Domain domain);
/// How many low bits determine a value, and whether the rest repeat its sign.
int width_of(Domain domain);
bool is_signed(Domain domain);

} // namespace handoff
