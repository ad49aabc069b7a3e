// A guess at which variables, fields, arguments and results are pointers. It only affects wording.
#pragma once

#include "models/ir/model.h"

#include <set>

namespace handoff::interpreter {

using Holders = std::set<std::string, std::less<>>;

/// "next" of "n->next", and "items" of "items[i]".
std::string_view holder_in(std::string_view place);
/// The holder of a method's argument, or of its result if `index` is -1.
std::string holder_at(const std::string& method, int index);

/// Those that are copied to or from something that is allocated or dereferenced.
Holders pointer_holders(const Component& component);

} // namespace handoff::interpreter
