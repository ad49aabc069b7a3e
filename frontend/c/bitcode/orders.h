// The memory orders of LLVM's instructions.
#pragma once

#include "frontend/c/order.h"

#include <llvm/IR/Instructions.h>

namespace handoff::c {

Order order_of(const llvm::Instruction& instruction);

} // namespace handoff::c
