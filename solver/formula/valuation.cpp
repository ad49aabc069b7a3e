#include "solver/formula/valuation.h"

namespace handoff::formula {

using unrolling::Stop;

Valuation::Valuation(Terms& terms, Solution solution)
    : terms_(&terms),
      source_([solution = std::move(solution)](Term leaf) { return solution.value(leaf); }) {}

Valuation::Valuation(const Valuation& base, Solution solution, LeafFilter is_overridden)
    : terms_(base.terms_), source_([below = base.source_, solution = std::move(solution),
                                    is_overridden = std::move(is_overridden)](Term leaf) {
        return is_overridden(leaf) ? solution.value(leaf) : below(leaf);
      }) {}

Term Valuation::constant_for(Term leaf) {
  if (const auto found = constants_.find(leaf); found != constants_.end()) return found->second;
  const Word number = source_(leaf);
  if (leaf.sort() == Sort::boolean) return constants_[leaf] = Term::truth(number != 0);
  return constants_[leaf] =
             leaf.sort() == Sort::word ? terms_->word(number) : terms_->clock(number);
}

Term Valuation::fix(Term term, const LeafFilter& is_fixed) {
  return terms_->substitute(term,
                            [&](Term leaf) { return is_fixed(leaf) ? constant_for(leaf) : leaf; });
}

Word Valuation::value(Term word) {
  return fix(word, [](Term) { return true; }).value().value();
}

bool Valuation::holds(Term condition) {
  const auto truth_of = [&](Term atom) { return fix(atom, [](Term) { return true; }); };
  return replace_atoms(*terms_, condition, truth_of, truths_).is_true();
}

Valuation::Time Valuation::time_of(const unrolling::Run& run, unrolling::Point point) {
  const std::optional<Term> clock = run.order.clock_at(point);
  return {clock ? constant_for(*clock).node().value : INT64_MIN, point.thread, point.index};
}

const Stop* Valuation::first_stop(const unrolling::Run& run, const StopFilter& is_wanted) {
  const Stop* first = nullptr;
  for (const Stop& stop : run.events.stops)
    if (is_wanted(stop) && holds(stop.reached) &&
        (first == nullptr || time_of(run, stop.at) < time_of(run, first->at)))
      first = &stop;
  return first;
}

bool is_failure(const Stop& stop) {
  return stop.kind == Stop::Kind::fault || stop.kind == Stop::Kind::wrong_guess;
}

Term reaches_any(Terms& terms, const unrolling::Run& run, const StopFilter& is_wanted) {
  std::vector<Term> ways;
  for (const Stop& stop : run.events.stops)
    if (is_wanted(stop)) ways.push_back(stop.reached);
  return terms.any_of(ways);
}

} // namespace handoff::formula
