// Bad input, messy files and the limits.
#include "frontend/own/syntax/limits.h"
#include "support.h"

#include <fmt/core.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/raw_ostream.h>

using namespace handoff;
using Catch::Contains;
using Catch::StartsWith;

namespace {

std::string repeated(const std::string& text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) result += text;
  return result;
}

/// `pattern` for 0, 1, 2 and so on. Its {0} is that number, and its {1} the next.
std::string numbered(const std::string& pattern, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += fmt::format(fmt::runtime(pattern), i, i + 1);
  return result;
}

std::string in_method(const std::string& body) {
  return "library L { int g; void m(int x) { " + body + " } }";
}

std::string in_utf16(const std::string& text, bool big_endian) {
  llvm::SmallVector<llvm::UTF16> units;
  REQUIRE(llvm::convertUTF8ToUTF16String(text, units));
  std::string bytes;
  for (const llvm::UTF16 unit : units)
    bytes += {char(big_endian ? unit >> 8 : unit), char(big_endian ? unit : unit >> 8)};
  return bytes;
}

class ScratchFolder {
public:
  ScratchFolder() { REQUIRE(!llvm::sys::fs::createUniqueDirectory("handoff mod\u00E8les", path_)); }
  ScratchFolder(const ScratchFolder&) = delete;
  ~ScratchFolder() { llvm::sys::fs::remove_directories(path_); }

  std::string path(const std::string& name) const { return (path_ + "/" + name).str(); }
  std::string write(const std::string& name, const std::string& bytes) const {
    std::error_code error;
    llvm::raw_fd_ostream(path(name), error) << bytes;
    REQUIRE(!error);
    return path(name);
  }

private:
  llvm::SmallString<128> path_;
};

} // namespace

// Each paragraph of these files is a model of its own, with one `// error: ...`.
TEST_CASE("each bad model gets the error that stands beside its line") {
  for (const SourceFile& file : models_in("tests/frontend/own/inputs/errors")) {
    llvm::SmallVector<llvm::StringRef> paragraphs;
    llvm::StringRef(file.text).split(paragraphs, "\n\n");
    for (const llvm::StringRef paragraph : llvm::drop_begin(paragraphs)) {
      INFO(file.path << "\n" << paragraph.str());
      const auto expected = marked_lines(paragraph, "// error: ");
      REQUIRE(expected.size() == 1);
      const auto& [line, message] = *expected.begin();
      const std::string heading =
          llvm::StringRef(error_in(paragraph.str())).split('\n').first.str();
      CHECK_THAT(heading, StartsWith(fmt::format("test.own:{}:", line)) && Contains(message));
    }
  }
}

TEST_CASE("an error has its place, its line and a caret") {
  CHECK(error_in("const A = 1;\nconst B = A + Aa;") ==
        "test.own:2:15: error: unknown name 'Aa'; did you mean 'A'?\n"
        "const B = A + Aa;\n"
        "              ^");
  CHECK(error_in("\tconst B = x;") == "test.own:1:12: error: unknown name 'x'\n"
                                      "        const B = x;\n"
                                      "                  ^");
  CHECK(error_in("/* \u00E9\u6F22 */ const B = x;") == "test.own:1:20: error: unknown name 'x'\n"
                                                       "/* \u00E9\u6F22 */ const B = x;\n"
                                                       "                    ^");
  CHECK_THAT(error_in("const A = 1;\nconst A = 2;"),
             Contains("test.own:2:7: error") && Contains("test.own:1:7: note"));
}

TEST_CASE("an error shows no control character, and only a part of a long line") {
  CHECK_THAT(error_in("/* \x1B[2J */ const B = x;"), Contains("unknown name") && !Contains("\x1B"));
  const std::string padding(5000, ' ');
  const std::string error = error_in(padding + "const B = x;" + padding);
  CHECK_THAT(error, StartsWith("test.own:1:5011: error") && Contains("const B = x;"));
  CHECK(error.size() < 300);
}

TEST_CASE("the encoding and the line ends of a file do not change its text") {
  const std::string clean = "// caf\u00E9 \U0001F600\nconst A = 1;\n";
  const std::string mark = "\uFEFF";
  CHECK(decode_text(mark + clean) == clean);
  CHECK(decode_text("// caf\u00E9 \U0001F600\r\nconst A = 1;\r") == clean);
  CHECK(decode_text("// caf\xE9 \U0001F600\nconst A = 1;\n") == clean);
  for (const bool big_endian : {false, true}) {
    CHECK(decode_text(in_utf16(mark + clean, big_endian)) == clean);
    CHECK(decode_text(in_utf16(clean, big_endian)) == clean);
  }
  CHECK(decode_text({"\xFF\xFE\0\0a\0\0\0", 8}) == "a");
  CHECK(decode_text({"\xFF\xFE\0\xD8"
                     "a\0",
                     6}) == "\uFFFDa");
  CHECK(error_in("const\u00A0A\u200B =\u30001; // no final newline").empty());
}

TEST_CASE("a file that cannot be read is named with the cause") {
  const ScratchFolder folder;
  CHECK_THAT(error_of(load_model(folder.path(""))), Contains("this is a folder"));
  CHECK_THAT(error_of(load_model(folder.path("none.own"))),
             Contains("none.own: error: cannot read"));
  const std::string large =
      folder.write("large.own", repeated(" ", language::max_source_bytes + 1));
  CHECK_THAT(error_of(load_model(large)), Contains("larger than the limit"));
}

TEST_CASE("an include gives its declarations once, and not its checks") {
  const ScratchFolder folder;
  folder.write("b \u00E9.own", "include <stack>; check theirs: Stack precise;");
  folder.write("c.own", "include \"./b \u00E9.own\"; include <queue>;");
  const Model model = loaded("include \"b \u00E9.own\"; include \"c.own\"; include <stack>;"
                             "check ours: AtomicQueue safe under Queue;",
                             folder.path("a.own"));
  CHECK(model.components.size() == 2);
  REQUIRE(model.checks.size() == 1);
  CHECK(model.checks[0].name == "ours");
}

TEST_CASE("includes cannot form a cycle or pass the limits") {
  const ScratchFolder folder;
  folder.write("b.own", "include \"a.own\";");
  CHECK_THAT(error_of(load_model(folder.write("a.own", "include \"b.own\";"))),
             Contains("b.own:1:9: error: 'a.own' includes itself"));

  for (int i = 0; i <= language::max_include_depth; ++i)
    folder.write(fmt::format("{}.own", i), fmt::format("include \"{}.own\";", i + 1));
  folder.write(fmt::format("{}.own", language::max_include_depth + 1), "");
  CHECK(error_of(load_model(folder.path("1.own"))).empty());
  CHECK_THAT(error_of(load_model(folder.path("0.own"))), Contains("nested deeper than the limit"));

  const std::string half = repeated(" ", language::max_source_bytes / 2);
  folder.write("half.own", half);
  CHECK_THAT(error_of(load_model(folder.write("whole.own", "include \"half.own\";" + half))),
             Contains("larger than the limit"));
}

TEST_CASE("nesting of every kind is refused before the stack overflows") {
  constexpr int many = 10'000;
  const std::string models[] = {
      in_method("x = " + repeated("(", many)),
      in_method("x = " + repeated("!", many)),
      in_method("x = " + repeated("(int)", many)),
      in_method("x = " + repeated("sizeof ", many)),
      in_method("x = 1" + repeated("+x", many)),
      in_method("x" + repeated("[0]", many)),
      in_method(repeated("x = ", many)),
      in_method(repeated("x ? 1 : ", many)),
      in_method(repeated("m(", many)),
      in_method(repeated("{", many)),
      in_method(repeated("if (x) x = 1; else ", many)),
      in_method("int a[1] = " + repeated("{", many)),
      in_method(repeated("Set<", many)),
      in_method("int " + repeated("*", many)),
      in_method("int a" + repeated("[1]", many) + ";"),
      in_method("x = " + repeated("new int[", many)),
      repeated("struct { ", many),
      numbered("const C{0} = C{1};", many),
      numbered("typedef T{1} T{0};", many),
      numbered("struct S{0} {{ S{1} s; }};", many),
      "struct S0 { int x; };" + numbered("struct S{1} {{ S{0} s; }};", many),
      "library L {" + numbered("void f{0}() {{ f{1}(); }}", many) + "}",
  };
  for (const std::string& model : models) {
    INFO(model.substr(0, 80));
    CHECK_THAT(error_in(model), Contains("nested deeper than the limit"));
  }
}

TEST_CASE("growth is refused, even in code that cannot be reached") {
  const auto doubling = [](const std::string& last) {
    return "library L { int g;" + numbered("void f{0}() {{ f{1}(); f{1}(); }}", 60) +
           "void f60() {" + last + "} }";
  };
  CHECK_THAT(error_in(doubling("g = 1;")), Contains("more instructions than the limit"));
  CHECK_THAT(error_in(doubling("if (false) g = 1;")), Contains("passes the limit"));
  CHECK_THAT(error_in(numbered("memory int m{0}[65536];", 100)), Contains("passes the limit"));
  CHECK_THAT(error_in(numbered("predicate P{0}(int p) = p .. p + 4000 |-> 0;", 1000)),
             Contains("passes the limit"));
}

TEST_CASE("long lists are no nesting") {
  CHECK(error_in("predicate P = emp" + numbered(" &*& {1} |-> _", 2000) + ";").empty());
  CHECK(error_in(in_method("switch (x) {" + numbered("case {0}: ", 2000) + "g = 1; }")).empty());
  CHECK(error_in("const FIRST = E1999; enum {" + numbered("E{0}, ", 2000) + "};").empty());
  CHECK(error_in("const C0 = 0;" + numbered("const C{1} = C{0} + 1;", 2000)).empty());
}
