// Makes C code need every byte that it touches in memory that a contract passes as a range.
//
// A scalar lives in the cell of its first byte, and `p |-> _` passes all of it. In `p .. p + 3`,
// each cell is one byte, so a wider access must own the cells of its other bytes too.
#pragma once

#include "models/ir/model.h"

namespace handoff::c {

/// An access to a cell of several bytes that may be the client's. See Instruction::wide_access.
struct WideAccess {
  /// Offsets from an argument of a method, or without a method, from a pointer in memory.
  struct Place {
    std::string method;
    int parameter;
    Word low;
    Word high;
  };

  int bytes;
  std::vector<Place> places;
};

/// The library as it must be checked under this contract, or nothing if that is as it is.
std::optional<Component> with_whole_accesses(const Component& library,
                                             const std::vector<WideAccess>& accesses,
                                             const Model& model, const Contract& contract);

} // namespace handoff::c
