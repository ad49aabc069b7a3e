// Libraries and clients that are written in the modelling language.
#pragma once

#include "frontend/c/sources.h"
#include "frontend/own/lower/context.h"

namespace handoff::language {

/// What checks and clients need to know of a component, beyond its core form.
struct ComponentFacts {
  const ComponentSyntax* syntax = nullptr;
  /// The libraries that it extends, the oldest first, and then its own syntax.
  std::vector<const ComponentSyntax*> lineage;
  MethodTable methods;
  /// Functions that cannot be methods, each with what to report if one is used so.
  std::map<std::string, std::vector<c::Refusal>, std::less<>> refused;
};

/// `callable` holds the methods of others that it may call. A function that is not in
/// `method_names`, and that one of those calls, is only a helper.
Component lower_component(Environment& environment, ComponentFacts& facts, MethodTable callable,
                          const std::set<std::string_view>& method_names);

ClosedAssertion lower_initially(Environment& environment, const Scope& scope,
                                const ComponentFacts& facts, const Component& component);

} // namespace handoff::language
