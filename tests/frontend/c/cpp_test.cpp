// What the importer tells the user about C++: names, places and causes.
#include "workshop.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

using Catch::Contains;

Imported import_cpp(const std::string& text, const std::string& flags = "") {
  const Workshop workshop;
  return import_file({.path = workshop.write("adapter.cpp", text), .flags = {flags}});
}

/// Each step that has a text or can fail, as "calls:line: text".
std::vector<std::string> outline_of(const Imported& imported) {
  INFO(imported.error);
  REQUIRE(imported.result.library.methods.size() == 1);
  std::vector<std::string> steps;
  for (const Instruction& step : imported.result.library.methods[0].code) {
    const auto* check = std::get_if<command::Assert>(&step.command);
    if (step.text.empty() && check == nullptr) continue;
    CHECK_THAT(imported.model.files.at(step.pos.file).path, Catch::EndsWith("adapter.cpp"));
    std::string calls;
    for (int frame = step.pos.inlined; frame >= 0;
         frame = imported.model.inlined_calls[frame].called_at.inlined)
      calls += imported.model.inlined_calls[frame].function + ":";
    steps.push_back(calls + std::to_string(step.pos.line) + ": " +
                    (check != nullptr ? check->failure : step.text));
  }
  return steps;
}

TEST_CASE("steps in C++ have short names, and the user's own lines") {
  const Imported imported = import_cpp(R"(#include <atomic>
    namespace a::b { template <class T> struct box { std::atomic<T> content;
      void put(T v) { content.store(v); } }; struct full {}; }
    static a::b::box<long> the_box;
    void put(long v) {
      [&] { the_box.put(v); }();
      if (v == 1) throw a::b::full();
    })");
  CHECK(outline_of(imported) == std::vector<std::string>{"box::put:a lambda:3: the_box.content",
                                                         "7: a::b::full is thrown"});
}

TEST_CASE("a refusal in C++ shows the calls that reach it") {
  const Imported imported = import_cpp(R"(#include <algorithm>
    template <class T> struct half { static bool is_big(T v) { return v * 0.5 > 1; } };
    long a[2];
    bool f() { return std::any_of(a, a + 2, half<long>::is_big); })");
  CHECK_THAT(imported.refused.at("f"),
             Contains("adapter.cpp:2:") && Contains("floating point") &&
                 Contains("adapter.cpp:4:23: note: half::is_big is called here") &&
                 !Contains("std::find"));
}

TEST_CASE("C++ is read in the standard that its options name, or that it needs") {
  const std::string standard = GENERATE("11", "14", "17", "20");
  CHECK(
      import_cpp("#include <atomic>\n#include <handoff.h>\nstatic_assert(__cplusplus / 100 == 20" +
                     standard + ", \"\");",
                 "-std=c11 -fno-exceptions -fno-rtti -std=c++" + standard)
          .error.empty());
}

TEST_CASE("C++20 needs no option, and its errors are not those of C++17") {
  const std::string source =
      "#include <atomic>\nlong x; void f() { std::atomic_ref(x).store(1); }\n";
  CHECK(import_cpp(source).error.empty());
  CHECK_THAT(import_cpp(source + "int y = z;").error, Contains("'z'") && !Contains("atomic_ref"));
  CHECK_THAT(import_cpp(source, "-std=c++17").error, Contains("atomic_ref"));
}

TEST_CASE("C and C++ are linked together") {
  const Workshop workshop;
  const Imported imported = import_file(
      {.path = workshop.write("a.cpp", "extern \"C\" int next(); namespace lib { int f(); } int "
                                       "f() { return lib::f() + next(); }"),
       .more_paths = {workshop.write("b.c", "int next(void) { static int class; return ++class; }"),
                      workshop.write("c.cc", "namespace lib { int f() { return 1; } }")}});
  CHECK(imported.error.empty());
  for (const char* name : {"f", "lib::f", "next"})
    CHECK(find_named(imported.result.library.methods, name) != nullptr);
}

} // namespace
} // namespace handoff
