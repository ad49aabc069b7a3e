// What a specification could have returned in place of a return that it cannot explain.
#pragma once

#include "solver/search/run_finder.h"

namespace handoff::search {

/// A few returns, with different results, that `call` could make. It is one of the history's
/// calls, and is changed along the way. The history must have a contract.
std::vector<InterfaceAction> allowed_returns(RunFinder& finder, const Program& specification,
                                             const HistoryQuestion& history, CallRecord& call,
                                             const Facts& facts);

} // namespace handoff::search
