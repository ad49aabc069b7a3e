// Threads that cannot go on: at an atomic block, or asleep.
#pragma once

#include "solver/search/step/memory.h"

namespace handoff::search {

/// Narrows the path to the cases in which no way leads through the atomic block that the thread is
/// about to begin, if it reads the latest writes. Changes neither the memory nor the thread.
void assume_blocked(Memory& memory, const Thread& thread, int repeats);

/// Runs an operation on sleepers. `threads` may include the one that runs it. A wait ends, for no
/// reason if need be.
void update_sleepers(Memory& memory, Thread& thread, std::span<Thread> threads,
                     const command::Sleepers& operation, bool allows_spurious);

} // namespace handoff::search
