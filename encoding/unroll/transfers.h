// Ownership transfer as events: producing and consuming assertions, and the frame rule's condition.
//
// `slots` hold the arguments and the result, and come back with the names that were bound.
#pragma once

#include "encoding/unroll/recorder.h"

namespace handoff::unrolling {

/// Receives any compatible state that satisfies the assertion. The variables from `first_fresh` on
/// were chosen for this transfer, and mean nothing unless it happens. So the addresses among them
/// can be taken to be transferable always; they are added to `pointers`, for the caller to assert.
Cells receive_any(Recorder& recorder, const Assertion& assertion, std::vector<Term>& slots,
                  std::uint32_t first_fresh, std::vector<Term>& pointers);

/// Gives up the part of the heap that satisfies the assertion; a fault if there is none.
Cells give_up(Recorder& recorder, const Assertion& assertion, std::vector<Term>& slots);

/// Gives up this very state; only paths that have it go on.
void give_up_exactly(Recorder& recorder, const Cells& state);

/// Condition 4 of the frame rule. What an action transfers beyond the base contract goes to the
/// extra state at a call, and must come from there at a return.
Cells beyond_base(Recorder& recorder, const Cells& transferred, const Assertion& base,
                  std::vector<Term>& slots);
void add_to_extra_state(Recorder& recorder, const Cells& extra);
void take_from_extra_state(Recorder& recorder, const Cells& extra);

} // namespace handoff::unrolling
