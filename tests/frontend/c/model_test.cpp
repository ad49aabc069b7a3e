// What a model makes of its C files: how they are linked, and how refusals reach the user.
#include "workshop.h"

#include "frontend/load.h"
#include "models/ir/walk.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

using Catch::Contains;

/// Empty if the model loads.
std::string error_of(const Workshop& workshop, const std::string& model) {
  auto loaded = load_model(workshop.write("model.own", model));
  return loaded ? "" : llvm::toString(loaded.takeError());
}

const char* const partly_refused = "int one(void), two(void), three(void), four(void); int x;\n"
                                   "static int helper(void) { return one(); }\n"
                                   "int f(void) { return helper() + helper(); }\n"
                                   "int g(void) { return helper() ? two() : 0; }\n"
                                   "int h(int a, int b) { return three(); }\n"
                                   "int unneeded(void) { return four(); }\n"
                                   "int fine(void) { return 0; }\n";

TEST_CASE("one run reports every refusal that the checks need, each once") {
  const Workshop workshop;
  workshop.write("a.c", partly_refused + std::string("int five(void);\n"
                                                     "void init(void) { x = five(); }\n"));
  const std::string error = error_of(workshop, R"(library L from "a.c";
    contract First { int f(); int fine(); int g(); }
    contract Second { int h(int a, int b); }
    check first: L safe under First;
    check second: L safe under Second;)");
  CHECK_THAT(error,
             Contains("a.c:2:34: error: 'one'") && Contains("a.c:4:33: error: 'two'") &&
                 Contains("a.c:5:30: error: 'three'") && Contains("a.c:9:23: error: 'five'") &&
                 Contains("model.own:5:19: note: this check needs 'h'") && !Contains("'four'"));
  CHECK(llvm::StringRef(error).count("error: 'one'") == 1);
}

TEST_CASE("a client that calls a refused function is given the reason") {
  const Workshop workshop;
  workshop.write("a.c", partly_refused);
  const auto error_of_client = [&](const std::string& body) {
    return error_of(workshop, R"(library L from "a.c"; client C { thread { )" + body +
                                  " } } check c: C safe with L;");
  };
  CHECK_THAT(error_of_client("int r = h(1, 2); f();"), Contains("error: 'three'") &&
                                                           Contains("error: 'one'") &&
                                                           !Contains("unknown function"));
  CHECK_THAT(error_of_client("helper();"), Contains("'helper' is static"));
  CHECK_THAT(error_of_client("absent();"), Contains("unknown function 'absent'"));
  CHECK(error_of_client("fine();").empty());
}

TEST_CASE("the errors of several files name each file") {
  const Workshop workshop;
  workshop.write("a.c", "int f(void) { return 1; }");
  workshop.write("b.c", "int f(void) { return 2; }");
  workshop.write("c.c", "int g(void) { return c; }");
  workshop.write("d.c", "int h(void) { return d; }");
  CHECK_THAT(error_of(workshop, R"(library L from "a.c", "b.c";)"),
             Contains("b.c: error: this cannot be linked") && Contains("'f'"));
  CHECK_THAT(error_of(workshop, R"(library L from "a.c", "c.c", "d.c", "absent.c";)"),
             Contains("c.c:1:22: error") && Contains("d.c:1:22: error") && Contains("absent.c"));
}

TEST_CASE("a call must agree with the definition in another file") {
  const Workshop workshop;
  Imported imported = import_file(
      {.path =
           workshop.write("a.c", R"(long narrow(void), nothing(void); int wide(int), same(long *);
         long f(void) { return narrow(); } long g(void) { return nothing(); }
         int h(void) { return wide(-1); } int fine(void) { nothing(); return same(0); })"),
       .more_paths = {workshop.write("b.c", R"(int narrow(void) { return -1; } void nothing(void) {}
         int wide(long a) { return a < 0; } int same(void *p) { return !p; })")}});
  for (const char* name : {"f", "g", "h"})
    CHECK_THAT(imported.refused[name], Contains("defined with other types"));
  CHECK(!imported.refused.contains("fine"));
}

TEST_CASE("a list of constructors in a section is refused") {
  const std::string section =
      GENERATE(".init_array", ".init_array.00101", ".preinit_array", ".ctors");
  const Workshop workshop;
  const std::string source =
      "int x; static void set(void) { x = 1; }\n__attribute__((used, section(\"" + section +
      "\"))) static void (*first)(void) = set;";
  CHECK_THAT(import_file({.path = workshop.write("a.c", source)}).error,
             Contains("a.c:2:") && Contains("'first' lists in " + section));
}

TEST_CASE("a static init in a later file is only a helper") {
  const Workshop workshop;
  const std::string body = GENERATE("init();", "");
  const Imported imported = import_file(
      {.path = workshop.write("a.c", "void g(void); void f(void) { g(); }"),
       .more_paths = {workshop.write(
           "b.c", "int x; static void init(void) { x++; } void g(void) { " + body + " }")}});
  CHECK(imported.error.empty());
  CHECK(!imported.result.library.init);
}

TEST_CASE("threads stay alike unless a mutex needs its owner") {
  const auto [body, needs_owner] = GENERATE(table<std::string, bool>({
      {"lock(&a); lock(&b); unlock(&a); unlock(&b);", false},
      {"lock(p); while (!*flag) pthread_cond_wait(&c, p); unlock(p);", false},
      {"if (lock(&a) != 0) abort(); if (unlock(&a) != 0) abort();", false},
      {"lock(&a); lock(p); unlock(p); unlock(&a);", true},
      {"lock(&a);", true},
      {"unlock(&a);", true},
  }));
  CAPTURE(body);
  const Workshop workshop;
  const Imported imported = import_file({.path = workshop.write("a.c", R"(
    #include <pthread.h>
    #include <stdlib.h>
    #define lock pthread_mutex_lock
    #define unlock pthread_mutex_unlock
    pthread_mutex_t a, b;
    pthread_cond_t c;
    void f(pthread_mutex_t *p, int *flag) {)" + body + "}")});
  REQUIRE(imported.result.library.methods.size() == 1);
  bool reads_tid = false;
  for_each_command(imported.result.library, [&](const Command& command) {
    for_each_operand_node(command, [&](const Expr& node) { reads_tid |= node == Expr::tid(); });
  });
  CHECK(reads_tid == needs_owner);
}

} // namespace
} // namespace handoff
