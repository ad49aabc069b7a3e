// Decides, without Z3, conditions that only compare variables, with offsets, and constants.
// Sorted structures and range checks ask little else.
#pragma once

#include "encoding/terms.h"

namespace handoff::search {

/// Whether the conditions can hold together. Nothing if they have another form, or are too hard.
std::optional<bool> decide_differences(std::span<const Term> conditions);

} // namespace handoff::search
