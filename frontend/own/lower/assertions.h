// Assertions, and the predicates and contracts that hold them.
#pragma once

#include "frontend/own/lower/environment.h"

namespace handoff::language {

/// Gives the predicate its index, so that any assertion may apply it.
void declare_predicate(Environment& environment, const PredicateSyntax& syntax);
void define_predicate(Environment& environment, const PredicateSyntax& syntax);

Contract lower_contract(Environment& environment, const ContractSyntax& syntax);

/// The star of the parts.
ClosedAssertion lower_closed_assertion(Environment& environment, const Scope& scope,
                                       const std::vector<const Node*>& parts);

} // namespace handoff::language
