// `--like`: works out which method of a library is which of a standard specification.
#pragma once

#include "driver/inference/trials.h"

namespace handoff::inference {

struct Fit {
  Draft draft;
  bool holds_briefly = false; ///< Otherwise it is only the likeliest.
};

/// Refuses a name that is no standard specification's.
llvm::Error require_standard_name(const std::string& name);
/// Fails if the methods do not have the parameters and results that it needs.
llvm::Expected<Fit> fit_standard(const Draft& draft, const std::string& name, const Trials& trials);

} // namespace handoff::inference
