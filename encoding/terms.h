// Builds terms, rewriting them as it goes, and owns their nodes. Safe to share between threads.
#pragma once

#include "encoding/term.h"
#include "models/ir/model.h"

#include <functional>
#include <memory>

namespace handoff {

class NodeTable;

class Terms {
public:
  /// Without `rewrite`, only operations on constants are folded.
  explicit Terms(const std::vector<Static>& statics, bool rewrite = true);
  ~Terms();
  Terms(const Terms&) = delete;
  Terms& operator=(const Terms&) = delete;

  const std::vector<Static>& statics() const { return statics_; }
  bool rewrites() const { return rewrite_; }
  /// How often a node has been built, which measures work without a clock.
  std::uint64_t work() const;
  /// Frees every node, so no term from before may be used again.
  void clear();

  Term word(Word value) { return Term::is_small(value) ? Term::small(value) : large_word(value); }
  Term clock(Word value);
  Term share(Share value);
  /// Variable number `index` of this sort. The caller keeps numbers apart.
  Term variable(Sort sort, std::uint32_t index);

  /// A word, so a comparison gives 0 or 1.
  Term apply(Op op, Term left, Term right);
  Term plus(Term base, Word offset);
  /// Whether a word is not zero, and back.
  Term is_nonzero(Term value);
  Term as_word(Term condition);

  /// Of any sort.
  Term equal(Term left, Term right);
  Term differ(Term left, Term right) { return negate(equal(left, right)); }
  /// Of signed words, clocks or shares.
  Term less(Term left, Term right);
  Term at_most(Term value, Term limit) { return negate(less(limit, value)); }
  Term unsigned_less(Term left, Term right);

  Term negate(Term condition);
  Term all_of(std::span<const Term> conditions);
  Term any_of(std::span<const Term> conditions);
  Term both(Term left, Term right);
  Term either(Term left, Term right);
  Term implies(Term premise, Term conclusion) { return either(negate(premise), conclusion); }
  Term ite(Term condition, Term then, Term otherwise);
  Term exists(std::span<const Term> variables, Term body);

  /// Of clocks or shares; not empty.
  Term sum(std::span<const Term> addends);
  Term filled(Term element);
  Term select(Term array, Term address);
  Term store(Term array, Term address, Term element);

  /// is_transferable() of models/theory/word.h.
  Term transferable(Term address);
  /// What is known of where these statics lie. Rewrites rely on it, so every query must too.
  Term layout(std::span<const StaticId> objects);

  /// `term` with each variable and static address, taken without its offset, replaced.
  Term substitute(Term term, const std::function<Term(Term)>& replacement);

private:
  Term large_word(Word value);
  Term equal_words(Term left, Term right);
  Term less_words(Term left, Term right);
  Term rebuild(const Node& node, std::span<const Term> operands);
  Term junction(Node::Kind kind, std::span<const Term> conditions);
  Term make(Node::Kind kind, Sort sort, std::span<const Term> operands);
  Term make_operation(Op op, Term left, Term right);

  const std::vector<Static>& statics_;
  bool rewrite_;
  std::unique_ptr<NodeTable> table_;
};

/// for_each_leaf() for a deep term, whose shared parts it visits only once.
void for_each_leaf_of_shared(Term term, const std::function<void(Term)>& visit);

/// Calls `visit` on each variable (of any sort) and static address in `term`, without its offset.
/// It may be called more than once for each. Most terms are words of a few levels, which are
/// quicker walked as trees.
template <class Visit>
void for_each_leaf(Term term, const Visit& visit, int levels = 4) {
  if (term.is_based()) return visit(term.with_offset(0));
  if (!term.is_node()) return;
  const Node& node = term.node();
  if (node.kind == Node::Kind::variable) return visit(term);
  if (levels == 0 || node.kind == Node::Kind::conjunction || node.kind == Node::Kind::disjunction)
    return for_each_leaf_of_shared(term, visit);
  for (const Term operand : node.operands) for_each_leaf(operand, visit, levels - 1);
}

} // namespace handoff
