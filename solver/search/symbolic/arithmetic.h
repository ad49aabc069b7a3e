// Short cuts for the questions about arithmetic on which Z3 spends most, such as division.
#pragma once

#include "encoding/terms.h"

#include <llvm/ADT/STLFunctionalExtras.h>

namespace handoff::search {

/// Whether they are shallow, and have no quantifier, array, clock or share.
bool are_about_words(std::span<const Term> conditions);

/// Of such a term; 1 or 0 for a condition.
Word value_of(Term term, llvm::function_ref<Word(Term leaf)> value_of_leaf);

/// Tries a few small values for each variable. True only if some satisfy all the conditions.
bool has_small_model(const Terms& terms, std::span<const Term> conditions);

/// The conditions with each remainder by a constant taken as a function of which only the range is
/// known. They can hold if the given ones can. Empty if there is no remainder.
std::vector<Term> without_remainders(Terms& terms, std::span<const Term> conditions);

/// Whether the term divides.
bool has_division(Term term);

} // namespace handoff::search
