// Small libraries that are aimed at the passes which can only prove.
#pragma once

#include <cstdint>
#include <string>

namespace handoff::differential {

/// A model whose calls help each other, write inside retry loops, publish values and withdraw them,
/// or go wrong only after many calls, with an assertion or a specification that may allocate.
std::string generate_protocol(std::uint64_t seed);

} // namespace handoff::differential
