// The accesses and fences of a routine as short words, such as "R.acq/rlx W.rel F.sc".
#pragma once

#include "models/ir/routine.h"

#include <array>
#include <string>

namespace handoff {

/// "[" begins an atomic block. An order that the user chose ends in "?", and one of a
/// volatile access or of assembly in "!".
inline std::string access_orders(const Routine& routine) {
  const auto name = [](MemoryOrder order) -> std::string {
    return std::array{"", "rlx", "acq", "rel", "acq_rel", "sc"}[std::size_t(order)];
  };
  std::string words;
  for (const Instruction& instruction : routine.code) {
    const auto with = [&](const char* kind, MemoryOrder order, const std::string& more = "") {
      return kind + (order == MemoryOrder::plain ? "" : "." + name(order)) + more +
             std::array{"", "?", "!"}[std::size_t(instruction.order_source)];
    };
    const std::string word = std::visit(
        Overloaded{[&](const command::Load& load) {
                     if (!load.failure.empty()) return std::string();
                     return with("R", load.order,
                                 load.failure_order ? "/" + name(*load.failure_order) : "");
                   },
                   [&](const command::Store& store) { return with("W", store.order); },
                   [&](const command::Fence& fence) { return with("F", fence.order); },
                   [](const command::BeginAtomic& /*begin*/) { return std::string("["); },
                   [](const auto& /*other*/) { return std::string(); }},
        instruction.command);
    if (!word.empty()) words += (words.empty() || words.ends_with('[') ? "" : " ") + word;
  }
  return words;
}

} // namespace handoff
