// Whether one state stands for another in a proof: if nothing can go wrong from the first, nothing
// can from the second.
//
// It compares whole states, and so trusts neither their normal form nor the keys of any table.
#pragma once

#include "solver/search/explore/stepper.h"
#include "solver/search/state/canonical.h"

namespace handoff::search {

/// `renaming` is a hint of how the names of `state` correspond to those of `member`: a wrong one
/// gives false. Spoils `state`. Neither may have a history.
bool covers(const Setup& setup, const PassRules& rules, const State& member, State& state,
            const Renaming& renaming);

/// Whether each claimed fact is among the known ones.
bool implies(const PathCondition& known, const PathCondition& claimed);

/// Whether every variable of the state, its path condition included, passes the test.
bool has_only_variables(State& state, llvm::function_ref<bool(std::uint32_t number)> is_allowed);

} // namespace handoff::search
