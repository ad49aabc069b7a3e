// expect FILE.own [formula|search|both] prints the checks that do not end as their comments say.
#include "support/expectations.h"

#include <cstdio>

int main(int argc, char** argv) {
  using handoff::EngineChoice;
  if (argc < 2) return 2;
  const std::string engine = argc > 2 ? argv[2] : "";
  handoff::CheckOptions options;
  if (engine == "formula") options.engine = EngineChoice::formula;
  if (engine == "search") options.engine = EngineChoice::search;
  if (engine == "both") options.engine = EngineChoice::both;
  // There are hundreds of checks, so Z3 gets a fifth of its usual second for each.
  options.confirmation_work /= 5;
  const std::vector<std::string> unmet = handoff::unmet_expectations(argv[1], options);
  for (const std::string& line : unmet) std::puts(line.c_str());
  return unmet.empty() ? 0 : 1;
}
