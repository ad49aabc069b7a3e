// Holds the checks of a model to the `// expect` comments after them.
//
// A comment has `verified`, `unknown`, or the kinds of violation that are allowed. It may say more:
// `assertion in 2 calls`, `unknown: vacuity`, `verified with a cut loop`, `verified with no cut
// loop` or `verified by rewriting`.
#pragma once

#include "solver/claims/check.h"

namespace handoff {

/// The words after `// expect`, on the line where the check ends; empty if there are none.
std::string expectation_of(const Model& model, const Check& check);

/// Runs the checks of a model file. Gives a line for each that does not end as expected, or the
/// error if the file does not load.
std::vector<std::string> unmet_expectations(const std::string& path, const CheckOptions& options);

/// The same for every model in a folder of the source tree, which must have some.
std::vector<std::string> unmet_expectations_in(const std::string& folder,
                                               const CheckOptions& options);

} // namespace handoff
