// Runs of the specification that are found by executing it on the subject's symbolic arguments.
//
// A call runs until it returns or has to wait, so the runs are sequential where they can be. Each
// gives a condition on the subject under which it is a witness. None of this needs a solver, and it
// need not find every run: refinement.h asks Z3 about the histories that are left.
#pragma once

#include "solver/formula/valuation.h"

namespace handoff::formula {

/// An expanded condition. The specification can produce the history of every execution that makes
/// all of its calls and meets this condition.
Term explained_by_all_runs(unrolling::Workspace& workspace, const unrolling::Run& subject);

/// The same for one run that explains this execution, or false if none is found.
Term explained_by_one_run(unrolling::Workspace& workspace, const unrolling::Run& subject,
                          Valuation& execution);

} // namespace handoff::formula
