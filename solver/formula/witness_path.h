// One path of the specification on the subject's symbolic arguments: its condition and its choices.
//
// The path's choices are existential, so any term may stand for one, and any condition may be
// added. A bad pick can only make the path explain fewer histories.
#pragma once

#include "solver/formula/valuation.h"

#include <llvm/ADT/SmallVector.h>

namespace handoff::formula {

/// Runs a piece of code once for each sequence of picks that it can make.
class Picks {
public:
  /// One of `count` ways, from zero.
  std::size_t pick(std::size_t count);
  /// Moves on to the next sequence; false if there is none.
  bool advance();

private:
  struct Pick {
    std::size_t way = 0;
    std::size_t count = 0;
  };

  llvm::SmallVector<Pick> made_;
  std::size_t next_ = 0;
};

/// What a path has settled so far.
struct PathFacts {
  struct Choice {
    std::optional<Term> value;
    bool is_block = false; ///< It is the address of a `new`, and lies far from every other word.
  };

  llvm::SmallVector<Choice, 12> choices;
  /// Conditions, none of them a negation, with the truth value that they have on the path.
  llvm::SmallVector<std::pair<Term, bool>, 32> literals;
};

/// What all paths for one unrolling of the subject share.
struct PathContext {
  unrolling::Workspace& workspace;
  /// If set, a path ends at a condition that does not hold in this execution.
  Valuation* execution = nullptr;
  TermMap<bool> has_choice;
};

/// Extends the facts by one step of the specification.
class WitnessPath {
public:
  WitnessPath(PathContext& context, PathFacts& facts, Picks& picks)
      : context_(context), terms_(context.workspace.terms), facts_(facts), picks_(picks) {}

  /// Once this is false, the other members do nothing that means anything.
  bool is_alive() const { return is_alive_; }
  /// What the step needs of the subject. It is expanded, and has no choice in it.
  Term condition() const { return terms_.all_of(conditions_); }

  std::size_t pick(std::size_t count) { return is_alive_ ? picks_.pick(count) : 0; }
  /// A choice, which stays open until a condition or an address depends on it.
  Term choose(Domain domain);
  /// Makes the open choice that this address is based on the address of a block.
  void place_far_away(Term address);
  bool is_in_block(Term address) const;
  /// Makes every choice that the term depends on. Only the addresses of blocks are left in it.
  Term settled(Term term);

  void assume(Term condition);
  /// The same for a condition on the subject alone that is already expanded.
  void require(Term expanded);
  /// What assume() would require.
  Term expanded(Term condition);
  /// Picks whether the condition holds, unless that is known.
  bool decide(Term condition);
  /// Whether two settled words are equal, as far as the path leaves that open.
  Term same(Term left, Term right);
  /// That the words are equal. An open choice in the first is made so that they are.
  Term match(Term own, Term wanted);

private:
  bool mentions_choice(Term term);
  Term with_values(Term term);
  std::optional<Term> first_open_choice(Term term);
  void make_choice(Term choice, Term value);
  std::vector<Term> candidates_for(Term choice, Term condition);
  Term settled_condition(Term condition);
  Term as_known(Term condition) const;
  void note(Term condition, bool truth, int depth = 0);

  PathContext& context_;
  Terms& terms_;
  PathFacts& facts_;
  Picks& picks_;
  llvm::SmallVector<Term, 16> conditions_;
  bool is_alive_ = true;
};

} // namespace handoff::formula
