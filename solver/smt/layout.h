// Places for the statics whose addresses a solution leaves open.
#pragma once

#include "models/ir/model.h"

#include <vector>

namespace handoff::z3 {

/// Gives each static whose address in `layout` is zero the first gap that is large enough.
void complete_layout(const std::vector<Static>& statics, std::vector<Word>& layout);

} // namespace handoff::z3
