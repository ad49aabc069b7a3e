#include "report/order_advice.h"

#include "models/theory/order_names.h"

#include <fmt/core.h>

namespace handoff {

std::string describe_change(const Model& model, const OrderChange& change) {
  std::string text = fmt::format("{}: {}", describe_place(model, change.pos),
                                 operation_names.at(std::size_t(change.operation)));
  const auto& [from, from_failure] = change.from;
  const auto& [to, to_failure] = change.to;
  if (from != to) text += fmt::format(", from {} to {}", name_of(from), name_of(to));
  if (from_failure && to_failure && from_failure != to_failure)
    text += fmt::format(", on failure from {} to {}", name_of(*from_failure), name_of(*to_failure));
  return text;
}

} // namespace handoff
