// What the form of a word says about its value. The rewrites and the search engine rely on it.
#pragma once

#include "encoding/terms.h"

namespace handoff {

/// A word as `base + offset`. The base of a constant is zero.
struct Sum {
  Term base;
  Word offset;
};

Sum as_sum(Term word);

/// Signed bounds, inclusive.
struct Interval {
  Word low = INT64_MIN;
  Word high = INT64_MAX;
};

Interval interval_of(const Terms& terms, Term word);

/// A power of two that divides the base of a Sum.
Word base_alignment(const Terms& terms, Term base);

/// Whether the form of a word alone puts it in the domain.
bool always_lies_in(const Terms& terms, Domain domain, Term value);

/// Whether this is the address of a place inside a static.
inline bool is_inside_static(const Terms& terms, Term word) {
  return word.is_address() && word.offset() >= 0 &&
         word.offset() < terms.statics()[word.index()].size;
}

inline bool is_node_of(Term term, Node::Kind kind) {
  return term.is_node() && term.node().kind == kind;
}

inline bool is_operation(Term term, Op op) {
  return is_node_of(term, Node::Kind::operation) && term.node().op == op;
}

inline Term operand_of(Term term, std::size_t position) { return term.node().operands[position]; }

/// Whether this is `condition ? constant : constant`.
inline bool is_choice_of_constants(Term word) {
  return is_node_of(word, Node::Kind::ite) && operand_of(word, 1).value() &&
         operand_of(word, 2).value();
}

} // namespace handoff
