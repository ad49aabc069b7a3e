// LLVM's operands, and its instructions that only compute, as words.
#include "frontend/c/bitcode/readers.h"

#include "frontend/c/integers.h"

#include <llvm/Config/llvm-config.h>
#include <llvm/IR/Constants.h>

namespace handoff::c {
namespace {

std::optional<Op> arithmetic_of(unsigned opcode) {
  switch (opcode) {
  case llvm::Instruction::Add: return Op::add;
  case llvm::Instruction::Sub: return Op::sub;
  case llvm::Instruction::Mul: return Op::mul;
  case llvm::Instruction::SDiv: return Op::div;
  case llvm::Instruction::SRem: return Op::rem;
  case llvm::Instruction::UDiv: return Op::udiv;
  case llvm::Instruction::URem: return Op::urem;
  case llvm::Instruction::And: return Op::bit_and;
  case llvm::Instruction::Or: return Op::bit_or;
  case llvm::Instruction::Xor: return Op::bit_xor;
  case llvm::Instruction::Shl: return Op::shl;
  case llvm::Instruction::AShr: return Op::ashr;
  case llvm::Instruction::LShr: return Op::lshr;
  default: return std::nullopt;
  }
}

/// Where a member begins among the words of an aggregate.
int first_word_of(const llvm::Type* type, llvm::ArrayRef<unsigned> indices) {
  int first = 0;
  for (const unsigned index : indices) {
    for (unsigned before = 0; before < index; ++before)
      first += words_in(type->getContainedType(type->isArrayTy() ? 0 : before));
    type = type->getContainedType(type->isArrayTy() ? 0 : index);
  }
  return first;
}

} // namespace

int words_in(const llvm::Type* type) {
  if (type->isVoidTy()) return 0;
  if (type->isArrayTy())
    return int(type->getArrayNumElements()) * words_in(type->getArrayElementType());
  if (!type->isStructTy()) return bits_in(type) > 64 ? 2 : 1;
  int count = 0;
  for (const llvm::Type* member : type->subtypes()) count += words_in(member);
  return count;
}

int bits_in(const llvm::Type* type) {
  return type->isIntegerTy() ? int(type->getIntegerBitWidth()) : 64;
}

const char* why_unsupported(const llvm::Type* type) {
  if (type->isFPOrFPVectorTy())
    return "floating point is not supported; use integers, or a stand-in for this function";
  if (type->isVectorTy())
    return "vectors are not supported; choose the library's scalar code, or use a stand-in";
  if (bits_in(type) > 64 && bits_in(type) != 128)
    return "integers of this width are not supported; use 64 bits or __int128";
  if (type->isAggregateType())
    for (const llvm::Type* member : type->subtypes())
      if (const char* why = why_unsupported(member)) return why;
  return nullptr;
}

const std::vector<Register>& ValueReader::registers_of(const llvm::Value& value) {
  const auto [entry, is_new] = registers_.try_emplace(&value);
  for (int count = is_new ? words_in(value.getType()) : 0; count > 0; --count)
    entry->second.push_back(builder_.add_register());
  return entry->second;
}

Words ValueReader::words(const llvm::Value* value) {
  const auto* fixed = llvm::dyn_cast<llvm::Constant>(value);
  Words result = fixed != nullptr ? constant(*fixed) : Builder::words_of(registers_of(*value));
  result.resize(words_in(value->getType()));
  return result;
}

Words ValueReader::constant(const llvm::Constant& value) {
  if (const auto* integer = llvm::dyn_cast<llvm::ConstantInt>(&value)) {
    if (integer->getBitWidth() == 1) return {number(Word(integer->getZExtValue()))};
    const llvm::APInt bits = integer->getValue().sextOrTrunc(128);
    return {number(Word(bits.extractBitsAsZExtValue(64, 0))),
            number(Word(bits.extractBitsAsZExtValue(64, 64)))};
  }
  if (value.isNullValue() || llvm::isa<llvm::UndefValue>(value)) return {};
  if (const auto* alias = llvm::dyn_cast<llvm::GlobalAlias>(&value))
    return words(alias->getAliasee());
  if (const auto found = context_.objects.find(&value); found != context_.objects.end())
    return {Expr::address(found->second)};
  if (const auto* expression = llvm::dyn_cast<llvm::ConstantExpr>(&value)) {
    llvm::Instruction* instruction = expression->getAsInstruction();
    Words result = evaluate(*instruction);
    instruction->deleteValue();
    return result;
  }
  if (const auto* real = llvm::dyn_cast<llvm::ConstantFP>(&value))
    return constant(*llvm::ConstantInt::get(value.getContext(), real->getValue().bitcastToAPInt()));
  if (!value.getType()->isAggregateType()) {
    builder_.refuse("this constant is not supported; use an integer or an address");
    return {};
  }
  Words members;
  for (unsigned index = 0; const llvm::Constant* member = value.getAggregateElement(index); ++index)
    llvm::append_range(members, words(member));
  return members;
}

Words ValueReader::compare(const llvm::ICmpInst& comparison) {
  Words left = words(comparison.getOperand(0));
  Words right = words(comparison.getOperand(1));
  const llvm::CmpInst::Predicate relation = comparison.getPredicate();
  if (llvm::ICmpInst::isGT(relation) || llvm::ICmpInst::isLE(relation)) std::swap(left, right);
  const Op op = comparison.isEquality() ? Op::equal : comparison.isSigned() ? Op::less : Op::uless;
  const Expr holds =
      integer_operation(builder_, op, bits_in(comparison.getOperand(0)->getType()), left, right)[0];
  const bool is_negated = relation == llvm::CmpInst::ICMP_NE || llvm::ICmpInst::isGE(relation) ||
                          llvm::ICmpInst::isLE(relation);
  return {is_negated ? Expr::logical_not(holds) : holds};
}

Words ValueReader::evaluate(const llvm::Instruction& instruction) {
  const auto operand = [&](unsigned index) { return words(instruction.getOperand(index)); };
  const int bits = bits_in(instruction.getType());
  if (const std::optional<Op> op = arithmetic_of(instruction.getOpcode()))
    return integer_operation(builder_, *op, bits, operand(0), operand(1));
#if LLVM_VERSION_MAJOR < 15
  // In `free(container_of(...))`, nothing else shows the type.
  if (llvm::isa<llvm::BitCastInst>(instruction) && instruction.getParent() != nullptr &&
      instruction.getType()->isPointerTy() &&
      llvm::isa<llvm::GetElementPtrInst>(instruction.getOperand(0)))
    if (const TypeId record =
            context_.types.record_behind(instruction.getType()->getPointerElementType());
        record >= 0) {
      const Register typed = builder_.add_register();
      builder_.add(operation::Cast{typed, operand(0)[0], record, false});
      return {Expr::local(typed)};
    }
#endif
  if (instruction.isCast())
    return resize_integer(operand(0), bits_in(instruction.getOperand(0)->getType()), bits,
                          llvm::isa<llvm::SExtInst>(instruction));
  if (const auto* comparison = llvm::dyn_cast<llvm::ICmpInst>(&instruction))
    return compare(*comparison);
  if (const auto* step = llvm::dyn_cast<llvm::GetElementPtrInst>(&instruction))
    return {element_address(*step)};
  if (llvm::isa<llvm::SelectInst>(instruction)) {
    const Expr condition = extend(operand(0)[0], 1, false);
    Words chosen = operand(1);
    const Words otherwise = operand(2);
    for (std::size_t index = 0; index < chosen.size(); ++index)
      chosen[index] = Expr::select(condition, chosen[index], otherwise[index]);
    return chosen;
  }
  if (const auto* extract = llvm::dyn_cast<llvm::ExtractValueInst>(&instruction)) {
    const Words all = operand(0);
    const int first = first_word_of(extract->getOperand(0)->getType(), extract->getIndices());
    return {all.begin() + first, all.begin() + first + words_in(extract->getType())};
  }
  if (const auto* insert = llvm::dyn_cast<llvm::InsertValueInst>(&instruction)) {
    Words all = operand(0);
    llvm::copy(operand(1), all.begin() + first_word_of(insert->getType(), insert->getIndices()));
    return all;
  }
  builder_.refuse(std::string("LLVM's instruction '") + instruction.getOpcodeName() +
                  "' is not supported; write this in plain C, or use a stand-in");
  return {};
}

} // namespace handoff::c
