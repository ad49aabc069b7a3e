// Which program the options of a model and of a build select, and what they cannot make Clang do.
#include "workshop.h"

#include "frontend/c/options/flags.h"

#include <catch2/catch.hpp>
#include <llvm/Support/JSON.h>

#include <filesystem>

namespace handoff {
namespace {

using Catch::Contains;
using Options = std::vector<std::string>;

Options vet(const CImportRequest& request) {
  auto flags = c::vetted_flags(request, request.path);
  return flags ? *flags : Options{llvm::toString(flags.takeError())};
}

/// A file that is built by one command.
class Build {
public:
  explicit Build(const std::string& command, const std::string& source = "") {
    std::string json;
    llvm::raw_string_ostream(json) << llvm::json::Value(llvm::json::Array{
        llvm::json::Object{{"directory", "."}, {"file", "a.c"}, {"command", command + " -c a.c"}}});
    request.path = workshop.write("a.c", source);
    request.compile_commands = workshop.write("db.json", json);
    request.base_folder = workshop.folder();
  }

  Workshop workshop;
  CImportRequest request;
};

TEST_CASE("flags are split like a shell's, and passed on one argument each") {
  CHECK(vet({.flags = {"-I inc -D 'A=b c' -DB=$(x);y", "-std=c11 -isystem/usr/x -mcx16"},
             .base_folder = "/base"}) ==
        Options{"-I/base/inc", "-DA=b c", "-DB=$(x);y", "-std=c11", "-isystem/usr/x", "-mcx16"});
}

TEST_CASE("an option selects the program that the build compiles, in a database and in flags") {
  const auto [options, holds] = GENERATE(table<std::string, std::string>({
      {"", "!defined __OPTIMIZE__ && !defined __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16"},
      {"-mcx16", "defined __GCC_HAVE_SYNC_COMPARE_AND_SWAP_16"},
      {"-O2", "defined __OPTIMIZE__ && !defined __NO_INLINE__ && !defined __OPTIMIZE_SIZE__"},
      {"-O2 -fno-inline -fno-strict-overflow", "defined __OPTIMIZE__ && defined __NO_INLINE__"},
      {"-O2 -O0", "!defined __OPTIMIZE__ && defined __NO_INLINE__"},
      {"-U__OPTIMIZE__ -Os", "!defined __OPTIMIZE__ && defined __OPTIMIZE_SIZE__"},
      {"-Wp,-DA=1,-D,B=2 -UA", "A == 1 && B == 2"},
      {"-Xpreprocessor -D -Xpreprocessor A=1 -Xclang -DB=2", "A == 1 && B == 2"},
      {"--define-macro=A=1 --define-macro B=2 --undefine-macro=B", "A == 1 && !defined B"},
      {"@outer.rsp -UB", "A == 1 && !defined B && C == 3"},
      {"--include=extra.h", "EXTRA"},
      {"-Wp,-include,extra.h", "EXTRA"},
      {"-Xclang -include-pch -Xclang x.pch -Xclang -include -Xclang extra.h", "EXTRA"},
      {"-fno-signed-char", "defined __CHAR_UNSIGNED__"},
      {"-funsigned-char -fno-unsigned-char", "!defined __CHAR_UNSIGNED__"},
      {"--std c99 -msse4.1 -mno-sse4.2", "__STDC_VERSION__ == 199901 && __SSE4_1__ && !__SSE4_2__"},
      {"-fsanitize=thread,undefined", "__SANITIZE_THREAD__ && __has_feature(thread_sanitizer)"},
      {"-fsanitize=address -fno-sanitize=all", "!__has_feature(address_sanitizer)"},
      {"-ffreestanding -fPIC -fstack-protector-strong", "!__STDC_HOSTED__ && __SSP_STRONG__"},
      {"-ftrivial-auto-var-init=zero -Wall -g -pipe -flto=auto -fno-plt -mtune=generic", "1"},
  }));
  const bool is_in_flags = GENERATE(false, true);
  CAPTURE(options, is_in_flags);
  Build build(is_in_flags ? "cc" : "cc " + options, "#if !(" + holds + ")\n#error other\n#endif\n");
  if (is_in_flags) build.request.flags = {options};
  build.workshop.write("outer.rsp", "-DA=1\n@inner.rsp");
  build.workshop.write("inner.rsp", "-DB=2 '-DC=(1 + 2)'");
  build.workshop.write("extra.h", "#define EXTRA 1\n");
  build.workshop.write("extra.h.gch", "What another compiler made of it.");
  CHECK(import_file(build.request).error.empty());
}

TEST_CASE("an option that changes a layout is honoured") {
  const Build build("cc -fpack-struct=2",
                    "_Static_assert(sizeof(struct { char c; long l; }) == 10, \"packed\");");
  CHECK(import_file(build.request).error.empty());
}

TEST_CASE("no option can load code or change the program unseen") {
  const std::string option = GENERATE(
      "-fplugin=x.so", "-fpass-plugin=x.so", "-Xclang -load -Xclang x.so", "-Wp,-load,x.so",
      "-Xpreprocessor -fplugin=x.so", "-Xclang -Xclang", "-Xclang -Wp,-DA", "@absent", "@endless",
      "@plugin", "-Wp,@plugin", "-D@plugin", "-D @plugin", "-march=@plugin", "-std=-o", "-mllvm -x",
      "-B/tmp", "--config x", "-specs=x", "-include-pch x", "-fmodules", "-target -o", "-m32",
      "-mx32", "-x c++", "-funsigned-bitfields", "-fno-signed-bitfields", "-I-", "-iprefix x",
      "-fallow-store-data-races", "-fnever-heard-of", "-Wl,--wrap=malloc", "-Wl,-z,now,-wrap,f",
      "-Xlinker --defsym=f=g", "$CFLAGS", "`pkg-config --cflags x`");
  const bool is_in_flags = GENERATE(false, true);
  CAPTURE(option, is_in_flags);
  Build build(is_in_flags ? "cc" : "cc " + option);
  if (is_in_flags) build.request.flags = {option};
  build.workshop.write("endless", "@endless @endless");
  build.workshop.write("plugin", "-fplugin=x.so");
  CHECK_THAT(vet(build.request).at(0), Contains("is not allowed"));
}

TEST_CASE("a word that a shell would expand is refused in a build") {
  for (const std::string option : {"-DA=$B", "-I $(pwd)", R"("-DA=`b`")", "x${Y}"})
    CHECK_THAT(vet(Build("cc " + option).request).at(0), Contains("what a shell would put"));
  CHECK(vet(Build(R"(cc '-DA=$B' -DC=\$D -Wl,-rpath,\$ORIGIN)").request) ==
        Options{"-DA=$B", "-DC=$D"});
}

TEST_CASE("flags override what a build forwards to the preprocessor") {
  Build build("cc -Wp,-DA", "#ifdef A\n#error\n#endif\n");
  build.request.flags = {"-UA"};
  CHECK(import_file(build.request).error.empty());
}

TEST_CASE("a forced header is not looked for in the working directory") {
  const Build build("cc -Iinc -include forced.h -imacros macros.h",
                    "_Static_assert(A + B == 2, \"\");");
  build.workshop.write("inc/forced.h", "#define A 1\n");
  build.workshop.write("inc/macros.h", "#define B 1\n");
  const Workshop elsewhere;
  for (const char* name : {"forced.h", "macros.h"}) elsewhere.write(name, "#error wrong\n");
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(elsewhere.folder());
  const std::string error = import_file(build.request).error;
  std::filesystem::current_path(before);
  CHECK(error.empty());
}

TEST_CASE("an option that writes a file is skipped in a build, and refused in flags") {
  const std::string option = GENERATE("-o out", "-MD -MF out", "-Wp,-MD,out", "-Wp,-MMD,out",
                                      "-save-temps", "-MJ out", "-ftime-trace", "--coverage");
  CAPTURE(option);
  CHECK(vet(Build("cc " + option).request).empty());
  CHECK_THAT(vet({.flags = {option}}).at(0), Contains("would write a file"));
}

TEST_CASE("every refused option is named, and ignore_flags drops those that the user vouches for") {
  Build build("ccache gcc -fplugin=x.so -specs=a -specs=b -mllvm -x -DA");
  CHECK_THAT(vet(build.request).at(0), Contains("'-fplugin=x.so'") && Contains("'-specs=b'") &&
                                           Contains("'-mllvm -x'") && Contains("ignore_flags"));
  build.request.ignored_flags = {"-fplugin=x.so -specs=*", "-mllvm"};
  CHECK(vet(build.request) == Options{"-DA"});
  CHECK_THAT(vet({.flags = {"other.c -I"}}).at(0),
             Contains("after `from`") && Contains("lacks its value"));
}

TEST_CASE("the name of the compiler can choose the target or the language") {
  CHECK(vet(Build("ccache /opt/bin/aarch64-linux-gnu-gcc-12").request) ==
        Options{"--target=aarch64-linux-gnu"});
  CHECK(vet(Build("musl-gcc").request).empty());
  CHECK(vet(Build("TOOL=a-b-cc /opt/x-y-gcc/bin/gcc-12").request).empty());
  CHECK(vet(Build("x86_64-w64-mingw32-gcc-posix").request) ==
        Options{"--target=x86_64-w64-mingw32"});
  CHECK_THAT(vet(Build("avr-gcc").request).at(0), Contains("another processor"));
  CHECK_THAT(import_file(Build("m68k-linux-gnu-gcc").request).error, Contains("error"));
  CHECK_THAT(import_file(Build("xtensa-esp32-elf-gcc").request).error, Contains("xtensa"));
  CHECK_THAT(vet(Build("g++").request).at(0), Contains("as C++"));
  CHECK_THAT(vet(Build("clang-cl /DA").request).at(0), Contains("Microsoft's options"));
  CHECK_THAT(import_file(Build("i686-linux-gnu-gcc").request).error, Contains("64-bit pointers"));
}

TEST_CASE("assembly for another processor or in another syntax is not misread") {
  const Build other(
      GENERATE("aarch64-linux-gnu-gcc", "cc -masm=intel"),
      R"(long f(long a) { long b; asm("mov %0, %1" : "=r"(b) : "r"(a)); return b; })");
  CHECK_THAT(import_file(other.request).refused.at("f"), Contains("only x86-64"));
}

TEST_CASE("a compilation database gives each file its own options") {
  const Workshop workshop;
  const std::string& root = workshop.folder();
  const std::string source = workshop.write("src/a.c", "");
  const std::string adapter = workshop.write("adapter.c", "");
  const std::string of_source = R"({"directory": "src", "file": "a.c", "command":
      "cc -I../inc -D BASE=40 -MF a.d -o a.o -c a.c"})";
  const std::string of_twin = R"({"directory": "src", "file": "twin.c", "command":
      "cc -I../inc -DBASE=40 -fPIC -Wall -c twin.c"})";
  const std::string of_other = R"({"directory": ".", "file": "b.c", "arguments": ["cc", "-DB"]})";
  const auto request = [&](const std::string& path, const std::string& json) {
    return CImportRequest{.path = path, .compile_commands = workshop.write("db.json", json)};
  };
  const Options expected{"-I" + root + "/src/../inc", "-DBASE=40"};

  CHECK(vet(request(source, "[" + of_other + "," + of_source + "]")) == expected);
  CHECK(vet(request(adapter, "[" + of_source + "," + of_twin + "]")) == expected);
  CHECK_THAT(vet(request(adapter, "[" + of_other + "," + of_source + "]")).at(0),
             Contains("no command for"));
  CHECK_THAT(vet(request(source, "[{")).at(0), Contains("not JSON"));
  CHECK_THAT(vet(request(source, "[3]")).at(0), Contains("needs a \"directory\""));
  for (const std::string rest : {"", R"(, "arguments": "cc -DA")", R"(, "arguments": ["cc", 1])"})
    CHECK_THAT(vet(request(source, R"([{"directory": "src", "file": "a.c")" + rest + "}]")).at(0),
               Contains("an array of strings"));

  workshop.write("src/a.c", "_Static_assert(BASE == 40, \"\");\n#ifdef B\n#error\n#endif\n");
  CImportRequest both = request(source, "[" + of_other + "," + of_source + "]");
  both.more_paths = {workshop.write("b.c", "_Static_assert(B, \"\");\n")};
  CHECK(import_file(both).error.empty());
}

} // namespace
} // namespace handoff
