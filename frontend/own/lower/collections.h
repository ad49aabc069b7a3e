// Sequences, sets and maps.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

/// Adds a collection, or an array of them, to the component.
Place add_collections(Environment& environment, Component& component, const Name& name,
                      const Type* type);
/// A local collection, which is empty now and again when its atomic block ends.
Place add_local_collections(Context& context, const Declarator& variable, const Type* type);

std::vector<std::string_view> collection_operations();
/// Whether the call names an operation, and its first argument is a collection.
bool is_collection_call(const Context& context, const Node& call);
Value lower_collection_call(Context& context, const Node& call);
/// Lowers the statement `drop_last(s);`, and returns false for any other.
bool lower_drop_in_place(Context& context, const Node& node);
void assign_collection(Context& context, Place place, const Node& source, const Node& target);

} // namespace handoff::language
