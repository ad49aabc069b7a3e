// Sample histories of the libraries that checks are about.
#pragma once

#include "driver/selection.h"
#include "report/json/report_json.h"

namespace handoff {

using OnFailure = std::function<void(const std::string& library, const Undecided&)>;

/// Up to `count` for each library and contract. Every check must be about a library.
std::vector<HistorySamples> sample_histories(const std::vector<SelectedCheck>& checks, int count,
                                             const Budget& budget, const OnFailure& on_failure);

} // namespace handoff
