// Prints a report, and writes it in each format that was asked for.
#include "cli/outputs.h"

#include "cli/shared_options.h"
#include "report/formats.h"
#include "report/json/report_json.h"
#include "report/terminal/verdicts.h"
#include "support/output_file.h"

namespace handoff {

Outputs::Outputs()
    : formats_{{"html", "write a page on which to step through each violation", html_report},
               {"sarif", "write SARIF 2.1.0, for code scanning", sarif_report},
               {"junit", "write JUnit XML, for a test dashboard", junit_report}} {}

void Outputs::declare(OptionTable& options) {
  options.heading("Output");
  options.flag("json", json_, "print one JSON object, and nothing else, on standard output");
  declare_options(options, terminal_);
  options.flag("stats", terminal_.statistics,
               "show each obligation, the states, the solver queries and the pass that decided");
  for (Format& format : formats_) options.text(format.option, "FILE", format.path, format.help);
}

llvm::Error Outputs::prepare(std::vector<std::string> inputs) const {
  std::vector<std::string> taken = std::move(inputs);
  for (const Format& format : formats_) {
    if (format.path.empty()) continue;
    for (const std::string& other : taken)
      if (would_replace(format.path, other))
        return failure("--" + format.option + " would overwrite " + other);
    if (llvm::Error error = check_writable(format.path)) return error;
    taken.push_back(format.path);
  }
  return llvm::Error::success();
}

llvm::Error Outputs::show(const ReportEntry& entry) const {
  return json_ ? llvm::Error::success() : print(entry_text(entry, terminal_));
}

llvm::Error Outputs::finish(const Report& report, bool can_print) const {
  // One output that fails does not keep the results from the others.
  llvm::Error errors = llvm::Error::success();
  for (const Format& format : formats_) {
    if (format.path.empty()) continue;
    if (const auto contents = format.render(report))
      errors = llvm::joinErrors(std::move(errors), write_file(format.path, *contents));
  }
  if (!can_print) return errors;
  return llvm::joinErrors(std::move(errors),
                          print(json_ ? json_report(report) : summary_text(report, terminal_)));
}

void Outputs::finish_empty(const Report& report) const {
  if (json_) llvm::consumeError(print(json_report(report)));
}

} // namespace handoff
