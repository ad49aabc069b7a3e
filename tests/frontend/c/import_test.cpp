// What the importer refuses, how it calls Clang, and what it tells the user about the C.
#include "workshop.h"

#include "frontend/text/text_file.h"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <set>

namespace handoff {
namespace {

using Catch::Contains;
using Texts = std::vector<std::string>;

Imported import_text(const std::string& text, bool stale_reads = false) {
  const Workshop workshop;
  return import_file({.path = workshop.write("library.c", text), .stale_reads = stale_reads});
}

const Routine& method_of(const Imported& imported, const std::string& name) {
  INFO(imported.error);
  const Routine* method = find_named(imported.result.library.methods, name);
  REQUIRE(method != nullptr);
  return *method;
}

/// The text of each access and primitive, with the line that it is on.
Texts steps_of(const Routine& routine) {
  Texts steps;
  for (const Instruction& instruction : routine.code)
    if (!instruction.text.empty())
      steps.push_back(std::to_string(instruction.pos.line) + ": " + instruction.text);
  return steps;
}

template <class Kind>
std::vector<Kind> commands_of(const Routine& routine) {
  std::vector<Kind> found;
  for (const Instruction& instruction : routine.code)
    if (const auto* which = std::get_if<Kind>(&instruction.command)) found.push_back(*which);
  return found;
}

std::string utf16(const std::string& text, bool has_mark) {
  llvm::SmallVector<llvm::UTF16> units;
  llvm::convertUTF8ToUTF16String((has_mark ? "\uFEFF" : "") + text, units);
  return {reinterpret_cast<const char*>(units.data()), 2 * units.size()};
}

// A line that ends in `// refuses METHOD: CAUSE` says so; every other method must be imported.
TEST_CASE("what has no meaning is refused with its line, if it can be reached") {
  const std::string path = GENERATE(from_range(c_files_in("tests/frontend/c/inputs/refused")));
  const Imported imported = import_file({.path = path});
  if (!imported.error.empty()) FAIL(imported.error);
  auto refused = imported.refused;
  std::set<std::string> expected;
  const std::string text = llvm::cantFail(read_text_file(path, 1 << 20));
  for (int number = 1; const llvm::StringRef line : llvm::split(text, '\n')) {
    const auto [method, cause] = line.split("// refuses ").second.split(": ");
    if (!method.empty()) {
      const std::string& error = refused[method.str()];
      CAPTURE(number, error);
      const auto is_expected = [&, cause = cause](llvm::StringRef said) {
        return said.consume_front(path + ":" + std::to_string(number) + ":") &&
               said.contains(": error: ") && said.contains(cause);
      };
      CHECK(llvm::any_of(llvm::split(error, '\n'), is_expected));
      expected.insert(method.str());
    }
    ++number;
  }
  for (const auto& [method, error] : refused)
    if (!expected.contains(method)) CHECK_THAT(error, Contains("is static or inline"));
}

TEST_CASE("a refusal shows the line and the calls that reach it") {
  const Imported imported = import_text("int rand(void);\n"
                                        "static int roll(void) {\n return rand(); }\n"
                                        "int play(void) { return roll(); }\n");
  CHECK_THAT(imported.refused.at("play"),
             Contains("library.c:3:9: error: 'rand' is not defined") &&
                 Contains("\n return rand(); }\n        ^\n") &&
                 Contains("library.c:4:25: note: roll is called here"));
}

TEST_CASE("inlining and nested loops have limits") {
  std::string doubling = "long g; static void f0(void) { g++; }\n";
  for (int level = 1; level <= 60; ++level)
    doubling += fmt::format("static void f{0}(void) {{ f{1}(); f{1}(); }}\n", level, level - 1);
  CHECK_THAT(import_text(doubling + "void m(void) { f60(); }").refused.at("m"),
             Contains("is above the limit"));

  const auto nested = [](int depth) {
    std::string text = "long g; void m(void) {\n";
    for (int level = 0; level < depth; ++level) text += "for (int i = 0; i < 2; i++)\n";
    return import_text(text + "g++; }");
  };
  CHECK(method_of(nested(40), "m").loops.size() == 40);
  CHECK_THAT(nested(500).refused.at("m"), Contains("steps of analysis"));
}

TEST_CASE("errors that concern the whole file") {
  CHECK_THAT(import_text("int f(void) { return missing; }").error,
             Contains("library.c:1:22: error: use of undeclared identifier 'missing'"));
  CHECK_THAT(import_text("int rand(void); int x; void init(void) { x = rand(); }").error,
             Contains("'rand' is not defined"));
  CHECK_THAT(import_text("int x; static void init(void) { x = 1; }").error,
             Contains("library.c:1:20: error: 'init' must not be static"));
  CHECK_THAT(
      import_text("int rand(void);\n__attribute__((constructor)) void f(void) { rand(); }").error,
      Contains("library.c:2:45: error: 'rand' is not defined"));
  const Workshop workshop;
  CHECK_THAT(import_file({.path = workshop.folder()}).error, Contains("a folder"));
  CHECK_THAT(import_file({.path = workshop.folder() + "/no.c"}).error, Contains("cannot read"));
  CHECK_THAT(import_file({.path = workshop.write("@a.c", "")}).error, Contains("begins with @"));
  CHECK_THAT(
      import_file({.path = workshop.write("a.c", ""), .flags = {"--target=i386-linux"}}).error,
      Contains("64-bit pointers"));
}

TEST_CASE("without Clang, the error says what to install") {
  const Workshop workshop;
  setenv("HANDOFF_CLANG", (workshop.folder() + "/absent").c_str(), 1);
  const std::string error = import_text("int x;").error;
  unsetenv("HANDOFF_CLANG");
  CHECK_THAT(error, Contains("apt install clang-"));
}

TEST_CASE("C files as people save them give the same library") {
  const std::string header = "struct pair { long a, b; };\n";
  const std::string source = "#include \"h é.h\"\n/* naïve 日本語 */\n\tstruct pair p;\n"
                             "long get(void) { return p.a++; }\n";
  const auto with_line_ends = [](const std::string& text, const char* end) {
    return llvm::join(llvm::split(text, '\n'), end);
  };
  std::string latin1 = source;
  latin1.replace(latin1.find("ï"), 2, "\xEF");
  std::string spaced = source;
  spaced.replace(spaced.find("long ") + 4, 1, "\u00A0");
  const std::vector<std::pair<std::string, std::string>> variants{
      {source, header},
      {"\uFEFF" + source, "\uFEFF" + header},
      {with_line_ends(source, "\r\n"), with_line_ends(header, "\r\n")},
      {with_line_ends(source, "\r"), header},
      {source.substr(0, source.size() - 1), header},
      {latin1, header},
      {spaced, header},
      {utf16(source, true), utf16(header, true)},
      {utf16(source, false), header}};
  const std::size_t variant = GENERATE_COPY(range(std::size_t{0}, variants.size()));
  CAPTURE(variant);
  const Workshop workshop;
  workshop.write("mes données/h é.h", variants[variant].second);
  const std::string path = workshop.write("mes données/-a b;$x.c", variants[variant].first);
  const Imported imported = import_file({.path = path});
  const Routine& get = method_of(imported, "get");
  CHECK(steps_of(get) == Texts{"4: p.a", "4: p.a"});
  CHECK(imported.model.files.at(get.pos.file).path == path);
  CHECK_THAT(imported.model.files.at(get.pos.file).text, Contains("naïve 日本語 */\n\tstruct"));
}

TEST_CASE("a typographic character in C is named with its ASCII spelling") {
  CHECK_THAT(import_text("int f(int x) { return x \u2212 1; }").error,
             Contains("'\u2212'") && Contains("write '-'"));
  CHECK_THAT(import_text("#include \u201Cx.h\u201D\n").error, Contains("write '\"'"));
}

TEST_CASE("steps are spelt as in the C, with the calls that were inlined") {
  const Imported imported = import_text(R"(#include <stddef.h>
    struct link { struct link *next; };
    struct item { int key; struct link link; };
    static struct { struct link *head; long counts[4]; } list;
    static struct link *peek(struct link **at) { return *at; }
    int step(struct link *entry, unsigned i) {
      struct link *seen = peek(&list.head);
      entry->next = seen->next;
      list.counts[i] = 1;
      __sync_bool_compare_and_swap(&list.head, seen, entry);
      return ((struct item *)((char *)seen - offsetof(struct item, link)))->key;
    })");
  const Routine& step = method_of(imported, "step");
  CHECK(steps_of(step) == Texts{"5: list.head", "8: seen->next", "8: entry->next",
                                "9: list.counts[i]", "10: cas(&list.head, seen, entry)",
                                "10: list.head", "10: list.head", "11: container_of(seen)->key"});
  const InlinedCall& call = imported.model.inlined_calls.at(step.code[0].pos.inlined);
  CHECK(call.function == "peek");
  CHECK(call.called_at.line == 7);
  CHECK(find_named(step.locals, "seen") != nullptr);
  CHECK(imported.model.statics.at(0).shape.names ==
        Texts{".head", ".counts[0]", ".counts[1]", ".counts[2]", ".counts[3]"});
}

TEST_CASE("arguments range over their C types") {
  const Imported imported =
      import_text("void f(_Bool a, signed char b, unsigned c, long d, void *e, long *g) {}");
  std::vector<Domain> domains;
  for (const Local& local : method_of(imported, "f").locals) domains.push_back(local.domain);
  CHECK(domains == std::vector{Domain::boolean, Domain::int8, Domain::uint32, Domain::any,
                               Domain::any, Domain::aligned8});
}

TEST_CASE("a copy between scalars of one type keeps the whole word, as a specification does") {
  const Imported imported = import_text("int same(int *p) { int v = *p; return v; }\n"
                                        "unsigned other(int *p) { return *p; }\n");
  const auto result_of = [&](const char* name) {
    return commands_of<command::Return>(method_of(imported, name)).at(0).value;
  };
  CHECK(result_of("same").kind == Expr::Kind::local);
  CHECK(result_of("other").op == Op::zero_extend);
}

TEST_CASE("what C leaves open is a free choice") {
  const Imported imported = import_text(R"(long x;
    int weak(long e) { return __atomic_compare_exchange_n(&x, &e, 1, 1, 5, 5); }
    int strong(long e) { return __atomic_compare_exchange_n(&x, &e, 1, 0, 5, 5); }
    int unset(int a) { int r; if (a) r = 5; return r; }
    int set(int a) { int r; if (a) r = 5; else r = 6; return r; })");
  const auto choices = [&](const char* name) {
    return commands_of<command::Choose>(method_of(imported, name)).size();
  };
  CHECK(std::vector{choices("weak"), choices("strong"), choices("unset"), choices("set")} ==
        std::vector<std::size_t>{1, 0, 1, 0});
  CHECK(!imported.result.library.weak_orders);
}

TEST_CASE("orders weaker than seq_cst are noted") {
  const std::string code =
      GENERATE("__atomic_load_n(&x, __ATOMIC_ACQUIRE)", "__atomic_thread_fence(__ATOMIC_RELEASE)",
               "__atomic_fetch_add(&x, 1, __ATOMIC_RELAXED)");
  CHECK(import_text("long x; void f(void) { " + code + "; }").result.library.weak_orders);
}

TEST_CASE("stale_reads covers loads of cells that can change hands, and no update") {
  const Imported imported = import_text(
      "long g; long f(long *p) { return g++ + *p + __sync_fetch_and_add(p, 1); }", true);
  using enum command::Load::Needs;
  std::vector<command::Load::Needs> needs;
  for (const auto& load : commands_of<command::Load>(method_of(imported, "f")))
    needs.push_back(load.needs);
  CHECK(needs == std::vector{any_share, former_share, whole});
  CHECK(imported.result.library.stale_reads);
}

TEST_CASE("free takes back the cells that malloc gave") {
  const Imported imported = import_text(R"(#include <stdlib.h>
    struct link { struct link *next; };
    struct item { struct link link; int a, b; };
    static struct link *head;
    void put(void) { struct item *i = malloc(sizeof *i); head = &i->link; }
    void drop(void) { free(head); })");
  const std::vector<Word> cells{0, 8, 12};
  CHECK(commands_of<command::New>(method_of(imported, "put")).at(0).shape.offsets == cells);
  CHECK(commands_of<command::Delete>(method_of(imported, "drop")).at(0).shape.offsets == cells);
}

TEST_CASE("a back-off counter does not keep a waiting loop from being a plain spin") {
  const Imported imported = import_text(R"(#include <sched.h>
    volatile long flag;
    void set(void) { flag = 1; }
    void wait(void) { for (int n = 0; !flag;) if (++n > 9) { sched_yield(); n = 0; } })");
  CHECK(commands_of<command::Assign>(method_of(imported, "wait")).empty());
}

TEST_CASE("a forced schedule shows each fault of Concurrency Kit that the examples find") {
  const std::string path = GENERATE(from_range(c_files_in("examples/c/confirm")));
  CHECK_THAT(Workshop().compile_and_run(path), Catch::StartsWith("confirmed: "));
}

} // namespace
} // namespace handoff
