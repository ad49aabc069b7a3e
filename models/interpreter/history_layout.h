// The addresses of statics in a history that is saved and read back.
//
// A file does not say where the statics lay, so it is saved as if they had lain in their default
// places. A reader that meets the address of a global takes them to be there.
#pragma once

#include "models/ir/model.h"
#include "models/theory/history.h"

namespace handoff {

/// The history of the same run with the statics moved from `layout` to their default places.
History in_default_layout(History history, const Model& model, const std::vector<Word>& layout);

bool mentions_a_global(const History& history);

} // namespace handoff
