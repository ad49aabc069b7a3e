// States and actions in the names that a trace gives to memory.
#pragma once

#include "models/trace/trace.h"
#include "solver/histories/membership.h"

namespace handoff {

/// "#1.next = NULL, config = 0 (share 1/4)".
std::string describe_state(const Trace& names, const Heap& state);

/// Which action the specification cannot explain, and what it allows there.
std::string explain_refusal(const Problem& problem, const Trace& trace, const Membership& refusal);

} // namespace handoff
