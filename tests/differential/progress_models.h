// Models whose check asks for `terminates`, `lock_free` or `leak_free`.
//
// They are made of locks, waits, retry loops and linked blocks that are right but for a rare slip.
// An argument or a choice is only ever tested for zero, so brute force misses nothing in them.
#pragma once

#include <cstdint>
#include <string>

namespace handoff::differential {

std::string generate_progress_model(std::uint64_t seed);

} // namespace handoff::differential
