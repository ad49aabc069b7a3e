// The memory orders of LLVM's instructions.
#include "frontend/c/bitcode/orders.h"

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
  if (const auto* store = llvm::dyn_cast<llvm::StoreInst>(&instruction))
    return order_of_access(*store);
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

} // namespace handoff::c
