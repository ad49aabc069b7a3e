// A component with a fixed mix of calls as one formula, whose solutions are its executions.
//
// This is the entry to the folder. walker.h unrolls each routine into the events of events.h,
// memory.h relates the events of different threads, and origins.h keeps bit-vectors out of it all.
// weak_memory.h adds the axioms of a weak memory model.
#pragma once

#include "encoding/unroll/order.h"
#include "encoding/unroll/placement.h"

namespace handoff::unrolling {

/// The methods that each thread calls in turn, as indices into the offered contract. It is empty
/// for a client, which runs its own threads.
using Mix = std::vector<std::vector<int>>;

/// One call of a method, or one thread of a client.
struct CallTerms {
  std::string name;
  const MethodContract* contract = nullptr;
  Point call;
  Point ret;
  Term is_called;
  Term has_returned;
  std::vector<Term> arguments;
  Cells given;
  Term result;
  Cells given_back;
};

/// Conditions are expanded (see Origins) in the stops, and in the members that are themselves
/// conditions.
struct Run {
  Events events;
  Order order;
  Cells initial_state;
  Cells extra_state;
  Term has_started; ///< There is such an initial state.
  std::vector<CallTerms> calls;
  /// For calls i and j, whether i returns before j is called; under weak memory, whether the
  /// return happens before the call. Only if there is a specification.
  std::vector<std::vector<Term>> precedes;
  int linked_calls = 0;

  /// With the placement, its solutions are the executions, up to their first wrong guess.
  Term formula;
  Placement placement;
  /// The parts of the formula: one for each variable of a read or a demand, and the rest.
  TermMap<Term> definitions;
  Term constraints;
};

Run unroll_subject(Workspace& workspace, const Mix& mix);

/// The specification, given the calls of the subject. Its formula says that it keeps the order of
/// the subject's history, and returns only what the subject returned.
struct SpecificationEncoding {
  Run run;
  Term is_complete;   ///< It has made every action, from no larger a footprint.
  Term is_sequential; ///< No two of its calls overlap.
};

SpecificationEncoding unroll_specification(Workspace& workspace, const Run& subject);

} // namespace handoff::unrolling
