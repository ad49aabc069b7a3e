#include "solver/search/facts.h"

#include <tuple>

namespace handoff::search {

bool mentions(Term term, Term variable) {
  bool found = false;
  for_each_variable(term, [&](Term leaf) { found = found || leaf == variable; });
  return found;
}

Term Facts::resolve_bound(Terms& terms, Term term) const {
  if (term.is_node()) {
    const auto is_mentioned = [&](const Binding& it) { return mentions(term, it.variable); };
    if (std::ranges::none_of(bindings, is_mentioned)) return term;
    return terms.substitute(term, [&](Term leaf) { return resolve_bound(terms, leaf); });
  }
  if (term.is_variable())
    for (const Binding& binding : bindings)
      if (binding.variable == term.with_offset(0)) return terms.plus(binding.value, term.offset());
  return term;
}

bool Facts::is_free(Term term) const {
  if (!term.is_variable() || width_of(term.domain()) < 32) return false;
  return std::ranges::none_of(literals,
                              [&](Term literal) { return mentions(literal, term.with_offset(0)); });
}

bool Facts::has_gap(Term variable, Term other, Word distance) const {
  return std::ranges::any_of(gaps, [&](const Gap& gap) {
    if (gap.variable == variable && gap.other == other)
      return gap.low <= distance && distance <= gap.high;
    return gap.variable == other && gap.other == variable && gap.low <= -distance &&
           -distance <= gap.high;
  });
}

const Extent* Facts::extent_of(Term variable) const {
  const auto* found = std::ranges::find(extents, variable, &Extent::variable);
  return found == extents.end() ? nullptr : found;
}

bool Facts::constrains(Term variable) const {
  const auto in_gap = [&](const Gap& gap) {
    return gap.variable == variable || gap.other == variable;
  };
  return extent_of(variable) != nullptr || std::ranges::any_of(gaps, in_gap) || !is_free(variable);
}

void Facts::normalise() {
  for (Gap& gap : gaps)
    if (gap.other.is_variable() && gap.other.index() > gap.variable.index())
      gap = {gap.other, gap.variable, -gap.high, -gap.low};
  std::sort(gaps.begin(), gaps.end(), [](const Gap& left, const Gap& right) {
    return std::tuple(left.variable.bits(), left.other.bits(), left.low) <
           std::tuple(right.variable.bits(), right.other.bits(), right.low);
  });
  std::size_t kept = 0;
  for (const Gap& gap : gaps) {
    Gap* last = kept > 0 ? &gaps[kept - 1] : nullptr;
    if (last != nullptr && last->variable == gap.variable && last->other == gap.other &&
        (gap.low <= last->high || gap.low - 1 == last->high))
      last->high = std::max(last->high, gap.high);
    else
      gaps[kept++] = gap;
  }
  gaps.truncate(kept);

  std::ranges::sort(extents, {}, [](const Extent& extent) { return extent.variable.bits(); });
  std::ranges::sort(literals, {}, &Term::hash);
  literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
}

Term as_condition(Terms& terms, const Gap& gap) {
  std::vector<Term> differences;
  for (Word step = 0; step <= gap.high - gap.low; ++step)
    differences.push_back(terms.differ(gap.variable, terms.plus(gap.other, gap.low + step)));
  return terms.all_of(differences);
}

Term as_condition(Terms& terms, const Extent& extent) {
  return terms.both(terms.transferable(terms.plus(extent.variable, extent.low)),
                    terms.transferable(terms.plus(extent.variable, extent.high)));
}

std::vector<Term> Facts::as_conditions(Terms& terms) const {
  std::vector<Term> conditions(literals.begin(), literals.end());
  for (const Binding& it : bindings) conditions.push_back(terms.equal(it.variable, it.value));
  for (const Gap& gap : gaps) conditions.push_back(as_condition(terms, gap));
  for (const Extent& extent : extents) conditions.push_back(as_condition(terms, extent));
  return conditions;
}

} // namespace handoff::search
