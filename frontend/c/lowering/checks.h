// What C forbids of an access although the library owns the cells. Each emits a test only where
// the analysis cannot show that it passes.
#pragma once

#include "frontend/c/lowering/context.h"

namespace handoff::c {

/// The bytes must lie in the array that the pointer was made from. Gives the places that are left.
Targets require_enclosed(MethodContext& context, const Value& address, Word bytes);

/// Gives the index as it is known from then on.
Value require_index(MethodContext& context, const Value& index, const operation::Index& array,
                    const Spelling& spelling);

void require_writable(MethodContext& context, const Value& address, const Targets& targets);

void require_aligned(MethodContext& context, const Value& address, const Targets& targets,
                     Word alignment, const std::string& failure);

/// The two runs of `memcpy` may be the same, as in the assignment of a struct to itself.
void require_apart(MethodContext& context, const Value& first, const Value& second, Word bytes);

/// Whether the word points into this global. For a thread-local one, into any thread's copy.
Expr points_into(const Program& program, const Value& address, int object);

/// The last name on the way to the array of `size` bytes that this points to.
std::string array_name(const Types& types, const Spelling& pointer, Word size);

} // namespace handoff::c
