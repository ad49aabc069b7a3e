// The memory orders of LLVM's instructions.
#include "frontend/c/bitcode/orders.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/IntrinsicInst.h>

namespace handoff::c {
namespace {

MemoryOrder in_c11(llvm::AtomicOrdering ordering) {
  switch (ordering) {
  case llvm::AtomicOrdering::Acquire: return MemoryOrder::acquire;
  case llvm::AtomicOrdering::Release: return MemoryOrder::release;
  case llvm::AtomicOrdering::AcquireRelease: return MemoryOrder::acq_rel;
  case llvm::AtomicOrdering::SequentiallyConsistent: return MemoryOrder::seq_cst;
  default: return MemoryOrder::relaxed;
  }
}

template <class Access>
Order order_of_access(const Access& access) {
  // The test of a static local's guard is Clang's own.
  if (std::string_view(access.getPointerOperand()->stripPointerCasts()->getName())
          .starts_with("_ZGV") &&
      access.isAtomic())
    return {MemoryOrder::acquire};
  if (access.isAtomic()) return chosen_order(in_c11(access.getOrdering()));
  return access.isVolatile() ? machine_order() : Order{};
}

/// Clang does not say which side of a copy is volatile. If one is a local, it is the other.
bool is_volatile_run(const llvm::MemIntrinsic& run) {
  const auto is_private = [](const llvm::Value* pointer) {
    const llvm::Value* object = pointer->stripInBoundsOffsets();
    const auto* global = llvm::dyn_cast<llvm::GlobalVariable>(object);
    return llvm::isa<llvm::AllocaInst>(object) || (global != nullptr && global->isConstant());
  };
  const auto* copy = llvm::dyn_cast<llvm::MemTransferInst>(&run);
  return run.isVolatile() &&
         (copy == nullptr || is_private(copy->getDest()) || is_private(copy->getSource()));
}

} // namespace

Order order_of(const llvm::Instruction& instruction) {
  if (const auto* load = llvm::dyn_cast<llvm::LoadInst>(&instruction))
    return order_of_access(*load);
  if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(&instruction)) {
    Order order = order_of_access(*store);
    order.is_non_temporal = store->hasMetadata(llvm::LLVMContext::MD_nontemporal);
    return order;
  }
  if (const auto* fence = llvm::dyn_cast<llvm::FenceInst>(&instruction))
    return chosen_order(in_c11(fence->getOrdering()));
  if (const auto* update = llvm::dyn_cast<llvm::AtomicRMWInst>(&instruction))
    return chosen_order(in_c11(update->getOrdering()));
  if (const auto* swap = llvm::dyn_cast<llvm::AtomicCmpXchgInst>(&instruction))
    return {in_c11(swap->getSuccessOrdering()), OrderSource::chosen,
            in_c11(swap->getFailureOrdering())};
  const auto* run = llvm::dyn_cast<llvm::MemIntrinsic>(&instruction);
  return run != nullptr && is_volatile_run(*run) ? machine_order() : Order{};
}

std::optional<c11::OrderUse> use_of_order(const llvm::SwitchInst& choice) {
  using enum c11::OrderUse;
  const llvm::BasicBlock& relaxed = *choice.getDefaultDest();
  const llvm::StringRef name = relaxed.getName().rtrim("0123456789");
  if (name == "monotonic_fail") return failure;
  if (name != "monotonic") return std::nullopt;
  for (const llvm::Instruction& instruction : relaxed) {
    if (!instruction.isAtomic()) continue;
    if (llvm::isa<llvm::LoadInst>(instruction)) return load;
    if (llvm::isa<llvm::StoreInst>(instruction)) return store;
  }
  return update;
}

std::optional<Word> written_failure_order(const Model& model, const SourcePos& pos) {
  if (pos.file < 0) return std::nullopt;
  llvm::StringRef text = model.files[pos.file].text;
  for (int line = 1; line < pos.line; ++line) text = text.split('\n').second;
  const auto [callee, rest] = text.substr(std::max(pos.column - 1, 0)).split('(');
  if (llvm::StringRef name = callee.ltrim('_'); !name.consume_front("atomic_compare_exchange") &&
                                                !name.consume_front("c11_atomic_compare_exchange"))
    return std::nullopt;
  int depth = 1;
  const llvm::StringRef arguments = rest.take_while([&](char letter) {
    depth += int(letter == '(') - int(letter == ')');
    return depth > 0;
  });
  llvm::StringRef last = arguments.rsplit(',').second.trim();
  if (!last.consume_front("memory_order_") && !last.consume_front("__ATOMIC_")) return std::nullopt;
  for (Word number = 0; number < Word(c11::orders.size()); ++number)
    if (c11::orders[number].name == "memory_order_" + last.lower()) return number;
  return std::nullopt;
}

} // namespace handoff::c
