// What the history reader accepts and refuses, alone and in an interface set.
#include "frontend/history/reader.h"
#include "frontend/history/writer.h"
#include "frontend/interface_sets/member.h"
#include "frontend/load.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

/// The history as the writer spells it, or the error.
std::string reread(const std::string& text, const HistoryContext& context = {}) {
  auto histories = parse_histories({"h", text}, context);
  return histories ? write_history(histories->front().concrete) : toString(histories.takeError());
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

Model lists_model() {
  return llvm::cantFail(load_model_text("m.own", R"(
    memory int config;
    predicate List(int *p) = p == NULL ? emp : p |-> ?next &*& List(next);
    predicate Endless(int n) = Endless(n * n + n);
    contract C {
      void give(int *p) requires List(p);
      int *get() ensures result == NULL ? emp : result .. result + 1 |-> _;
      int peek(int *p) requires p |->[1/2] ?v ensures p |->[1/2] _ &*& result == v;
      void spin(int n) requires Endless(n);
    })"));
}

/// Why the history cannot be in an interface set, or nothing.
std::string member_error(const std::string& text) {
  Model model = lists_model();
  model.files = {{"h", text}};
  auto histories =
      parse_histories(model.files[0], {.contract = &model.contracts[0], .is_interface_set = true});
  if (!histories) return toString(histories.takeError());
  return toString(make_set_member(histories->front(), 0, model.contracts[0], model).takeError());
}

using TextPair = std::pair<std::string, std::string>;

} // namespace

TEST_CASE("A written history reads back") {
  const History history{{{10, 0}, {42, -3, {1, 2}}},
                        {{1, true, "push", {INT64_MIN, max_address}, {{max_address, INT64_MAX}}},
                         {INT32_MAX, true, "pop"},
                         {1, false, "push", {}, {{1, 0, {2, 3}}, {2, 0}}}}};
  const auto read = llvm::cantFail(parse_histories({"h", write_history(history)}, {})).at(0);
  CHECK(read.concrete.footprint == history.footprint);
  CHECK(read.concrete.actions == history.actions);
  CHECK(read.lines == std::vector{2, 3, 4});
  CHECK(reread(write_history({})) == "footprint []\n");
}

TEST_CASE("Histories may be spelt in many ways") {
  const auto [text, action] = GENERATE(values<TextPair>({
      {"\n# café\n\t1  call m ( 1 , 2 )[]// note", "1 call m(1, 2)"},
      {"1\u00A0call m(NULL, true, 0x1F, -(2 + 3) * 4, 010)", "1 call m(0, 1, 31, -20, 10)"},
      {"1 call m(1 < 2, 2 <= 1, 2 > 1, 1 >= 2, 1 != 2, 2 && 4, 0 || 0, !5, ~0, -7 % 2, -8 >> 1)",
       "1 call m(1, 0, 1, 0, 1, 1, 0, 0, -1, -1, -4)"},
      {"1 call m(18446744073709551615, 8 - 2 - 1, 1 + 2 << 1)", "1 call m(-1, 5, 6)"},
      {"1 call m() [9 |-> 1 @ 2/4, 3: 0 @ 1]", "1 call m() [3: 0, 9: 1 @ 1/2]"},
  }));
  CHECK(reread(text) == "footprint []\n" + action + "\n");
}

TEST_CASE("A bad history is refused with its place and cause") {
  const auto [text, error] = GENERATE(values<TextPair>({
      {"# nothing\n", "h: error: the file holds no history"},
      {"1 ret m()", "h:1:1: error: calls and returns must alternate: thread 1 returns from m, but"},
      {"1 call m()\n\n1 call n()", "h:3:1: error: calls and returns must alternate: thread 1 calls "
                                   "n while its call of m on line 1 is pending"},
      {"1 call m()\n1 ret n()", "h:2:1: error: calls and returns must alternate"},
      {"1 call m()\n1 ret m(1, 2)", "h:2:7: error: a return has at most one result"},
      {"1 call m() [1: 0 @ 3/2]", "h:1:20: error: a share must lie in (0, 1]"},
      {"1 call m() [1: 0 @ 0]", "h:1:20: error: a share must lie in (0, 1]"},
      {"1 call m() [1: 0 @ 1/0]", "h:1:20: error: a share must lie in (0, 1]"},
      {"1 call m() [1: 0 @ -1/2]", "h:1:20: error: a share must lie in (0, 1]"},
      {"1 call m() [1: 0 @ 0.5]", "h:1:21: error: unexpected character '.'; write a share as 1/2"},
      {"1 call m() [1: 0 @ 1/2, 1: 0 @ 1/2]", "h:1:25: error: this cell is listed twice"},
      {"1 call m() [x + 2: 0, 3 + x - 1: 0]", "h:1:23: error: this cell is listed twice"},
      {"1 call m() [0: 0]", "h:1:13: error: 0 is not an address"},
      {"1 call m() [(1 << 48) + 1: 0]", "h:1:13: error: 281474976710657 is not an address"},
      {"1 call m() [1: _]", "h:1:16: error: '_' is allowed only"},
      {"footprint [1: _ @ 1/2]", "h:1:15: error: '_' is allowed only on a whole cell"},
      {"footprint []\nfootprint []", "h:2:1: error: the footprint was already given on line 1"},
      {"1 call m()\nfootprint []", "h:2:1: error: the footprint must come before"},
      {"0 call m()", "h:1:1: error: threads are numbered from 1"},
      {"t call m()", "h:1:1: error: expected a thread's number"},
      {"1 return m()", "h:1:3: error: expected 'call' or 'ret', found 'return'"},
      {"1 call m(1", "h:1:11: error: expected ',' or ')', found the end of the line"},
      {"1 call m() 2", "h:1:12: error: expected the end of the line, found '2'"},
      {"1 call m(1x)", "h:1:10: error: '1x' is not a number"},
      {"1 call m(18446744073709551616)", "h:1:10: error: this number does not fit in 64 bits"},
      {"1 call m(x / 0)", "h:1:12: error: division by zero"},
      {"1 call m()\n---", "h:2:1: error: only a file of an interface set"},
      {"1\u00A0call m(\u22121)",
       "h:1:10: error: unexpected character '\u2212' (U+2212); write '-'"},
      {"assume x \u2260 y", "h:1:10: error: unexpected character '\u2260' (U+2260); write '!='"},
      {"assume " + repeated("(", 5000), "h:1:108: error: an expression may nest at most 100 deep"},
      {"assume x" + repeated("*x", 5000), "h:1:2009: error: an expression may have at most 1000"},
      {std::string(max_history_lines + 1, '\n'), "h: error: a history may have at most 4000000"},
  }));
  CHECK_THAT(reread(text), Catch::StartsWith(error));
}

TEST_CASE("A member of an interface set must keep to the contract, and be balanced") {
  const auto [text, error] = GENERATE(values<TextPair>({
      {"t call give(p) [q: 0, p: q]\nt ret give()", ""},
      {"footprint [x: _, x + 1: _]\n1 call get()\n1 ret get(x) [1 + x: 0, x: 0]", ""},
      {"1 call peek(p) [p: v @ 1/2]\n1 ret peek(v) [p: v @ 1/2]", ""},
      {"1 call gvie(0)", "h:1:8: error: unknown method 'gvie' of contract C; did you mean 'give'?"},
      {"1 call give()", "h:1:8: error: give takes 1 argument, not 0"},
      {"1 call give(0)\n1 ret give(0)", "h:2:7: error: give has no result"},
      {"1 call get()\n1 ret get()", "h:2:7: error: get has a result, which is missing"},
      {"1 call give(&nowhere)", "h:1:14: error: the model has no memory region 'nowhere'"},
      {"1 call give(5) [5: 6]", "h:1:1: error: these values and cells do not satisfy the pre"},
      {"1 call give(0) [5: 0]", "h:1:1: error: these values and cells do not satisfy the pre"},
      {"1 call peek(5) [5: 0]", "h:1:1: error: these values and cells do not satisfy the pre"},
      {"1 call peek(5) [5: 1 @ 1/2]\n1 ret peek(2) [5: 1 @ 1/2]",
       "h:2:1: error: these values and cells do not satisfy the postcondition of peek"},
      {"footprint [x: _]\n1 call get()\n1 ret get(x) [x: 0, x + 1: 0]",
       "h:3:1: error: the history is not balanced: this return gives up cell x + 1, but"},
      {"1 call peek(p) [p: v @ 1/2]\n1 ret peek(v) [p: w @ 1/2]",
       "h:2:1: error: the history is not balanced: this return gives up 1/2 of cell p holding w"},
      {"1 call spin(n)", "h:1:1: error: the assertion unfolds too far"},
  }));
  const std::string found = member_error(text);
  CHECK(found.substr(0, error.empty() ? found.size() : error.size()) == error);
}

} // namespace handoff
