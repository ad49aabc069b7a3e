// The registers and flags of the processor, while one `asm` statement runs.
#include "frontend/c/assembly/registers.h"

namespace handoff::c::x86 {

std::optional<RegisterPart> register_named(const std::string& name) {
  static const std::map<std::string, RegisterPart> parts = [] {
    std::map<std::string, RegisterPart> all;
    for (int number = 0;
         const std::string stem : {"ax", "cx", "dx", "bx", "sp", "bp", "si", "di"}) {
      all["r" + stem] = {number, 64};
      all["e" + stem] = {number, 32};
      all[stem] = {number, 16};
      all[(number < rsp ? stem.substr(0, 1) : stem) + "l"] = {number, 8};
      if (number < rsp) all[stem.substr(0, 1) + "h"] = {number, 8, true};
      ++number;
    }
    for (int number = 8; number < first_picked; ++number)
      for (int bits = 8; const char* suffix : {"b", "w", "d", ""}) {
        all["r" + std::to_string(number) + suffix] = {number, bits};
        bits *= 2;
      }
    return all;
  }();
  const auto found = parts.find(name);
  return found != parts.end() ? std::optional(found->second) : std::nullopt;
}

Expr Registers::read(const RegisterPart& part) {
  if (part.is_high_byte) return binary(Op::lshr, read({part.number, 16}), 8);
  std::vector<Layer>& layers = layers_[part.number];
  if (layers.empty() || layers.front().bits < part.bits)
    layers.insert(layers.begin(), {64, builder_.choose(Domain::any, "an undefined register")});
  auto layer = layers.end() - 1;
  while (layer->bits < part.bits) --layer;
  Expr value = layer->value;
  while (++layer != layers.end()) {
    const Expr upper = binary(Op::bit_and, value, apply(Op::shl, -1, layer->bits));
    const Expr lower = extend(layer->value, layer->bits, false);
    value = builder_.compute(upper == number(0) ? lower : binary(Op::bit_or, upper, lower));
  }
  return value;
}

void Registers::write(const RegisterPart& part, const Expr& value) {
  if (part.is_high_byte) {
    const Expr low = extend(read({part.number, 8}), 8, false);
    return write_low(part.number, 16, binary(Op::bit_or, binary(Op::shl, value, 8), low));
  }
  if (part.bits == 32) write_low(part.number, 64, number(0));
  write_low(part.number, part.bits, value);
}

void Registers::write_low(int number, int bits, const Expr& value) {
  std::vector<Layer>& layers = layers_[number];
  while (!layers.empty() && layers.back().bits <= bits) layers.pop_back();
  layers.push_back({bits, value.operands.empty() ? value : builder_.compute(value)});
}

Expr Registers::flag(Flag which) {
  std::optional<Expr>& value = flags_[int(which)];
  if (!value) value = builder_.choose(Domain::boolean, "an undefined flag");
  if (!value->operands.empty()) value = builder_.compute(*value);
  return *value;
}

std::optional<Expr> Registers::condition(std::string_view code) {
  using enum Flag;
  const bool is_negated = code.starts_with('n');
  if (is_negated) code.remove_prefix(1);
  const auto less = [&] {
    const Expr is_negative = flag(sign);
    return binary(Op::bit_xor, is_negative, flag(overflow));
  };
  const auto or_equal = [&](const Expr& holds) { return either(holds, flag(zero)); };
  Expr holds;
  if (code == "z" || code == "e")
    holds = flag(zero);
  else if (code == "s" || code == "o")
    holds = flag(code == "s" ? sign : overflow);
  else if (code == "c" || code == "b" || code == "ae")
    holds = flag(carry);
  else if (code == "be" || code == "a")
    holds = or_equal(flag(carry));
  else if (code == "l" || code == "ge")
    holds = less();
  else if (code == "le" || code == "g")
    holds = or_equal(less());
  else
    return std::nullopt;
  // "Above" and "greater" are the opposites of what was computed.
  return is_negated != (code[0] == 'a' || code[0] == 'g') ? Expr::logical_not(holds) : holds;
}

void Registers::make_variables(const std::map<int, int>& widths, TypeId word) {
  for (const auto& [number, bits] : widths) carried_[number] = {bits, builder_.add_variable(word)};
  while (flag_variables_.size() < flags_.size())
    flag_variables_.push_back(builder_.add_variable(word));
}

void Registers::save() {
  for (const auto& [number, carried] : carried_)
    builder_.write(carried.variable, {read({number, carried.bits})}, word_bytes);
  for (std::size_t index = 0; index < flags_.size(); ++index)
    builder_.write(flag_variables_[index], {flag(Flag(index))}, word_bytes);
}

void Registers::restore() {
  for (const auto& [number, carried] : carried_)
    layers_[number] = {{carried.bits, builder_.read(carried.variable, word_bytes)[0]}};
  for (std::size_t index = 0; index < flags_.size(); ++index)
    flags_[index] = builder_.read(flag_variables_[index], word_bytes)[0];
}

} // namespace handoff::c::x86
