// The Boolean structure of a condition, above its comparisons and variables.
#pragma once

#include "encoding/term_map.h"
#include "encoding/terms.h"

namespace handoff {

/// Whether the node joins conditions. Any other condition is a constant or an atom.
bool is_connective(const Node& node);

/// The condition with each of its atoms replaced. `done` remembers results, and serves again as
/// long as `replace` stays the same.
Term replace_atoms(Terms& terms, Term condition, const std::function<Term(Term)>& replace,
                   TermMap<Term>& done);
Term replace_atoms(Terms& terms, Term condition, const std::function<Term(Term)>& replace);

/// The word variable that is the only variable in the term, if there is one.
std::optional<Term> only_variable_in(Term term);

/// Whether the literals that a conjunction asserts, and the constants that they give to words, are
/// enough to make it false. If not, it may still have no solution.
bool is_plainly_false(Terms& terms, Term condition);

} // namespace handoff
