// A report in the formats that other programs read. Users' text stays text in each of them.
#pragma once

#include "report/report.h"

namespace handoff {

/// One page that needs no other file and no network.
std::string html_report(const Report& report);
/// SARIF 2.1.0: a result for each violation, undecided check and warning, with traces as code
/// flows.
std::string sarif_report(const Report& report);
/// JUnit XML: a violation is a failure, and an undecided check is an error.
std::string junit_report(const Report& report);

} // namespace handoff
