// The arguments of instructions as places, which can be read and written.
#include "frontend/c/assembly/processor.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

namespace handoff::c::x86 {
namespace {

using Place = Operand::Place;

/// `%c0` and `%P0` print a constant without its dollar.
bool is_printed_bare(const Atom& atom) {
  return atom.kind == Atom::Kind::operand && (atom.name == "c" || atom.name == "P");
}

template <class Visit>
void for_each_atom(const Line& line, const Visit& visit) {
  for (const Argument& argument : line.arguments)
    for (const Atom* atom : {&argument.atom, &argument.base, &argument.index}) visit(*atom);
}

} // namespace

Processor::Processor(Builder& target, Constraints constraints)
    : builder(target), registers(target), constraints_(std::move(constraints)) {
  for (const Operand& input : constraints_.operands)
    // An immediate is extended to the size of the instruction.
    if (input.value)
      registers.write_low(input.number, input.is_immediate() ? 64 : input.bits, *input.value);
}

const Operand& Processor::operand_of(const Atom& atom) const {
  if (atom.value < 0 || atom.value >= Word(constraints_.operands.size()) ||
      constraints_.operands[atom.value].place == Place::in_flags)
    throw Unsupported{
        fmt::format("%{} is no register or memory; name another operand", atom.value)};
  return constraints_.operands[atom.value];
}

RegisterPart Processor::part_of(const Atom& atom) const {
  static const std::map<std::string, int> modifiers{
      {"b", 8}, {"h", 8}, {"w", 16}, {"k", 32}, {"q", 64}};
  if (atom.kind == Atom::Kind::machine_register) {
    if (const auto part = register_named(atom.name); part && part->number != rsp) return *part;
    throw Unsupported{"the register %" + atom.name +
                      " is not modelled; pass the value as an operand"};
  }
  if (atom.kind != Atom::Kind::operand)
    throw Unsupported{"a symbol or a fixed address is not understood; pass it as an operand"};
  const Operand& operand = operand_of(atom);
  const auto modifier = modifiers.find(atom.name);
  if (operand.place != Place::in_register || (modifier == modifiers.end() && !atom.name.empty()))
    throw Unsupported{fmt::format("%{}{} is not understood here; use a plain register operand",
                                  atom.name, atom.value)};
  return {operand.number, atom.name.empty() ? operand.bits : modifier->second, atom.name == "h"};
}

/// Of a part of an address, or of an immediate.
Expr Processor::value_of(const Atom& atom) {
  if (atom.kind == Atom::Kind::none || atom.kind == Atom::Kind::number) return number(atom.value);
  if (is_printed_bare(atom) && operand_of(atom).value) return *operand_of(atom).value;
  const RegisterPart part = part_of(atom);
  return extend(registers.read(part), part.bits, false);
}

Location Processor::locate(const Argument& argument) {
  using enum Location::Kind;
  const Atom& atom = argument.atom;
  const Operand* operand = atom.kind == Atom::Kind::operand ? &operand_of(atom) : nullptr;
  if (argument.kind == Argument::Kind::immediate) return {immediate, value_of(atom)};
  if (argument.kind == Argument::Kind::address) {
    if (argument.base.name == "rsp") return {on_stack};
    Expr address = binary(Op::add, value_of(argument.base), value_of(atom));
    if (argument.index.kind != Atom::Kind::none)
      address = binary(Op::add, address, binary(Op::mul, value_of(argument.index), argument.scale));
    return {in_memory, address};
  }
  if (operand != nullptr && operand->place == Place::in_memory)
    return {in_memory, binary(Op::add, *operand->address, atom.name == "H" ? word_bytes : 0)};
  if (operand != nullptr && atom.name == "a") return {in_memory, registers.read({operand->number})};
  if (operand != nullptr && operand->is_immediate()) return {immediate, *operand->value};
  return {in_register, {}, part_of(atom), operand != nullptr ? operand->immediates : Range{}};
}

Expr Processor::read(const Location& location, int bits) {
  switch (location.kind) {
  case Location::Kind::immediate: return location.value;
  case Location::Kind::in_register:
    return registers.read({location.part.number, bits, location.part.is_high_byte});
  case Location::Kind::in_memory: return builder.read(location.value, bits / 8, machine_order())[0];
  default: throw Unsupported{"the stack is not modelled; pass a variable as an operand"};
  }
}

void Processor::write(const Location& location, int bits, const Expr& value) {
  if (location.is_memory())
    return builder.write(location.value, {value}, bits / 8, machine_order());
  if (!location.is_register())
    throw Unsupported{"this destination is not modelled; pass a variable as an operand"};
  note_written(location.part.number);
  registers.write({location.part.number, bits, location.part.is_high_byte}, value);
}

Expr Processor::modify(const Location& location, int bits, bool is_locked, const std::string& name,
                       const std::function<Expr(const Expr&)>& change) {
  if (is_locked && location.is_memory())
    return builder.update(name, location.value, bits / 8, locked_order(),
                          [&](const Words& old) { return Words{change(old[0])}; })[0];
  Expr old = read(location, bits);
  if (is_locked)
    throw Unsupported{"only an instruction on memory can be locked; use the constraint \"+m\""};
  write(location, bits, change(old));
  return old;
}

void Processor::note_written(int number) {
  const auto is_declared = [&](const Operand& each) {
    return each.is_output && each.number == number;
  };
  if (!constraints_.clobbers.contains(number) && llvm::none_of(constraints_.operands, is_declared))
    throw Unsupported{"it changes a register that the compiler takes to be unchanged; make that an "
                      "output, as with \"+r\" or \"+a\", or a clobber"};
  written_.insert(number);
}

void Processor::make_variables(const std::vector<Line>& lines, TypeId word) {
  // Only what can change is carried, and only as wide as it is ever named.
  std::map<int, int> widths;
  for (const int clobber : constraints_.clobbers) widths[clobber] = 64;
  for (const Operand& output : constraints_.operands)
    if (output.is_output && output.place == Place::in_register)
      widths[output.number] = output.number < first_picked ? 64 : output.bits;
  for (const Line& line : lines)
    for_each_atom(line, [&](const Atom& atom) {
      if (atom.kind != Atom::Kind::operand) return;
      const Operand& operand = operand_of(atom);
      if (const auto found = widths.find(operand.number); found != widths.end())
        found->second = atom.name.empty() ? std::max(found->second, operand.bits) : 64;
    });
  // The others must not be first read on only one path.
  for (const Operand& input : constraints_.operands)
    if (input.value && !widths.contains(input.number)) registers.read({input.number});
  registers.make_variables(widths, word);
}

/// A register that holds an input of its own is taken, unless the compiler knows that the two
/// inputs are equal. So is one that is fixed for an input.
bool Processor::may_share_register(const Operand& input, const Operand& output) const {
  const auto find_in = [&](int number, bool is_output) {
    return llvm::find_if(constraints_.operands, [&](const Operand& each) {
      return each.number == number && each.is_output == is_output;
    });
  };
  const auto none = constraints_.operands.end();
  if (!output.is_output || output.is_early_clobber || !written_.contains(output.number))
    return false;
  if (const auto own = find_in(output.number, false);
      own != none && !constraints_.copies.contains(std::minmax(own->argument, input.argument)))
    return false;
  return input.value && !input.is_immediate() && find_in(input.number, true) == none &&
         (input.number >= first_picked || output.number >= first_picked);
}

void Processor::require_intact(std::size_t input) const {
  for (std::size_t output = 0; output < constraints_.operands.size(); ++output)
    if (may_share_register(constraints_.operands[input], constraints_.operands[output]))
      throw Unsupported{fmt::format("%{} may be in the register of %{}, which has been written by "
                                    "then; mark that output with &, as in \"=&r\" or \"+&r\"",
                                    input, output)};
}

void Processor::require_inputs_intact(const Line& line) const {
  std::set<int> named;
  if (line.mnemonic.starts_with("cmpxchg8b") || line.mnemonic.starts_with("cmpxchg16b"))
    named = {rbx, rcx};
  for_each_atom(line, [&](const Atom& atom) {
    if (atom.kind == Atom::Kind::operand) named.insert(operand_of(atom).number);
    if (atom.kind != Atom::Kind::machine_register) return;
    if (const auto part = register_named(atom.name)) named.insert(part->number);
  });
  for (std::size_t index = 0; index < constraints_.operands.size(); ++index)
    if (named.contains(constraints_.operands[index].number)) require_intact(index);
}

Words Processor::outputs() {
  Words values;
  for (const Operand& output : constraints_.operands) {
    if (!output.is_output || output.place == Place::in_memory) continue;
    const std::optional<Expr> value = output.place == Place::in_flags
                                          ? registers.condition(output.condition)
                                          : registers.read({output.number, output.bits});
    if (!value) throw Unsupported{"the parity flag is not modelled; compute it in C"};
    if (output.address)
      builder.write(*output.address, {*value}, output.bits / 8);
    else
      values.push_back(*value);
  }
  return values;
}

} // namespace handoff::c::x86
