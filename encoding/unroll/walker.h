// Follows every path through a routine at once, unrolling its loops and merging where paths meet.
#pragma once

#include "encoding/unroll/recorder.h"

namespace handoff::unrolling {

struct Invocation {
  const Routine& routine;
  std::vector<Term> arguments;
  /// The number of calls that other threads make, on which the retries of a loop tend to depend.
  int rivals = 0;
  /// Runs a Call, given its arguments, and gives its result.
  std::function<Term(const command::Call&, std::vector<Term>)> call_out;
};

struct Exit {
  Term result;
  int linked_calls = 0; ///< The most on any path, even one that does not return.
};

/// Records the routine from the recorder's cursor, and leaves that just before the Return.
Exit walk(Recorder& recorder, const Invocation& invocation);

} // namespace handoff::unrolling
