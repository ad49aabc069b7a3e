// Vacuity: a pass means little if nothing could be called, or nothing returned.
#pragma once

#include "solver/claims/result.h"

namespace handoff {

Coverage coverage_of(const Problem& problem, const Outcome& pass);

/// Adds what another shard reached.
void add_coverage(Coverage& total, const Coverage& part);

/// Warns of each routine that was never called or never returned, and makes a pass in which none
/// returned `unknown`. The coverage must be that of all shards.
void judge_vacuity(CheckResult& result);

} // namespace handoff
