// The HTML report, as a browser shows it and a user works it.
#include "browser.h"
#include "samples.h"

#include "report/formats.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

/// Starting the browser takes longer than all the tests, so they share one.
Browser& show(std::vector<ReportEntry> entries, const std::string& fragment = "",
              Shard shard = {}) {
  static Browser browser;
  browser.open(html_report({.entries = std::move(entries), .shard = shard}), fragment);
  CHECK_THAT(browser.problems(), Catch::Equals(std::vector<std::string>()));
  CHECK(browser.requests().size() == 1);
  return browser;
}

TEST_CASE("The summary lists every check and opens at the first violation") {
  Browser& page = show({verified_sample(), timed_out_sample(), late_write_sample()});
  CHECK(page.texts(".totals li") == "✕1 violated|?1 unknown|✓1 verified");
  CHECK(page.texts("nav strong") == "fine|slow|late_write");
  CHECK(page.texts(".badge") == "✕violated: unsafe-access");

  page.press("k");
  CHECK(page.texts(".badge") == "?unknown: time");
  CHECK_THAT(page.texts(".scope li"), Catch::Contains("It holds with up to 2 threads and 3 calls"));
  page.click("nav a");
  CHECK(page.texts(".scope li") ==
        "Every execution with up to 2 threads and 4 calls. Executions may be missing in which a "
        "loop repeats more than 4 times (--unroll): pool.own:3.|"
        "Assumes: sequential consistency.|0 ms");
  CHECK(page.texts("main .sentence") == "Warning: alloc can never return");
}

TEST_CASE("One shard's page says that it is no verdict") {
  CHECK_THAT(show({verified_sample()}, "", {1, 8}).texts("aside .sentence"),
             Catch::Contains("shard 2 of 8"));
}

TEST_CASE("The timeline has calls, owners and the failing step") {
  Browser& page = show({late_write_sample()});
  CHECK(page.texts(".bar span") == "free(#1)|pending|alloc()|→ #1");
  CHECK(page.texts(".lane:not(.global) .stretch") == "client|library|client");
  CHECK(page.texts(".global .stretch") == "0|#1");
  CHECK(page.evaluate("document.querySelector('.mark .sign').parentNode.title") ==
        "6. write n->next = NULL ");
  CHECK(page.texts(".heap .fault") == "#1.next – client");
  CHECK(page.texts(".locals tbody tr") == "n #1 thread 1|big -9007199254740993 thread 1");
}

TEST_CASE("A linearized log shows its points, and the state after each") {
  ReportEntry entry = verified_sample();
  entry.history = {.inputs = {{.path = "log",
                               .history = {.actions = {{1, true, "read"},
                                                       {2, true, "write", {7}},
                                                       {1, false, "read", {7}},
                                                       {2, false, "write"},
                                                       {2, true, "write", {8}}}},
                               .lines = {1, 2, 3, 4, 5},
                               .notation = {.first_thread = 0, .names = {{7, "\"<b>\""}}}}},
                   .linearization = {1, 3, 0, 2, 4},
                   .states = {{1, {"x = <i>"}}, {0, {"x = <i> still"}}}};
  Browser& page = show({entry});
  CHECK(page.texts(".thread .label") == "thread 0|thread 1");
  CHECK(page.texts(".bar .opening") == "read()|write(\"<b>\")|write(8)");
  CHECK(page.texts(".held-state") == "x = <i>|x = <i> still");
  // Each point lies on the bar of its call, and the write's comes first. The last call has none.
  CHECK(page.evaluate(R"((() => {
    const boxes = (selector) => [...document.querySelectorAll(selector)].map((each) => each.getBoundingClientRect());
    const [points, bars] = [boxes('.point'), boxes('.bar')];
    const bar = ({x, y}) => bars.findIndex((box) => box.left < x && x < box.right && box.top < y && y < box.bottom);
    return `${points.map(bar)} ${points[0].x < points[1].x}`;
  })())") == "1,0 true");
  page.press("ArrowRight");
  CHECK(page.texts(".state .empty") == "No call shown has taken effect yet.");
  page.press("ArrowRight");
  CHECK(page.texts(".states .changed") == "write(\"<b>\") x = <i>|read() x = <i> still");
}

TEST_CASE("All of the failing line is in view, however long it and its neighbours are") {
  ReportEntry entry = late_write_sample();
  auto model = std::make_shared<Model>(*entry.model);
  model->files[0].text.clear();
  for (int line = 0; line < 30; ++line) model->files[0].text += std::string(300, 'x') + "\n";
  entry.model = model;
  CHECK(show({entry}).evaluate(R"((() => {
    const line = document.querySelector('.line.current code').getBoundingClientRect();
    const view = document.querySelector('.source .scroller').getBoundingClientRect();
    return String(line.right <= view.right && line.top >= view.top && line.bottom <= view.bottom);
  })())") == "true");
}

TEST_CASE("An edge is an arrow to its step, with a legend and a note") {
  ReportEntry entry = late_write_sample();
  Trace& trace = *entry.result.counterexample->trace;
  trace.edges = {{TraceEdge::Kind::race, 4, 5}};
  trace.steps[4].notes = {"<b>first</b>"};
  Browser& page = show({entry});
  CHECK(page.texts(".legend li") == "data race");
  CHECK(page.texts(".note") == "<b>first</b>");
  CHECK(page.evaluate(R"((() => {
    const head = document.querySelector('.edges .race').lastChild.getBoundingClientRect();
    const mark = document.querySelector('.mark .sign').getBoundingClientRect();
    return String(Math.hypot(head.x - mark.x, head.y - mark.y) < 30);
  })())") == "true");
}

TEST_CASE("Cells that part ways get lanes of their own, and untouched ones get none") {
  ReportEntry entry = late_write_sample();
  Trace& trace = *entry.result.counterexample->trace;
  trace.blocks[1] = {"#1", 100, {100, 101}, {"#1.next", "#1.value"}};
  trace.blocks.push_back({"bystander", 200, {200}, {"bystander"}});
  trace.steps[0].changed.push_back({101, 0});
  Browser& page = show({entry});
  CHECK(page.texts(".lane .label") == "#1.next|#1.value|top");
  CHECK(page.texts(".lane:not(.global) .stretch") == "client|library|client|client|library");
}

TEST_CASE("Keys and clicks step through the trace") {
  Browser& page = show({late_write_sample()});
  const auto position = [&] { return page.texts(".status strong"); };
  CHECK(position() == "Step 6 of 6");
  CHECK(page.texts(".line.current code") == "    n->next = NULL;");
  page.press("ArrowRight");
  CHECK(position() == "Step 6 of 6");

  page.press("Home");
  CHECK(page.texts(".heap tbody tr") == "top 0 library");
  page.press("ArrowRight");
  page.press("ArrowRight");
  CHECK(page.texts(".line.current code") == "    top = n;");
  CHECK(page.texts(".heap tbody tr") == "#1.next 7 library|top #1 library");
  CHECK(page.texts(".heap .changed") == "top #1 library");
  CHECK(page.evaluate("location.hash") == "#1/2");

  page.press("ArrowRight", /*with_shift=*/true);
  page.press("ArrowRight", /*with_shift=*/true);
  CHECK(position() == "Step 5 of 6");
  page.press("ArrowLeft");
  CHECK(position() == "Step 4 of 6");
  page.press("f");
  CHECK(position() == "Step 6 of 6");
  page.click(".mark.internal");
  CHECK(position() == "Step 2 of 6");
  page.click(".steps .ret");
  CHECK(position() == "Step 5 of 6");
  page.click("button[title='Previous step']");
  CHECK(position() == "Step 4 of 6");
  CHECK(page.problems().empty());
}

TEST_CASE("An address names a check and a step") {
  Browser& page = show({verified_sample(), late_write_sample()}, "#2/3");
  CHECK(page.texts(".status") == "Step 3 of 6 thread 2 alloc()");
}

TEST_CASE("A history that is not linearizable has its prefix and what is allowed next") {
  Browser& page = show({wrong_return_sample()});
  CHECK(page.texts(".lane:not(.global) .stretch") == "client|library|library 1/2");
  CHECK(page.texts(".order code") == "alloc()|free(#1) [#1.next: 7]");
  CHECK(page.texts(".actual code") == "alloc returns #1 [#1.next: 7 @ 1/2]");
  CHECK(page.texts(".allowed code") == "alloc returns 0");
}

TEST_CASE("The frame rule's conditions are listed with their results") {
  CHECK(show({frame_sample()}).texts(".obligations td:nth-child(3)") ==
        "verified|violated|not reached");
}

TEST_CASE("An imprecise contract shows both parts of the state") {
  Browser& page = show({imprecise_sample()});
  CHECK(page.texts(".witness h3") == "Precondition of free(10)");
  CHECK(page.texts(".witness tbody tr") == "10 1 1 1 1|11 2 1 – 1/2");
}

TEST_CASE("A recorded history gets the same picture") {
  Browser& page = show({unbalanced_sample(1)});
  CHECK(page.texts(".status") == "Step 4 of 4 thread 2 free(10) [10: 0]");
  CHECK(page.texts(".lane .label") == "20|10");
  CHECK(page.texts(".lane .stretch") == "client|library|client|client|library");
}

TEST_CASE("A long history is shown up to its fault") {
  Browser& page = show({unbalanced_sample(5000)});
  CHECK(page.texts(".picture h3") == "given.hist, actions 8003 to 10002 of 10002");
  CHECK(page.texts(".status") == "Step 2000 of 2000 thread 2 free(10) [10: 0]");
}

TEST_CASE("Users' text stays text in the page") {
  const std::string text = GENERATE("</script><script>window.ran = 1</script>", "<!--<script>",
                                    "<img src=x onerror='window.ran = 1'>", "{data}&amp;\"\\");
  Browser& page = show({sample_named(text)});
  for (const char* selector : {"nav strong", ".claim code", ".sentence.violated", ".status code",
                               ".line.current code", ".obligations td:nth-child(2)"})
    CHECK(page.texts(selector) == text);
  CHECK(page.texts(".lane .label") == text + "|" + text);
  CHECK(page.texts(".source .where") == text + ":4|in " + text + ", called at " + text + ":2");
  CHECK(page.evaluate("[window.ran, document.scripts.length, document.images.length]") == ",2,0");
}

TEST_CASE("Bytes that are not UTF-8 do not spoil the page") {
  CHECK(show({sample_named("caf\xE9")}).texts("nav strong") == "caf\uFFFD");
}

TEST_CASE("The page follows the reader's colour scheme") {
  Browser& page = show({late_write_sample()});
  const auto brightness = [&](const std::string& property) {
    return std::stoi(page.evaluate("getComputedStyle(document.body)." + property + ".slice(4)"));
  };
  page.prefer_scheme("dark");
  CHECK(brightness("color") - brightness("backgroundColor") > 180);
  page.prefer_scheme("light");
  CHECK(brightness("backgroundColor") - brightness("color") > 180);
}

} // namespace
} // namespace handoff
