// The arguments of instructions as places, which can be read and written.
#pragma once

#include "frontend/c/assembly/constraints.h"
#include "frontend/c/assembly/syntax.h"

#include <functional>

namespace handoff::c::x86 {

struct Location {
  enum class Kind : std::uint8_t { immediate, in_register, in_memory, on_stack };

  Kind kind;
  Expr value; ///< The immediate, or the address.
  RegisterPart part;
  Range immediates; ///< Of a register: the constants for which the compiler may do without it.

  bool is_register() const { return kind == Kind::in_register; }
  bool is_memory() const { return kind == Kind::in_memory; }
  static Location of(int number, int bits) { return {Kind::in_register, {}, {number, bits}}; }
};

class Processor {
public:
  /// Puts the inputs in their registers.
  Processor(Builder& target, Constraints constraints);

  Builder& builder;
  Registers registers;

  Location locate(const Argument& argument);
  Expr read(const Location& location, int bits);
  void write(const Location& location, int bits, const Expr& value);
  /// Replaces the contents by `change(old)`, and gives the old ones. In memory that is one step
  /// called `name` if it is locked, and otherwise a load and a store.
  Expr modify(const Location& location, int bits, bool is_locked, const std::string& name,
              const std::function<Expr(const Expr&)>& change);
  /// Refuses a register that the statement does not declare as changed.
  void note_written(int number);

  /// Prepares for the labels of these lines.
  void make_variables(const std::vector<Line>& lines, TypeId word);
  /// Refuses an input that is used once an output has been written which the compiler may have put
  /// in the same register. An instruction reads before it writes, so this is called before each.
  void require_inputs_intact(const Line& line) const;
  /// Stores the outputs that have an address, and gives the others.
  Words outputs();

private:
  const Operand& operand_of(const Atom& atom) const;
  RegisterPart part_of(const Atom& atom) const;
  Expr value_of(const Atom& atom);
  void require_intact(std::size_t input) const;
  bool may_share_register(const Operand& input, const Operand& output) const;

  Constraints constraints_;
  std::set<int> written_;
};

} // namespace handoff::c::x86
