// From one run of the specification to all the histories that runs like it explain.
//
// The specification's variables are existential, so putting any terms of the subject in their place
// gives a condition that implies linearizability. The art is only in choosing terms well.
#pragma once

#include "solver/formula/valuation.h"

namespace handoff::formula {

class Generaliser {
public:
  /// The variables from `first_own` on are the specification's.
  Generaliser(Terms& terms, std::uint32_t first_own) : terms_(terms), first_own_(first_own) {}

  bool is_own(Term leaf) const { return !leaf.is_address() && number_of(leaf) >= first_own_; }

  /// A condition on the subject that holds in `run`, and under which `explains` and the placement
  /// have a solution: one with the same order, in which each read sees the same origin. `hints` are
  /// words of the subject that a free choice might have to follow.
  Term same_path(Term explains, const unrolling::Run& specification, Valuation& run,
                 std::span<const Term> hints);
  /// The same, but only the order and the choices stay. It is larger, and covers all branches and
  /// all aliasing at once.
  Term same_order(Term explains, const unrolling::Run& specification, Valuation& run);

private:
  bool is_own_control(Term leaf) const { return is_own(leaf) && leaf.sort() != Sort::word; }
  void start(Term explains, const unrolling::Run& specification, Valuation& run);
  /// Gives the variables for which nothing better than a guess is left.
  std::vector<Term> solve_for_words();
  std::vector<Term> own_words() const;
  Term with(Term variable, Term replacement) const;
  Term with_atom(Term atom, bool truth) const;
  bool solve_for(Term variable);
  void place_far_away(Term block);
  Term guess_for(Term variable, std::span<const Term> hints) const;

  Terms& terms_;
  std::uint32_t first_own_;
  TermMap<int> sightings_; ///< Of each condition in which choices had to be guessed.

  Term condition_;
  const unrolling::Placement* placement_ = nullptr;
  Valuation* run_ = nullptr;
};

} // namespace handoff::formula
