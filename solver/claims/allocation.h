// Where allocation puts a claim beyond the paper's theorems.
//
// They assume that no command changes a footprint, and `new` and `delete` do. Which addresses are
// free is then state that both sides of an interface share, and that no history shows.
#pragma once

#include "models/ir/model.h"

namespace handoff {

/// What the other side of a library's interface can do with cells that may change hands.
struct Surroundings {
  bool owns_cells;
  bool acquires_cells; ///< From anywhere but the library.
};

bool transfers_cells(const Contract& contract);

/// `outer` calls under `uses`. It is a client, or a library that is called under `offers`.
Surroundings surroundings_of(const Component& outer, const Contract* offers, const Contract& uses);

/// Why the surroundings might tell the library from a specification that it refines under the
/// contract; nothing if they cannot.
std::optional<std::string> observable_allocation(const Component& library,
                                                 const Component& specification,
                                                 const Contract& contract, Surroundings around);

} // namespace handoff
