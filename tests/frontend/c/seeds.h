// Which seeds the tests on generated programs take, and what they keep of a failure.
#pragma once

#include <catch2/catch.hpp>

#include <cstdlib>
#include <fstream>
#include <map>

namespace handoff {

inline unsigned setting(const char* name, unsigned otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? unsigned(std::stoul(text)) : otherwise;
}

inline auto seeds_wanted(unsigned step, unsigned count = 40) {
  const unsigned first = setting("HANDOFF_FIRST_SEED", 0);
  return Catch::Generators::range(first, first + setting("HANDOFF_PROGRAMS", count), step);
}

/// The files of the last failure are kept in the build folder.
template <class Test>
void keeping_on_failure(const std::map<std::string, std::string>& files, const Test& test) {
  try {
    test();
  } catch (...) {
    for (const auto& [name, text] : files) std::ofstream(HANDOFF_BINARY_DIR "/" + name) << text;
    throw;
  }
}

} // namespace handoff
