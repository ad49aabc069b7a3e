// Handoff finds every memory error that AddressSanitizer or UBSan reports in a generated program,
// and verifies the same program, with its results, for the arguments at which it is right.
#include "error_generator.h"
#include "seeds.h"
#include "workshop.h"

#include "support/expectations.h"

#include <catch2/catch.hpp>
#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

/// Runs each program in a process of its own, and prints a line for it: its results while it is
/// right, and then whether it was stopped.
std::string sanitized_main(unsigned first_seed, unsigned count) {
  std::string text = R"(#include "faulty.c"
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>
const char *__asan_default_options(void) {
  return "detect_leaks=0:detect_stack_use_after_return=1:symbolize=0:handle_segv=0:handle_sigill=0";
}
void __asan_on_error(void) { _exit(1); }
static void run(long (*program)(int)) {
  int status;
  if (fork() == 0) {
    close(2);
    for (int a = 0; a < faulty_argument; ++a) printf("%ld ", program(a));
    fflush(stdout);
    program(faulty_argument);
    _exit(0);
  }
  wait(&status);
  puts(status == 0 ? "unnoticed" : "reported");
  fflush(stdout);
}
int main(void) {
)";
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed)
    text += fmt::format("run(case_{});\n", seed);
  return text + "}\n";
}

TEST_CASE("no memory error that a sanitizer reports is verified") {
  constexpr unsigned batch = 20;
  const unsigned first_seed = GENERATE_COPY(seeds_wanted(batch));
  CAPTURE(first_seed);
  const Workshop workshop;
  const std::string source = generate_faulty_c(first_seed, batch);
  workshop.write("faulty.c", source);
  const std::string printed =
      workshop.run_sanitized(workshop.write("main.c", sanitized_main(first_seed, batch)));

  std::string model = "library L from \"faulty.c\";\n";
  unsigned reported = 0;
  for (unsigned seed = first_seed;
       const llvm::StringRef line : llvm::split(llvm::StringRef(printed).trim(), '\n')) {
    llvm::SmallVector<llvm::StringRef> words;
    line.split(words, ' ');
    CAPTURE(seed);
    REQUIRE(words.size() == faulty_argument + 1);
    std::string results;
    std::vector<std::string> arguments;
    for (int argument = 0; argument < faulty_argument; ++argument) {
      arguments.push_back(fmt::format("a == {}", argument));
      results += fmt::format("{} ? {} : ", arguments.back(), words[argument].str());
    }
    model += fmt::format("contract Right{0} {{ int case_{0}(int a) requires {1} "
                         "ensures result == ({2}0); }}\n"
                         "check right{0}: L safe under Right{0} threads 1 calls 1 unroll 64;"
                         " // expect verified with no cut loop\n",
                         seed, llvm::join(arguments, " || "), results);
    if (words.back() == "reported") {
      ++reported;
      model += fmt::format("contract Wrong{0} {{ int case_{0}(int a) requires a == {1}; }}\n"
                           "check wrong{0}: L safe under Wrong{0} threads 1 calls 1 unroll 64;"
                           " // expect unsafe-access assertion\n",
                           seed, faulty_argument);
    }
    ++seed;
  }
  // The sanitizers miss an overflow from one member of a struct into the next, and a few more.
  CHECK(reported >= batch / 2);
  if (setting("HANDOFF_PROGRAMS", 0) > 0) fmt::print("{} of {} reported\n", reported, batch);
  keeping_on_failure({{"faulty.c", source}, {"faulty.own", model}}, [&] {
    const std::vector<std::string> unmet =
        unmet_expectations(workshop.write("faulty.own", model), {.engine = EngineChoice::search});
    if (!unmet.empty()) FAIL(llvm::join(unmet, "\n"));
  });
}

} // namespace
} // namespace handoff
