// The memory orders of LLVM's instructions.
#pragma once

#include "frontend/c/order.h"
#include "frontend/c/sources.h"
#include "frontend/text/memory_orders.h"

#include <llvm/IR/Instructions.h>

namespace handoff::c {

Order order_of(const llvm::Instruction& instruction);

/// Clang makes a `switch` of an order that is no constant. Gives its use, if this is such a one.
std::optional<c11::OrderUse> use_of_order(const llvm::SwitchInst& choice);

/// Clang silently makes a forbidden failure order relaxed, so only the source at `pos` shows it.
/// Gives the number of the order that the call there names last, if it names one.
std::optional<Word> written_failure_order(const Model& model, const SourcePos& pos);

} // namespace handoff::c
