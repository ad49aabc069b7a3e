// Turns the test of one bit of a bitmap into comparisons of bit numbers, which are far cheaper to
// decide than shifts by unknown amounts.
#pragma once

#include "encoding/terms.h"

namespace handoff::search {

/// An equivalent condition, if the atom says that bit k of a word is clear, and the word is made of
/// constants and single bits by bitwise operations.
std::optional<Term> without_bit_test(Terms& terms, Term atom);

} // namespace handoff::search
