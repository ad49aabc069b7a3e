// The registers and flags of the processor, while one `asm` statement runs.
#pragma once

#include "frontend/c/builder.h"

#include <array>
#include <map>

namespace handoff::c::x86 {

/// The processor's registers have their own numbers. One that the compiler picks has a higher one.
enum RegisterNumber : int { rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, first_picked = 16 };

/// A register, or the part of it that a name such as `%eax` or `%ah` stands for.
struct RegisterPart {
  int number = rax;
  int bits = 64;
  bool is_high_byte = false;
};

std::optional<RegisterPart> register_named(const std::string& name);

enum class Flag : std::uint8_t { carry, zero, sign, overflow };

/// What has not been written holds any value.
class Registers {
public:
  explicit Registers(Builder& builder) : builder_(builder) {}

  /// Only the part's own bits of the result mean anything.
  Expr read(const RegisterPart& part);
  /// As an instruction does: writing 32 bits clears the upper half.
  void write(const RegisterPart& part, const Expr& value);
  /// Keeps the other bits.
  void write_low(int number, int bits, const Expr& value);

  Expr flag(Flag which);
  /// To 0 or 1, or to undefined.
  void set(Flag which, std::optional<Expr> value) { flags_[int(which)] = std::move(value); }
  /// Whether a condition such as `nz` or `le` holds. Nothing if that is no condition.
  std::optional<Expr> condition(std::string_view code);

  /// A register of the function is assigned in one place, so variables carry the state to a label.
  /// `widths` says how many bits of each register are carried.
  void make_variables(const std::map<int, int>& widths, TypeId word);
  void save();
  void restore();

private:
  /// The low bits of a register. It hides those bits of the wider layers before it. A value is only
  /// merged with them when it is read wider than it was written, so most stay as they are.
  struct Layer {
    int bits;
    Expr value;
  };
  struct Carried {
    int bits;
    Expr variable;
  };

  Builder& builder_;
  std::map<int, std::vector<Layer>> layers_;
  std::array<std::optional<Expr>, 4> flags_;
  std::map<int, Carried> carried_;
  std::vector<Expr> flag_variables_;
};

} // namespace handoff::c::x86
