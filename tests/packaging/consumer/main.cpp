// Checks a model through the public interface, as another project would.
#include <handoff/handoff.h>

#include <cstdio>

int main(int count, char** arguments) {
  if (count != 2) return 2;
  const handoff::api::Results results = handoff::api::check_file(arguments[1]);
  if (results.error) {
    std::printf("%s\n", results.error->c_str());
    return 2;
  }
  for (const handoff::api::Check& check : results.checks)
    std::printf("%s: %s\n", check.name.c_str(),
                check.verdict == handoff::api::Verdict::verified ? "verified"
                                                                 : check.cause.c_str());
  return results.verified() ? 0 : 1;
}
