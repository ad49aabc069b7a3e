// The memory order that C code gives to an access, an update or a fence.
#pragma once

#include "models/ir/routine.h"

namespace handoff::c {

struct Order {
  MemoryOrder success = MemoryOrder::plain;
  OrderSource source = OrderSource::implied;
  /// Of an update that ends without writing.
  MemoryOrder failure = MemoryOrder::relaxed;
  /// libatomic takes the two orders as C's numbers, which are known only once calls are inlined.
  std::vector<Expr> numbers;
  bool is_non_temporal = false;
};

inline Order chosen_order(MemoryOrder order) { return {order, OrderSource::chosen}; }

/// Of a volatile access, or a load or a store in assembly.
inline Order machine_order() { return {MemoryOrder::relaxed, OrderSource::machine}; }

/// Of a locked instruction or of `mfence`.
inline Order locked_order() {
  return {MemoryOrder::seq_cst, OrderSource::machine, MemoryOrder::seq_cst};
}

} // namespace handoff::c
