// The slips that authors of concurrent code make, applied to the core form of a library.
#pragma once

#include "question.h"

namespace handoff::differential {

struct Mutant {
  std::string description; ///< Such as "push, line 12: drop the store".
  Component library;
};

/// Every library that differs from this one by one slip, in a method of the contract.
std::vector<Mutant> mutants_of(const Component& library, const Contract& contract);

/// The same for the slips that only a property shows: an unlock, a signal, a helping step or a
/// `delete` is left out.
std::vector<Mutant> omissions_of(const Component& library, const Contract& contract);

} // namespace handoff::differential
