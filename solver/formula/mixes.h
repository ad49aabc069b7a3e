// The ways in which the most general client can spread its calls over its threads.
#pragma once

#include "encoding/unroll/unroll.h"

namespace handoff::formula {

/// Visits mixes that between them cover every execution with exactly this many calls, until `visit`
/// returns false.
///
/// Interchangeable threads are sorted, and as many are used as can be: a thread's last call could
/// as well be made by an idle one.
void for_each_mix(int methods, int threads, int calls, bool are_interchangeable,
                  const std::function<bool(const unrolling::Mix&)>& visit);

} // namespace handoff::formula
