// Where the constraints of an `asm` statement put its operands.
#pragma once

#include "frontend/c/analysis/range.h"
#include "frontend/c/assembly/assembly.h"
#include "frontend/c/assembly/registers.h"

#include <set>

namespace handoff::c::x86 {

struct Operand {
  enum class Place : std::uint8_t { in_register, in_memory, in_flags };

  Place place = Place::in_register;
  bool is_output = false;
  bool is_early_clobber = false;
  int number = -1;             ///< Of its register.
  int bits = 64;               ///< Of its C type, if it is in a register.
  std::optional<Expr> value;   ///< Of an input in a register.
  std::optional<Expr> address; ///< In memory, or where an output is stored from its register.
  std::string condition;       ///< In flags.
  int argument = -1;           ///< Which one gives its value.
  Range immediates;            ///< The constants that may be put in the instruction itself.

  bool is_immediate() const {
    return value && value->is_constant() && immediates.contains(value->value);
  }
};

struct Constraints {
  std::vector<Operand> operands;
  std::set<int> clobbers;
  std::set<std::pair<int, int>> copies; ///< See AssemblyStatement.
};

Constraints parse_constraints(const AssemblyStatement& statement);

} // namespace handoff::c::x86
