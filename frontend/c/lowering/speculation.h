// What the analysis of C++ supposes of a pointer, so that it does not seem to point everywhere.
// Each supposition is tested when the code runs, and one that fails is beyond a limit.
#pragma once

#include "frontend/c/lowering/context.h"

namespace handoff::c {

/// Pointer arithmetic by an index of which little is known. If the pointer is to the start of an
/// array inside a block, the index is not negative. If that is in a global, it stays in the array.
Value advance_within_array(MethodContext& context, const Value& pointer, const Value& bytes,
                           bool is_subscript);

/// Two pointers that are subtracted lie in one block, or are both null. If that is required, others
/// are a violation.
Value distance_in_block(MethodContext& context, const Value& end, const Value& start,
                        bool is_required);

/// A pointer that is used as one to a `record`, and may point to one, points to no function and to
/// no constant of another type.
void leave_out_other_globals(MethodContext& context, Value& pointer, TypeId record);

} // namespace handoff::c
