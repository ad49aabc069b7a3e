// Tags in the top bits of an address, which the facts show to be clear in the address itself.
#pragma once

#include "solver/search/symbolic/path_condition.h"

namespace handoff::search {

/// Works out the masks and shifts near the root of the term that put such a tag on, read it or take
/// it off. What is left is a variable plus a constant, which is compared without the solver.
Term without_high_tags(Terms& terms, const PathCondition& path_condition, Term term);

} // namespace handoff::search
