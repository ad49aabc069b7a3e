// Where the statics of a model may lie.
#pragma once

#include "models/ir/model.h"

namespace handoff::interpreter {

/// One valid layout, in which no two statics are adjacent.
std::vector<Word> default_layout(const Model& model);

/// Why the layout is not valid, if it is not.
std::optional<std::string> layout_error(const Model& model, const std::vector<Word>& layout);

} // namespace handoff::interpreter
