// Assumptions that a library may be written for, and that its source does not state.
#pragma once

#include "driver/inference/draft.h"

namespace handoff::inference {

struct Amendment {
  std::string condition; ///< Completes "It passes if ...", and says how to assume it.
  Assumptions assumptions;
};

/// Those that can mend a fault of one thread, the weakest of each kind first.
std::vector<std::vector<Amendment>> sequential_amendments(const Draft& draft);

} // namespace handoff::inference
