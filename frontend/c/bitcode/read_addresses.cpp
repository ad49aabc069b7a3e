// LLVM's address arithmetic, and the arrays that it must stay in.
#include "frontend/c/bitcode/readers.h"

#include "frontend/c/bitcode/names.h"

#include <llvm/IR/Constants.h>
#include <llvm/IR/GetElementPtrTypeIterator.h>

namespace handoff::c {
namespace {

struct Member {
  llvm::StructType* record = nullptr;
  unsigned index = 0;
};

Member member_at(const llvm::gep_type_iterator& level) {
  llvm::StructType* record = level.getStructTypeOrNull();
  if (record == nullptr) return {};
  return {record, unsigned(llvm::cast<llvm::ConstantInt>(level.getOperand())->getZExtValue())};
}

/// The member of a struct that the pointer was just made to point to, if any.
Member member_behind(const llvm::Value* pointer) {
  Member member;
  if (const auto* step = llvm::dyn_cast<llvm::GEPOperator>(pointer))
    for (auto level = llvm::gep_type_begin(step); level != llvm::gep_type_end(step); ++level)
      member = member_at(level);
  return member;
}

operation::Offset::Way way_of(const llvm::GetElementPtrInst& step) {
  using enum operation::Offset::Way;
  if (step.getOperand(step.getNumIndices())->getName().contains("idx.neg")) return any;
  if (step.getName().contains("arrayidx")) return subscript;
  return is_in_standard_library(*step.getFunction()) ? any : sum;
}

/// The call by which Clang's `-fsanitize=array-bounds` would report an index, or null.
const llvm::CallInst* bounds_report_in(const llvm::BasicBlock& block) {
  for (const llvm::Instruction& instruction : block)
    if (const auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction))
      return call->getCalledOperand()->getName().contains("__ubsan_handle_out_of_bounds") ? call
                                                                                          : nullptr;
  return nullptr;
}

/// The report's data points to the name of the array's type, such as "'char[8]'".
Word length_in(const llvm::CallInst& report) {
  const auto contents = [](const llvm::Value* pointer) {
    return llvm::cast<llvm::GlobalVariable>(pointer->stripPointerCasts())->getInitializer();
  };
  const llvm::Constant* type = contents(contents(report.getArgOperand(0))->getAggregateElement(1U));
  const auto* name = llvm::cast<llvm::ConstantDataArray>(type->getAggregateElement(2U));
  Word length = 0;
  name->getAsString().split('[').second.consumeInteger(10, length);
  return length;
}

} // namespace

bool ValueReader::read_index_check(const llvm::BranchInst& branch) {
  const llvm::CallInst* report = branch.isConditional() && branch.hasMetadata("nosanitize")
                                     ? bounds_report_in(*branch.getSuccessor(1))
                                     : nullptr;
  if (report == nullptr) return false;
  const Word length = length_in(*report);
  operation::Index check{builder_.add_register(), {}, length, length - 1};
  if (const auto* test = llvm::dyn_cast<llvm::ICmpInst>(branch.getCondition())) {
    check.index = word(test->getOperand(0));
    // The address just past the array may be taken.
    if (test->getPredicate() == llvm::CmpInst::ICMP_ULE) check.last = length;
    if (!llvm::isa<llvm::ConstantInt>(test->getOperand(1))) return true;
  } else if (llvm::cast<llvm::Constant>(branch.getCondition())->isNullValue()) {
    check.index = extend(word(report->getArgOperand(1)), 32, true);
  } else {
    return true;
  }
  const auto next = llvm::find_if(*branch.getSuccessor(0), [](const llvm::Instruction& each) {
    return !llvm::isa<llvm::SExtInst, llvm::ZExtInst>(each);
  });
  if (const auto* step = llvm::dyn_cast<llvm::GetElementPtrInst>(&*next)) {
    const bool is_subscript = step->getNumIndices() == 2;
    check.array = word(step->getPointerOperand());
    check.size = context_.size_of(step->getSourceElementType()) * (is_subscript ? 1 : length);
    if (is_subscript && step->getSourceElementType()->isArrayTy() &&
        Word(step->getSourceElementType()->getArrayNumElements()) == length &&
        llvm::isa<llvm::ICmpInst>(branch.getCondition()))
      checked_indices_[step] = check.target;
  }
  builder_.add(std::move(check));
  return true;
}

Expr ValueReader::decay(Expr address, llvm::StructType* record, unsigned member,
                        bool may_be_whole) {
  llvm::Type* array = record->getElementType(member);
  if (!array->isArrayTy() || (record->hasName() && record->getName().contains("union.")))
    return address;
  const bool is_last = context_.types.is_last_member(record, member);
  if (context_.size_of(array) == 0 && !is_last) return address;
  const Register target = builder_.add_register();
  builder_.add(operation::Decay{target, std::move(address), context_.size_of(array),
                                context_.size_of(array->getArrayElementType()), is_last,
                                may_be_whole});
  return Expr::local(target);
}

Expr ValueReader::element_address(const llvm::GetElementPtrInst& step) {
  const llvm::Value* pointer = step.getPointerOperand();
  const bool is_constant = step.getParent() == nullptr;
  Expr address = word(pointer);
  const TypeId record = context_.types.record_behind(step.getSourceElementType());
  if (record >= 0 && is_in_function_ && !llvm::isa<llvm::GlobalValue>(pointer)) {
    const Register typed = builder_.add_register();
    builder_.add(operation::Cast{typed, address, record});
    address = Expr::local(typed);
  }
  if (const Member member = member_behind(pointer);
      !is_constant && member.record != nullptr && step.getNumIndices() == 2 &&
      member.record->getElementType(member.index) == step.getSourceElementType())
    address = decay(address, member.record, member.index, false);

  Member member;
  for (auto level = llvm::gep_type_begin(step); level != llvm::gep_type_end(step); ++level) {
    if (is_in_function_ && member.record != nullptr)
      address = decay(address, member.record, member.index, member.index == 0);
    member = member_at(level);
    Expr bytes = extend(word(level.getOperand()), bits_in(level.getOperand()->getType()), true);
    if (const auto checked = checked_indices_.find(&step);
        checked != checked_indices_.end() && level != llvm::gep_type_begin(step))
      bytes = Expr::local(checked->second);
    if (member.record != nullptr)
      bytes = number(context_.offset_of(member.record, member.index));
    else if (const Word size = context_.size_of(level.getIndexedType()); size != 1)
      bytes = binary(Op::mul, std::move(bytes), size);
    if (is_constant || bytes == number(0)) {
      address = binary(Op::add, std::move(address), std::move(bytes));
      continue;
    }
    const Register moved = builder_.add_register();
    builder_.add(operation::Offset{moved, std::move(address), std::move(bytes), way_of(step)});
    address = Expr::local(moved);
  }
  return address;
}

} // namespace handoff::c
