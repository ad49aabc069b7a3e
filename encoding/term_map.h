// Sets of terms, and maps from them. The order of their elements differs from run to run.
#pragma once

#include "encoding/term.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/DenseSet.h>

#include <unordered_map>

namespace handoff {

/// Under the names that LLVM's tables expect. No node lies at the two addresses that they reserve.
struct TermKeys {
  // NOLINTBEGIN(readability-identifier-naming)
  static Term getEmptyKey() { return Term::from_bits(0); }
  static Term getTombstoneKey() { return Term::from_bits(alignof(Node)); }
  static unsigned getHashValue(Term term) { return unsigned(TermHash()(term)); }
  static bool isEqual(Term left, Term right) { return left == right; }
  // NOLINTEND(readability-identifier-naming)
};

using TermSet = llvm::DenseSet<Term, TermKeys>;

/// An insertion may move its values.
template <class Value>
class TermMap : public llvm::DenseMap<Term, Value, TermKeys> {
public:
  TermMap() = default;
  bool contains(Term term) const { return this->count(term) > 0; }
};

/// Slower, but references to its values stay valid.
template <class Value>
using StableTermMap = std::unordered_map<Term, Value, TermHash>;

} // namespace handoff
