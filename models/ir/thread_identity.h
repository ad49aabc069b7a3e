// Whether a problem can tell threads apart. Where it cannot, threads are interchangeable.
#pragma once

#include "models/ir/problem.h"

namespace handoff {

/// In the code that its threads run, in a contract, or in a predicate that one applies.
bool mentions_tid(const Problem& problem);

} // namespace handoff
