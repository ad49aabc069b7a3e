// C11's memory orders as both front ends meet them: their numbers, and which operations take which.
#pragma once

#include "models/theory/memory_model.h"
#include "models/theory/word.h"

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace handoff::c11 {

struct NamedOrder {
  std::string_view name;
  MemoryOrder order;
};

/// By their numbers in GCC and Clang.
constexpr std::array<NamedOrder, 6> orders{{{"memory_order_relaxed", MemoryOrder::relaxed},
                                            {"memory_order_consume", MemoryOrder::acquire},
                                            {"memory_order_acquire", MemoryOrder::acquire},
                                            {"memory_order_release", MemoryOrder::release},
                                            {"memory_order_acq_rel", MemoryOrder::acq_rel},
                                            {"memory_order_seq_cst", MemoryOrder::seq_cst}}};

enum class OrderUse : std::uint8_t { load, store, update, failure, fence };

/// Nothing if the number is that of an order that C allows for the use.
inline std::optional<std::string> why_forbidden(Word number, OrderUse use) {
  if (number < 0 || number >= Word(orders.size()))
    return std::to_string(number) + " is no memory order; use one of the memory_order_* constants";
  const auto [name, order] = orders[number];
  if (order == MemoryOrder::seq_cst) return std::nullopt;
  if (use == OrderUse::store && acquires(order))
    return "a store cannot be " + std::string(name) + "; make it relaxed, release or seq_cst";
  if ((use == OrderUse::load || use == OrderUse::failure) && releases(order))
    return (use == OrderUse::load ? "a load" : "a compare-and-swap that fails") +
           (" cannot be " + std::string(name)) + "; make it relaxed, acquire or seq_cst";
  return std::nullopt;
}

/// What the load of a read-modify-write has of its order.
constexpr MemoryOrder for_load(MemoryOrder order) {
  if (order == MemoryOrder::acq_rel) return MemoryOrder::acquire;
  return order == MemoryOrder::release ? MemoryOrder::relaxed : order;
}

/// What its store has.
constexpr MemoryOrder for_store(MemoryOrder order) {
  if (order == MemoryOrder::acq_rel) return MemoryOrder::release;
  return order == MemoryOrder::acquire ? MemoryOrder::relaxed : order;
}

} // namespace handoff::c11
