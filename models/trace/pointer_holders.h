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

/// The holder that stands for all locals of this name.
std::string local_holder(const std::string& name);

/// Those that are declared as pointers, allocated or dereferenced, or copied to or from such a one.
Holders pointer_holders(const Component& component, const DeclaredTypes& types);

} // namespace handoff::interpreter
