// The memory models, and the orders that C11 gives to accesses and fences.
#pragma once

#include <cstdint>

namespace handoff {

enum class MemoryModel : std::uint8_t {
  sc,  ///< Sequential consistency, as in the paper. Orders and fences mean nothing.
  c11, ///< RC11, with the release sequences of C++20.
  tso, ///< x86-TSO.
};

enum class MemoryOrder : std::uint8_t { plain, relaxed, acquire, release, acq_rel, seq_cst };

constexpr bool acquires(MemoryOrder order) {
  return order == MemoryOrder::acquire || order >= MemoryOrder::acq_rel;
}

constexpr bool releases(MemoryOrder order) { return order >= MemoryOrder::release; }

} // namespace handoff
