// The sentences and notes of a trace that shows a hang, a lack of lock-freedom or a leak.
#pragma once

#include "models/trace/naming.h"

#include <span>

namespace handoff::interpreter {

/// What a step depends on, which the trace itself does not say.
struct StepUse {
  enum class Kind : std::uint8_t { reads, waits, sleeps, wakes };

  Kind kind = Kind::reads;
  std::vector<Word> addresses;
};

/// Gives the trace its fault: what each thread does for ever, and who last wrote what it waits for.
void explain_cycle(Trace& trace, ViolationKind kind, std::span<const StepUse> uses,
                   const Naming& naming);

/// Gives the trace its fault: where the cell came from, and which step lost it.
void explain_leak(Trace& trace, Word address, std::optional<int> losing_step, const Naming& naming);

} // namespace handoff::interpreter
