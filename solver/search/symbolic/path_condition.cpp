#include "solver/search/symbolic/path_condition.h"

#include <llvm/ADT/STLExtras.h>

#include <tuple>

namespace handoff::search {
namespace {

/// Whether no possible distance lies above the first and below the second. The cells of two aligned
/// blocks so make one disequality, and not one for each distance.
bool touch(const Disequality& first, const Disequality& second) {
  return second.low <= first.high || second.low - 1 <= (first.high | (grain_of(second) - 1));
}

} // namespace

bool mentions(Term term, Term variable) {
  bool found = false;
  for_each_variable(term, [&](Term leaf) { found = found || leaf == variable; });
  return found;
}

Word grain_of(const Disequality& disequality) {
  if (!disequality.other.is_variable()) return 1;
  return std::min(alignment_of(disequality.variable.domain()),
                  alignment_of(disequality.other.domain()));
}

llvm::SmallVector<Word> distances_of(const Disequality& disequality) {
  const Word grain = grain_of(disequality);
  llvm::SmallVector<Word> distances;
  for (Word step = apply(Op::sub, 0, disequality.low) & (grain - 1);
       step <= disequality.high - disequality.low; step += grain)
    distances.push_back(disequality.low + step);
  return distances;
}

Term PathCondition::resolve_node(Terms& terms, Term node) const {
  const auto is_mentioned = [&](const Binding& it) { return mentions(node, it.variable); };
  if (std::ranges::none_of(bindings, is_mentioned)) return node;
  return terms.substitute(node,
                          [&](Term leaf) { return leaf.is_node() ? leaf : resolve(terms, leaf); });
}

bool PathCondition::is_free(Term term) const {
  if (!term.is_variable() || !has_many_values(term)) return false;
  return std::ranges::none_of(literals,
                              [&](Term literal) { return mentions(literal, term.with_offset(0)); });
}

bool PathCondition::has_disequality(Term variable, Term other, Word distance) const {
  return std::ranges::any_of(disequalities, [&](const Disequality& disequality) {
    if (disequality.variable == variable && disequality.other == other)
      return disequality.low <= distance && distance <= disequality.high;
    return disequality.variable == other && disequality.other == variable &&
           disequality.low <= -distance && -distance <= disequality.high;
  });
}

const ValidRange* PathCondition::range_of(Term variable) const {
  const auto* found = std::ranges::find(valid_ranges, variable, &ValidRange::variable);
  return found == valid_ranges.end() ? nullptr : found;
}

bool PathCondition::constrains(Term variable) const {
  const auto in_disequality = [&](const Disequality& disequality) {
    return disequality.variable == variable || disequality.other == variable;
  };
  return range_of(variable) != nullptr || std::ranges::any_of(disequalities, in_disequality) ||
         !is_free(variable);
}

void PathCondition::add(const Disequality& point) {
  for (Disequality& known : llvm::reverse(disequalities)) {
    if (known.variable != point.variable) break;
    if (known.other != point.other || !touch(known, point) || !touch(point, known)) continue;
    known.low = std::min(known.low, point.low);
    known.high = std::max(known.high, point.high);
    return;
  }
  disequalities.push_back(point);
}

void PathCondition::normalise() {
  for (Disequality& disequality : disequalities)
    if (disequality.other.is_variable() && disequality.other.index() > disequality.variable.index())
      disequality = {disequality.other, disequality.variable, -disequality.high, -disequality.low};
  std::sort(disequalities.begin(), disequalities.end(),
            [](const Disequality& left, const Disequality& right) {
              return std::tuple(left.variable.bits(), left.other.bits(), left.low) <
                     std::tuple(right.variable.bits(), right.other.bits(), right.low);
            });
  std::size_t kept = 0;
  for (const Disequality& disequality : disequalities) {
    Disequality* last = kept > 0 ? &disequalities[kept - 1] : nullptr;
    if (last != nullptr && last->variable == disequality.variable &&
        last->other == disequality.other && touch(*last, disequality))
      last->high = std::max(last->high, disequality.high);
    else
      disequalities[kept++] = disequality;
  }
  disequalities.truncate(kept);

  std::ranges::sort(valid_ranges, {},
                    [](const ValidRange& range) { return range.variable.bits(); });
  std::ranges::sort(literals, {}, &Term::hash);
  literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
}

Term as_condition(Terms& terms, const Disequality& disequality) {
  std::vector<Term> differences;
  for (const Word distance : distances_of(disequality))
    differences.push_back(
        terms.differ(disequality.variable, terms.plus(disequality.other, distance)));
  return terms.all_of(differences);
}

Term as_condition(Terms& terms, const ValidRange& range) {
  return terms.both(terms.transferable(terms.plus(range.variable, range.low)),
                    terms.transferable(terms.plus(range.variable, range.high)));
}

std::vector<Term> PathCondition::as_conditions(Terms& terms) const {
  std::vector<Term> conditions(literals.begin(), literals.end());
  for (const Binding& it : bindings) conditions.push_back(terms.equal(it.variable, it.value));
  for (const Disequality& disequality : disequalities)
    conditions.push_back(as_condition(terms, disequality));
  for (const ValidRange& range : valid_ranges) conditions.push_back(as_condition(terms, range));
  return conditions;
}

} // namespace handoff::search
