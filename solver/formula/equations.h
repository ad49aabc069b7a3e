// Solves an equation between words for one of its variables.
#pragma once

#include "encoding/terms.h"

namespace handoff::formula {

bool occurs_in(Term term, Term variable);

/// The only value of `variable` at which the sides are equal, if it occurs once, and only under
/// additions, subtractions and exclusive ors.
std::optional<Term> solve_equation(Terms& terms, Term left, Term right, Term variable);

} // namespace handoff::formula
