// Words as choices among their origins: the constants, statics, arguments and allocations that a
// program passes around.
//
// What a read sees is one of a few origins, picked by Boolean variables. Comparisons are pushed
// down to the origins, where rewriting settles most of them, so that Z3 reasons about Booleans and
// clocks and hardly at all about bits.
#pragma once

#include "encoding/atoms.h"

#include <llvm/ADT/SmallVector.h>

namespace handoff::unrolling {

struct Alternative {
  Term condition;
  Term origin;
};

/// Of which exactly one holds, wherever the word has been computed.
using Alternatives = std::vector<Alternative>;

/// A word with more origins than this is left to the solver's bit-vectors.
constexpr std::size_t max_origins = 32;
/// So is one with more than this many origins that each need a circuit.
constexpr std::size_t max_computed_origins = 8;

/// A remainder by a small number as a choice among its values, which spares Z3 the division. Any
/// other word is its own origin.
llvm::SmallVector<Alternative, 1> by_value(Terms& terms, Term origin);

class Origins {
public:
  explicit Origins(Terms& terms) : terms_(terms) {}

  /// Must come before any term with this variable is expanded.
  void define(Term variable, Alternatives alternatives);
  const Alternatives& of(Term word);
  /// Makes a Boolean variable expand to `meaning`. False if it is too late for that.
  bool settle(Term variable, Term meaning) {
    return conditions_.try_emplace(variable, meaning).second;
  }
  /// The same word or condition, without the defined variables.
  Term expand(Term term);
  Term same(const Alternatives& left, const Alternatives& right);
  /// That both have one origin. This implies that they are the same word.
  Term same_name(const Alternatives& left, const Alternatives& right);
  Term same_origin(Term left, Term right);
  /// Whether the origin is the address of one of the static's cells.
  Term is_cell_of(StaticId global, Term origin);

  /// Facts about origins, which the caller must also assert, without expanding them.
  void note_transferable(Term address) { transferable_.insert(address); }
  /// Makes Terms::transferable of this word expand to what those facts leave open.
  void settle_transferable(Term address);
  bool is_known_transferable(Term address) const { return transferable_.contains(address); }
  /// Addresses in one group are all different.
  void note_apart(Term address, int group) { groups_[address] = group; }

  /// The variable stands for what a cell held when it came in, or for a stale read.
  void note_arbitrary(Term variable) { arbitrary_.insert(variable); }
  bool is_arbitrary(Term origin) const;

private:
  Alternatives compute(Term word);
  Alternatives combine(const Node& operation);
  Term compare(const Node& comparison);
  bool is_never_transferable(Term origin) const;

  Terms& terms_;
  StableTermMap<Alternatives> alternatives_;
  TermMap<Term> conditions_;
  TermSet transferable_;
  TermMap<int> groups_;
  TermSet arbitrary_;
};

} // namespace handoff::unrolling
