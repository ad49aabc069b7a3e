// What a specification could have returned in place of a return that it cannot explain.
#pragma once

#include "solver/search/linearize/linearization_search.h"

namespace handoff::search {

/// At most `most` returns, with different results, that `call` could make. It is one of the
/// history's calls, and is changed along the way. The history must have a contract.
std::vector<InterfaceAction> allowed_returns(LinearizationSearch& search,
                                             const Program& specification,
                                             const HistoryQuestion& history, CallRecord& call,
                                             const PathCondition& path_condition, std::size_t most);

} // namespace handoff::search
