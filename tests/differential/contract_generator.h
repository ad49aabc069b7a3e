// Contracts that may or may not be precise, and may or may not extend each other.
#pragma once

#include <cstdint>
#include <string>

namespace handoff::differential {

/// A model with one check, `Api precise` or `Api extends Base`.
std::string generate_contracts(std::uint64_t seed);

} // namespace handoff::differential
