// Pieces of a specification's run that the history checker and the monitors share.
#pragma once

#include "solver/search/step/transaction.h"

namespace handoff::search {

enum class Ending : std::uint8_t {
  reached,
  impossible,
  cut, ///< By a bound, so a longer run might have got there.
};

/// How often a specification's loops may repeat in a history with so many calls. It is generous,
/// because a specification that is cut short leaves the verdict unknown.
int specification_repeats(int unroll, int calls);

/// Chooses an initial state that needs no more than `footprint`.
Ending claim_footprint(Memory& memory, Cells footprint);

Ending run_initialiser(Memory& memory, int repeats);

/// The thread for a call, unless an argument is outside the type of its parameter.
Thread begin_call(Memory& memory, int method, int id, std::span<const Term> arguments);

/// Runs a thread to its Return with no other in between.
Ending run_alone(Memory& memory, Thread& thread, int repeats);

/// Whether the thread can wait or spin for ever with no other in between, and leave the memory as
/// it is now. Threads that each can do so can all do so together.
Ending wait_alone(Memory& memory, Thread thread, const ProgressRules& progress, int repeats);

void accept(Memory& memory, const Cells& received);

} // namespace handoff::search
