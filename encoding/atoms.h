// The Boolean structure of a condition, above its comparisons and variables.
#pragma once

#include "encoding/terms.h"

#include <unordered_map>
#include <unordered_set>

namespace handoff {

using TermSet = std::unordered_set<Term, TermHash>;
template <class Value>
using TermMap = std::unordered_map<Term, Value, TermHash>;

/// The condition with each of its atoms replaced. `done` remembers results, and serves again as
/// long as `replace` stays the same.
Term replace_atoms(Terms& terms, Term condition, const std::function<Term(Term)>& replace,
                   TermMap<Term>& done);
Term replace_atoms(Terms& terms, Term condition, const std::function<Term(Term)>& replace);

/// Whether the literals that a conjunction asserts, and the constants that they give to words, are
/// enough to make it false. If not, it may still have no solution.
bool is_plainly_false(Terms& terms, Term condition);

} // namespace handoff
