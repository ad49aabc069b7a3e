// What `handoff orders` proposes for one check.
#pragma once

#include "models/ir/model.h"

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace handoff {

enum class AtomicOperation : std::uint8_t { load, store, update, compare_and_swap, fence };

constexpr std::array<std::string_view, 5> operation_names{"load", "store", "read-modify-write",
                                                          "compare-and-swap", "fence"};

/// The orders of one operation, as C writes them.
struct Orders {
  MemoryOrder success = MemoryOrder::relaxed;
  std::optional<MemoryOrder> failure; ///< Of a compare-and-swap.

  friend auto operator<=>(const Orders&, const Orders&) = default;
};

struct OrderChange {
  SourcePos pos;
  AtomicOperation operation = AtomicOperation::load;
  Orders from;
  Orders to;
};

struct OrderAdvice {
  enum class Finding : std::uint8_t {
    strengthen,
    weaken,
    none, ///< No stronger orders mend the violation, or no weaker ones keep the pass.
    undecided,
  };

  Finding finding = Finding::undecided;
  std::string sentence;
  std::vector<OrderChange> changes;      ///< The check was verified with all of these together.
  std::vector<OrderChange> alternatives; ///< It was verified with each of these alone.
  int runs = 0;                          ///< How many variants of the code were checked.
};

constexpr std::string_view alternatives_heading = "Instead, it holds with any one of these alone:";

/// "ring.c:27: store, from relaxed to release".
std::string describe_change(const Model& model, const OrderChange& change);

} // namespace handoff
