// Components without their sets of sleepers.
//
// A wait may end at any time for no reason. So who sleeps matters only to progress, and to code
// that looks at how many threads it has woken.
#pragma once

#include "models/ir/model.h"

namespace handoff {

bool counts_woken_threads(const Component& component);

/// Every wait ends at once, so no thread is ever woken.
Component without_sleepers(Component component);

} // namespace handoff
