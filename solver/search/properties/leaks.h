// The judge of `leak_free`.
//
// A cell is reached if the words that are reached determine its address. That covers a pointer into
// its block, a tagged or shifted one, and a link that is the exclusive or of two.
#pragma once

#include "solver/search/explore/judge.h"

namespace handoff::search {

std::unique_ptr<Judge> make_leak_judge(const Setup& setup, SolverCache& solver);

} // namespace handoff::search
