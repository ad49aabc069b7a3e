// The names of memory orders, as C has them after "memory_order_".
#pragma once

#include "models/theory/memory_model.h"

#include <array>
#include <string_view>

namespace handoff {

constexpr std::string_view name_of(MemoryOrder order) {
  constexpr std::array<std::string_view, 6> names{"plain",   "relaxed", "acquire",
                                                  "release", "acq_rel", "seq_cst"};
  return names.at(std::size_t(order));
}

/// The order of a read-modify-write whose load and store have these.
constexpr MemoryOrder order_of_update(MemoryOrder load, MemoryOrder store) {
  if (load == MemoryOrder::seq_cst || store == MemoryOrder::seq_cst) return MemoryOrder::seq_cst;
  if (acquires(load)) return releases(store) ? MemoryOrder::acq_rel : MemoryOrder::acquire;
  if (releases(store)) return MemoryOrder::release;
  return load == MemoryOrder::plain && store == load ? MemoryOrder::plain : MemoryOrder::relaxed;
}

} // namespace handoff
