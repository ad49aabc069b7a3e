// SARIF and JUnit XML, as jq and xmllint read them.
#include "samples.h"

#include "report/formats.h"

#include <catch2/catch.hpp>
#include <llvm/Support/FileUtilities.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>

#include <fstream>

namespace handoff {
namespace {

/// What the command prints when it reads `document`, without the last line feed.
std::string filter_through(const std::vector<llvm::StringRef>& command,
                           const std::string& document) {
  llvm::SmallString<128> input;
  llvm::SmallString<128> output;
  REQUIRE(!llvm::sys::fs::createTemporaryFile("handoff", "in", input));
  REQUIRE(!llvm::sys::fs::createTemporaryFile("handoff", "out", output));
  const llvm::FileRemover remove_input(input);
  const llvm::FileRemover remove_output(output);
  std::ofstream(input.c_str()) << document;

  const auto program = llvm::sys::findProgramByName(command.front());
  REQUIRE(bool(program));
  REQUIRE(llvm::sys::ExecuteAndWait(*program, command, {}, {input.str(), output.str(), {}}) == 0);
  return (*llvm::MemoryBuffer::getFile(output))->getBuffer().rtrim('\n').str();
}

std::string query_sarif(const Report& report, const std::string& filter) {
  return filter_through({"jq", "--raw-output", "[.runs[0] | " + filter + "] | join(\"|\")"},
                        sarif_report(report));
}

std::string query_junit(const Report& report, const std::string& path) {
  return filter_through({"xmllint", "--xpath", "string(" + path + ")", "-"}, junit_report(report));
}

Report mixed_report() {
  return {{verified_sample(), timed_out_sample(), late_write_sample(), wrong_return_sample(),
           imprecise_sample(), unbalanced_sample(0)}};
}

TEST_CASE("Each SARIF rule has the texts that code scanning asks for") {
  CHECK(query_sarif(mixed_report(),
                    ".tool.driver.rules | length > 4 and all(.[]; [.shortDescription, "
                    ".fullDescription, .help] | map(.text) | unique | map(select(length > 10 and "
                    "length < 1024)) | length == 3)") == "true");
}

TEST_CASE("SARIF places a fault in a system header at the user's call") {
  ReportEntry entry = late_write_sample();
  auto model = std::make_shared<Model>(*entry.model);
  const int header = int(model->files.size());
  const int frame = int(model->inlined_calls.size());
  model->files.insert(model->files.end(), {{"/usr/include/ck_pr.h"}, {"/opt/ck/ck_stack.h"}});
  model->inlined_calls.push_back({"ck_stack_push", {0, 2, 1}});
  model->inlined_calls.push_back({"ck_pr_store", {header + 1, 40, 1, frame}});
  entry.model = model;
  entry.result.counterexample->trace->steps.back().pos = {header, 300, 1, frame + 1};
  CHECK(query_sarif({{entry}}, ".results[0].locations[0].physicalLocation | "
                               ".artifactLocation.uri, .region.startLine") == "pool.own|2");
}

TEST_CASE("SARIF has a result at the faulty line for all but a pass") {
  const Report report = mixed_report();
  CHECK(query_sarif(report, ".results[] | .ruleId + \" \" + .level") ==
        "warning note|unknown warning|unsafe-access error|not-linearizable error|imprecise error|"
        "unbalanced error");
  CHECK(query_sarif(report, ".results[].locations[0].physicalLocation | "
                            "\"\\(.artifactLocation.uri):\\(.region.startLine)\"") ==
        "pool.own:8|pool.own:8|pool.own:4|pool.own:6|pool.own:2|given.hist:3");
  CHECK(query_sarif(report, "[.results[].ruleId] - [.tool.driver.rules[].id] | length") == "0");
}

TEST_CASE("A SARIF code flow keeps each thread's steps and their common order") {
  CHECK(query_sarif({{late_write_sample()}},
                    ".results[0].codeFlows[0].threadFlows[] | .id, "
                    "(.locations[] | \"\\(.executionOrder) \\(.location.message.text)\")") ==
        "thread 1|1 free(#1)|2 write top = #1|6 write n->next = NULL|"
        "thread 2|3 alloc()|4 read top = #1|5 alloc returns #1");
}

TEST_CASE("Users' text makes no link and no placeholder in SARIF") {
  const Report report{{sample_named("/a b/é[x](y){0}#")}};
  CHECK(query_sarif(report, ".results[0].relatedLocations[0] | .message.text, "
                            ".physicalLocation.artifactLocation.uri") ==
        R"(/a b/é\[x\](y){{0}}#|file:///a%20b/%C3%A9%5Bx%5D%28y%29%7B0%7D%23)");
}

TEST_CASE("JUnit XML never counts an undecided check as a pass") {
  const Report report = mixed_report();
  CHECK(query_junit(report, "concat(/*/@tests, /*/@failures, /*/@errors, count(//testsuite))") ==
        "6412");
  CHECK(query_junit(report, "//testcase[not(failure or error)]/@name") == "fine");
  CHECK(query_junit(report, "//testcase[@name='slow']/error/@type") == "time");
  CHECK_THAT(query_junit(report, "//testcase[@name='late_write']/failure[@type='unsafe-access']"),
             Catch::Contains("6  thread 1  write n->next = NULL") && Catch::EndsWith("pool.own:4"));
}

TEST_CASE("Users' text stays text in JUnit XML") {
  const std::string markup = "]]></failure><a b=\"&amp;\">\t'";
  CHECK(query_junit({{sample_named(markup)}}, "//testcase/@name") == markup);
  CHECK(query_junit({{sample_named("\x1B|\xE9|\uFFFF")}}, "//failure/@message") ==
        "\uFFFD|\uFFFD|\uFFFD");
}

TEST_CASE("One shard's reports do not pass for the whole work") {
  const Report report{.entries = {verified_sample()}, .shard = {1, 8}};
  CHECK(query_junit(report, "/testsuites/@name") == "handoff, shard 2 of 8");
  CHECK(query_sarif(report, ".properties.shard") == "2 of 8");
}

} // namespace
} // namespace handoff
