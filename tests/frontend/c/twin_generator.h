// Seeded single-threaded programs in the modelling language, each with a twin in GNU C.
#pragma once

#include <string>

namespace handoff {

struct Twins {
  std::string model;
  std::string c;
};

/// A library and a C file, each with the function `case_twin(a, b)`.
Twins generate_twins(unsigned seed);

} // namespace handoff
