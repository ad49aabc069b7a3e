// Calls: of helpers, which are inlined, of another component's methods, and of built-ins.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

Value lower_call(Context& context, const Node& call);
/// Whether the node is a well-formed call of this built-in, and no user's function shadows it.
bool calls_built_in(const Context& context, const Node& node, std::string_view name);

const Type* result_type(Environment& environment, const Scope& scope, const Signature& signature);

/// Binds a name to a value that will not change, without a variable if that is possible.
void bind_unchanging(Context& context, Scope& scope, const Name& name, Value value);

} // namespace handoff::language
