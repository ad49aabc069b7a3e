// Seeded single-threaded C with one memory error each.
#pragma once

#include <string>

namespace handoff {

/// A function is right for the arguments from zero up to this one, at which it makes its error.
constexpr int faulty_argument = 3;

/// One file with a function `long case_SEED(int)`, and its own types, globals and helpers, for each
/// of `count` seeds. The results depend on nothing but the argument.
std::string generate_faulty_c(unsigned first_seed, unsigned count);

} // namespace handoff
