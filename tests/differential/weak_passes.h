// The search engine's passes with views as deciders of their own, whatever the engine would try.
#pragma once

#include "comparison.h"

namespace handoff::differential {

/// Under c11, without and with the order of seq_cst. They answer `unknown` unless they prove.
std::vector<Decider> view_deciders();

} // namespace handoff::differential
