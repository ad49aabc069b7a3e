// Precision and extension, against their definitions on small heaps.
#pragma once

#include "comparison.h"

namespace handoff::differential {

/// For a check `C precise` or `C extends B`.
Comparison compare_on_contracts(const Model& model, const Check& check, const Panel& panel);

} // namespace handoff::differential
