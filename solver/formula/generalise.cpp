#include "solver/formula/generalise.h"

#include "encoding/term_shape.h"
#include "solver/formula/equations.h"

#include <utility>

namespace handoff::formula {
namespace {

/// After so many guesses for the choices of one run, Z3 gets them under a quantifier.
constexpr int most_guesses = 6;

/// The only value of `variable` for which the atom holds, if it is such an equation.
std::optional<Term> solution_of(Terms& terms, Term atom, Term variable) {
  if (!is_operation(atom, Op::equal)) return std::nullopt;
  return solve_equation(terms, operand_of(atom, 0), operand_of(atom, 1), variable);
}

/// Replaces the variables of reads and demands by their meanings. This ends, because once the
/// clocks are fixed, a meaning mentions only the variables of earlier events.
class MeaningUnfolder {
public:
  MeaningUnfolder(Terms& terms, const TermMap<Term>& meanings, std::function<Term(Term)> fix_clocks)
      : terms_(terms), meanings_(meanings), fix_clocks_(std::move(fix_clocks)) {}

  Term unfold(Term condition) {
    return replace_atoms(terms_, replace_atoms(terms_, condition, fix_clocks_, ordered_),
                         std::bind_front(&MeaningUnfolder::unfold_atom, this), unfolded_);
  }

private:
  Term unfold_atom(Term atom) {
    const auto meaning = meanings_.find(atom);
    if (meaning == meanings_.end())
      return terms_.substitute(
          atom, [&](Term leaf) { return meanings_.contains(leaf) ? unfold(leaf) : leaf; });
    if (!begun_.insert(atom).second) throw std::logic_error("an event depends on itself");
    return unfold(meaning->second);
  }

  Terms& terms_;
  const TermMap<Term>& meanings_;
  std::function<Term(Term)> fix_clocks_;
  TermMap<Term> ordered_;
  TermMap<Term> unfolded_;
  TermSet begun_;
};

} // namespace

void Generaliser::start(Term explains, const unrolling::Run& specification, Valuation& run) {
  placement_ = &specification.placement;
  run_ = &run;
  condition_ = terms_.both(explains, placement_->observed_apart);
}

std::vector<Term> Generaliser::solve_for_words() {
  for (bool progresses = true; std::exchange(progresses, false);)
    for (const Term variable : own_words()) progresses |= solve_for(variable);
  for (const Term variable : own_words())
    if (placement_->observed.contains(variable)) place_far_away(variable);
  return own_words();
}

Term Generaliser::same_order(Term explains, const unrolling::Run& specification, Valuation& run) {
  start(explains, specification, run);
  const TermMap<Term>& meanings = specification.events.meanings;
  const auto is_chosen = [&](Term leaf) {
    return is_own_control(leaf) && !meanings.contains(leaf);
  };
  condition_ = MeaningUnfolder(terms_, meanings, [&](Term atom) {
                 return run.fix(atom, is_chosen);
               }).unfold(condition_);
  for (const Term variable : solve_for_words())
    condition_ = with(variable, guess_for(variable, {}));
  return condition_;
}

Term Generaliser::same_path(Term explains, const unrolling::Run& specification, Valuation& run,
                            std::span<const Term> hints) {
  start(explains, specification, run);
  condition_ = run.fix(condition_, std::bind_front(&Generaliser::is_own_control, this));
  const std::vector<Term> choices = solve_for_words();
  if (choices.empty()) return condition_;
  const int sightings = sightings_[condition_]++;
  if (sightings >= most_guesses) {
    for (const Term variable : choices) condition_ = with(variable, variable);
    return terms_.exists(choices, condition_);
  }
  for (const Term variable : choices)
    condition_ = with(variable, guess_for(variable, sightings == 0 ? hints.first(0) : hints));
  return condition_;
}

std::vector<Term> Generaliser::own_words() const {
  std::vector<Term> words;
  for_each_leaf(condition_, [&](Term leaf) {
    if (is_own(leaf) && std::ranges::count(words, leaf) == 0) words.push_back(leaf);
  });
  return words;
}

/// The condition with a term for the variable, which must be a value that the variable could take.
Term Generaliser::with(Term variable, Term replacement) const {
  Term condition = condition_;
  if (const auto block = placement_->observed.find(variable); block != placement_->observed.end())
    condition = terms_.both(condition, block->second);
  return terms_.both(
      terms_.substitute(condition,
                        [&](Term leaf) { return leaf == variable ? replacement : leaf; }),
      lies_in(terms_, variable.domain(), replacement));
}

Term Generaliser::with_atom(Term atom, bool truth) const {
  return replace_atoms(terms_, condition_,
                       [&](Term other) { return other == atom ? Term::truth(truth) : other; });
}

/// Uses an equation that the run depends on, such as that with a result. Others hold by accident.
bool Generaliser::solve_for(Term variable) {
  std::vector<std::pair<Term, Term>> equations;
  replace_atoms(terms_, condition_, [&](Term atom) {
    if (const auto solution = solution_of(terms_, atom, variable); solution && run_->holds(atom))
      equations.emplace_back(atom, *solution);
    return atom;
  });
  const auto needed = std::ranges::find_if(equations, [&](const auto& equation) {
    return !run_->holds(with_atom(equation.first, false));
  });
  if (needed == equations.end()) return false;
  // The equation holds by construction, which Z3 could take long to find out.
  condition_ = with_atom(needed->first, true);
  condition_ = with(variable, needed->second);
  return true;
}

/// An equation rules out one address for a block, and there are far more addresses than equations.
/// So if it occurs in nothing else, it has a place at which they all fail.
void Generaliser::place_far_away(Term block) {
  const Term apart = replace_atoms(terms_, condition_, [&](Term atom) {
    return solution_of(terms_, atom, block) ? Term::truth(false) : atom;
  });
  if (!occurs_in(apart, block) && run_->holds(apart)) condition_ = apart;
}

/// A word of the subject or a neighbour of one, if that would do in the run; else the run's number.
Term Generaliser::guess_for(Term variable, std::span<const Term> hints) const {
  for (const Word offset : {0, 1, -1})
    for (const Term hint : hints)
      if (const Term guess = terms_.plus(hint, offset); run_->holds(with(variable, guess)))
        return guess;
  return run_->constant_for(variable);
}

} // namespace handoff::formula
