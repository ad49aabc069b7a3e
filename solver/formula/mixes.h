// The ways in which the most general client can spread its calls over its threads.
#pragma once

#include "encoding/unroll/unroll.h"

namespace handoff::formula {

enum class ThreadSymmetry : std::uint8_t {
  none,
  sorted, ///< Threads are interchangeable.
  spread, ///< Also, a thread's last call could as well be made by an idle thread.
};

ThreadSymmetry symmetry_of(const Problem& problem);

/// Visits mixes that between them cover every execution with exactly this many calls, until `visit`
/// returns false.
void for_each_mix(int methods, int threads, int calls, ThreadSymmetry symmetry,
                  const std::function<bool(const unrolling::Mix&)>& visit);

} // namespace handoff::formula
