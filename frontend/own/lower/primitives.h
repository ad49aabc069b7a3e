// The built-in operations on memory, and assume, assert and nondet.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

struct Primitive {
  std::string_view name;
  std::size_t arguments;
  Value (*lower)(Context& context, const Node& call);
};

const Primitive* find_primitive(std::string_view name);
std::vector<std::string_view> primitive_names();

Value lower_new(Context& context, const Node& node);
Value lower_delete(Context& context, const Node& node);
Expr lower_nondet(Context& context, const Node& call, Domain domain);

struct CompareAndSwap {
  Exits failed; ///< The code goes on where it succeeded.
  Expr succeeded;
};
bool is_compare_and_swap(const Context& context, const Node& node);
CompareAndSwap lower_compare_and_swap(Context& context, const Node& call);

} // namespace handoff::language
