// The report as JUnit XML: a suite for each file, and a test case for each check.
#include "report/formats.h"
#include "report/wording.h"

#include <fmt/core.h>

#include <map>

namespace handoff {
namespace {

/// Fit for an attribute as well as for content. XML has no way to write most control characters.
std::string xml_text(std::string_view raw) {
  constexpr std::string_view replacement = "\uFFFD";
  const std::string text = valid_utf8(raw);
  std::string escaped;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(1)) {
    const char next = rest.front();
    if (std::string_view("&<>\"\t\n\r").find(next) != std::string_view::npos) {
      escaped += fmt::format("&#{};", int(next));
    } else if (static_cast<unsigned char>(next) < ' ') {
      escaped += replacement;
    } else if (rest.starts_with("\uFFFE") || rest.starts_with("\uFFFF")) {
      escaped += replacement;
      rest.remove_prefix(2);
    } else {
      escaped += next;
    }
  }
  return escaped;
}

std::string junit_failure_body(const ReportEntry& entry) {
  std::string body = verdict_sentence(entry.result) + "\n";
  const Trace* trace = violating_trace(entry.result);
  if (!trace) return body;
  int number = 0;
  for (const TraceStep& step : trace->steps) {
    body += fmt::format("\n{:>4}  {:<9} {:<44} {}", ++number, thread_title(step.thread), step.text,
                        describe_place(*entry.model, step.pos));
    for (const std::string& note : step.notes) body += fmt::format("\n{:18}{}", "", note);
  }
  return body + "\n";
}

std::string junit_case(const ReportEntry& entry) {
  const CheckResult& result = entry.result;
  const std::string path = xml_text(entry_path(entry));
  std::string xml =
      fmt::format(R"(    <testcase name="{}" classname="{}" file="{}" line="{}" time="{:.3f}">)"
                  "\n",
                  xml_text(result.name), path, path, result.pos.line, result.seconds);
  if (result.verdict != Verdict::verified)
    xml += fmt::format("      <{0} type=\"{1}\" message=\"{2}\">{3}</{0}>\n",
                       result.verdict == Verdict::violated ? "failure" : "error",
                       verdict_cause(result), xml_text(verdict_sentence(result)),
                       xml_text(junit_failure_body(entry)));
  std::string output = result.claim + "\n";
  for (const std::string& fact : scope_and_inference(entry)) output += fact + "\n";
  for (const std::string& warning : result.warnings) output += "Warning: " + warning + "\n";
  return xml + "      <system-out>" + xml_text(output) + "</system-out>\n    </testcase>\n";
}

struct JunitSuite {
  void add(const ReportEntry& entry) {
    ++tests;
    failures += entry.result.verdict == Verdict::violated;
    errors += entry.result.verdict == Verdict::unknown;
    seconds += entry.result.seconds;
  }
  std::string attributes() const {
    return fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")", tests, failures,
                       errors, seconds);
  }

  int tests = 0;
  int failures = 0;
  int errors = 0;
  double seconds = 0;
  std::string cases;
};

} // namespace

std::string junit_report(const Report& report) {
  JunitSuite total;
  std::map<std::string, JunitSuite> suites;
  for (const ReportEntry& entry : report.entries) {
    JunitSuite& suite = suites[entry_path(entry)];
    suite.add(entry);
    suite.cases += junit_case(entry);
    total.add(entry);
  }
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  const std::string shard = shard_title(report.shard);
  xml += fmt::format("<testsuites name=\"handoff{}\" {}>\n",
                     shard.empty() ? "" : ", shard " + shard, total.attributes());
  for (const auto& [path, suite] : suites)
    xml += fmt::format("  <testsuite name=\"{}\" {}>\n{}  </testsuite>\n", xml_text(path),
                       suite.attributes(), suite.cases);
  return xml + "</testsuites>\n";
}

} // namespace handoff
