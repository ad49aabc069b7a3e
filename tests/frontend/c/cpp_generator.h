// Seeded single-threaded C++ without undefined behaviour, given that signed arithmetic wraps.
#pragma once

#include <string>

namespace handoff {

/// One file with a function `long case_SEED(long, long)`, and its own classes and globals, for each
/// of `count` seeds.
std::string generate_cpp(unsigned first_seed, unsigned count);

} // namespace handoff
