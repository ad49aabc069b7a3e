// Where the constraints of an `asm` statement put its operands.
//
// LLVM writes `=` before an output, `*` where the argument is an address, `{ax}` for a fixed
// register, `~{ax}` for a clobber, and a number for an input in the place of that output.
#include "frontend/c/assembly/constraints.h"

#include "frontend/c/assembly/syntax.h"

#include <llvm/ADT/StringExtras.h>

namespace handoff::c::x86 {
namespace {

/// Roughly, for the letters that allow scattered values.
Range immediates_of(llvm::StringRef codes) {
  constexpr std::pair<char, Word> largest[] = {
      {'M', 3}, {'I', 31}, {'J', 63}, {'O', 127}, {'N', 255}};
  if (codes.find('{') != llvm::StringRef::npos) return {};
  if (codes.find_first_of("gXinsKLeZ") != llvm::StringRef::npos) return Range::any();
  Range all;
  for (const auto& [letter, most] : largest)
    if (codes.contains(letter)) all = Range::between(0, most);
  return all;
}

class ConstraintParser {
public:
  explicit ConstraintParser(const AssemblyStatement& statement) : statement_(statement) {}

  Constraints run() {
    if (statement_.arguments.size() != statement_.argument_bits.size() ||
        llvm::any_of(statement_.result_bits, [](int bits) { return bits > 64; }))
      throw Unsupported{"an operand is wider than a register; pass its halves"};
    for (llvm::StringRef constraint : llvm::split(statement_.constraints, ',')) {
      if (!constraint.consume_front("~")) {
        if (!constraint.empty()) result_.operands.push_back(operand(constraint));
      } else if (const auto part = register_named(constraint.trim("{}").str())) {
        result_.clobbers.insert(part->number);
      }
    }
    result_.copies = statement_.copies;
    return std::move(result_);
  }

private:
  Operand operand(llvm::StringRef constraint) {
    llvm::StringRef codes = constraint.split('|').first;
    Operand operand{.number = first_picked + int(result_.operands.size())};
    operand.is_output = codes.consume_front("=");
    bool is_indirect = codes.consume_front("*");
    operand.is_early_clobber = codes.consume_front("&");
    is_indirect |= codes.consume_front("*");
    codes.consume_front("%");
    if (operand.is_output && !is_indirect) {
      operand.bits = statement_.result_bits.at(next_result_++);
    } else {
      operand.argument = int(next_argument_);
      operand.immediates = immediates_of(codes);
      operand.bits = statement_.argument_bits.at(next_argument_);
      (is_indirect ? operand.address : operand.value) = statement_.arguments[next_argument_++];
    }
    // A _Bool is a byte in its register.
    if (operand.bits == 1 && operand.value) operand.value = extend(*operand.value, 1, false);
    operand.bits = std::max(operand.bits, 8);

    const auto fixed = register_named(codes.trim("{}").str());
    if (std::size_t output = 0; !codes.getAsInteger(10, output)) {
      tie(operand, result_.operands.at(output));
    } else if (codes.consume_front("{@cc")) {
      operand.place = Operand::Place::in_flags;
      operand.condition = codes.rtrim('}').str();
    } else if (is_indirect && codes.find_first_of("moVXg") != llvm::StringRef::npos) {
      operand.place = Operand::Place::in_memory;
    } else if (!is_indirect && fixed && codes.front() == '{') {
      operand.number = fixed->number;
    } else if (is_indirect ||
               codes.find_first_not_of("rqQRlgXpminsIJKLMNOeZ") != llvm::StringRef::npos) {
      throw Unsupported{"the constraint \"" + constraint.str() +
                        "\" is not supported; keep the operand in a general register or in memory"};
    }
    return operand;
  }

  /// An output that may be in a register or in memory, as with "+rm", is then in the register.
  static void tie(Operand& input, Operand& output) {
    if (input.address) {
      input.place = Operand::Place::in_memory;
      return;
    }
    input.number = output.number;
    if (!output.address) return;
    output.place = Operand::Place::in_register;
    output.bits = input.bits;
  }

  const AssemblyStatement& statement_;
  Constraints result_;
  std::size_t next_argument_ = 0;
  std::size_t next_result_ = 0;
};

} // namespace

Constraints parse_constraints(const AssemblyStatement& statement) {
  return ConstraintParser(statement).run();
}

} // namespace handoff::c::x86
