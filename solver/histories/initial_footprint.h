// The footprint that a library starts with.
#pragma once

#include "models/ir/model.h"
#include "models/theory/history.h"
#include "solver/budget.h"

namespace handoff {

/// A state that satisfies `initially` under this layout, if all that do have one footprint.
std::optional<Heap> only_initial_footprint(const Model& model, const Component& library,
                                           const std::vector<Word>& layout, const Bounds& bounds,
                                           const Budget& budget);

} // namespace handoff
