// A large formula goes to Z3 as its Boolean skeleton, and whole only if that settles nothing.
#include "solver/smt/skeleton.h"

namespace handoff {

GrowingFormula::GrowingFormula(Smt& smt, Lemmas lemmas)
    : session_(smt.session()), lemmas_(std::move(lemmas)),
      whole_(std::make_unique<z3::Solver>(session_, z3::Solver::Tuning::ordered_clocks)) {
  if (lemmas_.about_words) skeleton_ = std::make_unique<z3::Skeleton>(session_);
}

GrowingFormula::~GrowingFormula() = default;

void GrowingFormula::add(Term condition) { conditions_.push_back(condition); }

std::optional<Solution> GrowingFormula::solve(Term goal) {
  if (goal.is_false()) return std::nullopt;
  if (skeleton_) {
    std::optional<Solution> solution;
    if (solve_skeleton(goal, solution)) return solution;
    add(word_lemmas_);
  }
  update_whole();
  if (whole_->check(goal)) return whole_->solution();
  // What the skeleton lacked for this goal, it is likely to lack for the next.
  skeleton_.reset();
  return std::nullopt;
}

bool GrowingFormula::solve_skeleton(Term goal, std::optional<Solution>& solution) {
  std::vector<Term> asked = conditions_;
  asked.push_back(goal);
  const std::size_t known_atoms = skeleton_->atoms().size();
  for (const Term condition : asked) skeleton_->meet(condition);
  if (skeleton_->atoms().size() > known_atoms)
    word_lemmas_ = lemmas_.about_words(skeleton_->atoms());
  if (skeleton_->is_quantified()) return false;

  std::vector<Term> with_lemmas = asked;
  with_lemmas.insert(with_lemmas.end(), {lemmas_.about_clocks, word_lemmas_});
  if (const auto literals = skeleton_->solve(with_lemmas)) {
    const auto candidate = std::make_shared<z3::Assignment>(session_.terms, *literals);
    if (!candidate->satisfies(session_.terms.all_of(asked))) return false;
    solution.emplace(candidate);
  }
  ++session_.usage.queries;
  // The file has the formula itself and no lemma, so that another solver checks those as well.
  if (session_.dump != nullptr) {
    update_whole();
    whole_->dump(goal, solution ? Z3_L_TRUE : Z3_L_FALSE);
  }
  return true;
}

void GrowingFormula::update_whole() {
  for (; passed_on_ < conditions_.size(); ++passed_on_) whole_->add(conditions_[passed_on_]);
}

} // namespace handoff
