// One way through a step: splits on conditions, and keeps the facts that result.
//
// A path that turns out to be impossible dies. From then on its answers mean nothing, so callers
// check is_alive() before they draw a conclusion.
#pragma once

#include "solver/search/symbolic/choices.h"
#include "solver/search/symbolic/high_tags.h"
#include "solver/search/symbolic/solver_cache.h"
#include "solver/search/symbolic/thread_names.h"

namespace handoff::search {

/// A specification's path is existential: it may choose its own variables, but has no say
/// in the inputs, which are the variables below `first_own`.
struct OwnChoices {
  std::uint32_t first_own;
  /// Whether the path may depend on the inputs. If not, it dies at its first demand.
  bool may_demand;
  /// What the path needs of the inputs, beyond the facts that it began with.
  TermList& demands;
};

class Path {
public:
  Path(SolverCache& solver, PathCondition& path_condition, Choices& choices,
       const OwnChoices* own = nullptr)
      : solver_(solver), terms_(solver.terms()), path_condition_(path_condition), choices_(choices),
        own_(own) {}

  Terms& terms() const { return terms_; }
  SolverCache& solver() const { return solver_; }
  const PathCondition& path_condition() const { return path_condition_; }
  bool is_alive() const { return alive_; }
  void abandon() { alive_ = false; }

  /// For a proof about whole cells: they stand for the facts that they are apart and have
  /// addresses, which are then not recorded, and are forgotten when a cell goes.
  void imply_separation_of(const Cells& cells) { separate_ = &cells; }
  /// For a specification's path, which must still prove that its own cells are apart.
  void know_separation_of(const Path& library) { separate_ = library.separate_; }
  bool implies_separation() const { return separate_ != nullptr && own_ == nullptr; }

  void use_names(ThreadNames& names) { names_ = &names; }

  /// `condition` is what the choice decides, if anything.
  int pick(int count, Term condition = Term()) {
    const int taken = alive_ ? choices_.pick(count) : 0;
    if (taken > 0) solver_.profile().note(condition);
    return taken;
  }
  Term fresh(Domain domain);
  Term resolve(Term term) const {
    term = path_condition_.resolve(terms_, term);
    // Only the address of a cell has tags, and it has a range.
    const bool may_have_tags =
        term.is_node() && !path_condition_.valid_ranges.empty() && terms_.rewrites();
    return may_have_tags ? without_high_tags(terms_, path_condition_, term) : term;
  }
  /// Splits until the word is not a conditional, which keeps later conditions simple.
  Term settle(Term word);
  /// Also splits on any index in it that has only a few values left.
  Term settle_address(Term address);

  /// Where both answers are possible, false is tried first.
  bool decide(Term condition);
  bool decide_equal(Term left, Term right);
  void assume(Term condition) { assume(condition, true); }
  void assume_equal(Term left, Term right);
  void assume_apart(Term left, Term right);
  void assume_transferable(Term address);

  /// Whether the facts say, without the solver, that two resolved words differ.
  bool is_known_apart(Term left, Term right) const;

  /// What the specification still needs of its own variables that only the solver can settle.
  /// True if nothing.
  Term residual_demand() const;

private:
  struct Possible {
    bool holds;
    bool fails;
  };

  Term without_names(Term atom) {
    return names_ != nullptr ? names_->without_names(*this, atom) : atom;
  }
  void assume(Term condition, bool truth);
  Possible possibilities(Term atom);
  void record(Term atom, bool truth);
  bool demand(Term condition);
  std::optional<Binding> solve(Term atom) const;
  std::optional<Sum> alignment_test(Term atom) const;
  void bind(Binding binding);
  bool is_own(Term term) const { return term.is_variable() && term.index() >= own_->first_own; }
  bool mentions_own(Term term) const;
  bool can_move(Term term) const;
  bool is_separated(Term variable, Term other, Word distance) const;
  bool is_never_transferable(Term base, Word low, Word high) const;

  SolverCache& solver_;
  Terms& terms_;
  PathCondition& path_condition_;
  Choices& choices_;
  const OwnChoices* own_;
  const Cells* separate_ = nullptr;
  ThreadNames* names_ = nullptr;
  /// Found free since the last literal. A new block is set apart from each cell in turn.
  mutable Term last_free_;
  bool alive_ = true;
};

} // namespace handoff::search
