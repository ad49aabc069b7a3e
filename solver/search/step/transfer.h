// Ownership transfer: assertions produced into a Memory, and consumed from cells.
#pragma once

#include "solver/search/step/memory.h"

namespace handoff::search {

enum class Transfer : std::uint8_t {
  done,
  missing, ///< No part of the state satisfies the assertion.
  too_deep ///< The bound on predicates hides the answer.
};

/// The slots of a method's contract, for one of its two assertions.
class Slots {
public:
  /// At the call.
  Slots(const MethodCases& method, std::span<const Term> arguments);
  /// At the return. `carried` begins with what carry() appended.
  Slots(const MethodCases& method, std::span<const Term> carried, Term result);

  std::span<Term> all() { return values_; }
  /// Appends the slots that the postcondition will read.
  void carry(TermList& carried) const;

private:
  const MethodCases& method_;
  llvm::SmallVector<Term, 16> values_;
};

/// Gains any compatible state that satisfies the assertion, and lists its cells in `gained`.
Transfer receive(Memory& memory, const Cases& cases, const Frame& frame, Cells& gained);

/// Moves the part of `cells` that satisfies the assertion to `taken`.
Transfer split_off(Path& path, const Cases& cases, const Frame& frame, Cells& cells, Cells& taken);

/// split_off() from a component's memory. A missing part is its fault.
Transfer give(Memory& memory, const Cases& cases, const Frame& frame, Cells& given);

} // namespace handoff::search
