#include "solver/formula/witness_path.h"

#include "encoding/term_shape.h"
#include "solver/formula/equations.h"

#include <algorithm>

namespace handoff::formula {
namespace {

/// The number of a path's first choice, which is far above that of any variable of an unrolling.
constexpr std::uint32_t first_choice = Term::max_variables / 2;

bool is_choice(Term word) { return word.is_variable() && word.index() >= first_choice; }

} // namespace

std::size_t Picks::pick(std::size_t count) {
  if (count <= 1) return 0;
  if (next_ == made_.size()) made_.push_back({0, count});
  return made_[next_++].way;
}

bool Picks::advance() {
  next_ = 0;
  while (!made_.empty() && ++made_.back().way == made_.back().count) made_.pop_back();
  return !made_.empty();
}

Term WitnessPath::choose(Domain domain) {
  if (facts_.choices.size() >= first_choice || context_.workspace.fresh.next() >= first_choice)
    throw std::length_error("too many variables");
  facts_.choices.emplace_back();
  return Term::variable(first_choice + std::uint32_t(facts_.choices.size()) - 1, domain);
}

void WitnessPath::place_far_away(Term address) {
  if (is_choice(address) && !facts_.choices[address.index() - first_choice].value)
    facts_.choices[address.index() - first_choice].is_block = true;
  else
    is_alive_ = false;
}

bool WitnessPath::is_in_block(Term address) const {
  return is_choice(address) && facts_.choices[address.index() - first_choice].is_block;
}

bool WitnessPath::mentions_choice(Term term) {
  if (!term.is_node()) return is_choice(term);
  if (facts_.choices.empty()) return false;
  TermMap<bool>& known = context_.has_choice;
  if (const auto found = known.find(term); found != known.end()) return found->second;
  const bool result =
      std::ranges::any_of(term.node().operands, [&](Term part) { return mentions_choice(part); });
  return known[term] = result;
}

Term WitnessPath::with_values(Term term) {
  if (!mentions_choice(term)) return term;
  return terms_.substitute(term, [&](Term leaf) {
    if (!is_choice(leaf)) return leaf;
    const std::optional<Term> value = facts_.choices[leaf.index() - first_choice].value;
    return value ? with_values(*value) : leaf;
  });
}

/// Of a term in which the choices that were made have their values.
std::optional<Term> WitnessPath::first_open_choice(Term term) {
  if (!mentions_choice(term) || is_in_block(term)) return std::nullopt;
  if (!term.is_node()) return term.with_offset(0);
  for (const Term part : term.node().operands)
    if (const auto choice = first_open_choice(part)) return choice;
  return std::nullopt;
}

/// The value must not depend on the choice.
void WitnessPath::make_choice(Term choice, Term value) {
  // What the subject never computed has no origin, or several. Its expansion is always one word.
  value = context_.workspace.origins.expand(value);
  facts_.choices[choice.index() - first_choice].value = value;
  if (!always_lies_in(terms_, choice.domain(), value))
    assume(lies_in(terms_, choice.domain(), value));
}

/// The values on both sides of each comparison that the choice takes part in.
std::vector<Term> WitnessPath::candidates_for(Term choice, Term condition) {
  std::vector<Term> candidates;
  const auto add = [&](Term value) {
    if (std::ranges::count(candidates, value) == 0) candidates.push_back(value);
  };
  if (condition.sort() == Sort::boolean)
    replace_atoms(terms_, condition, [&](Term atom) {
      if (!is_node_of(atom, Node::Kind::operation)) return atom;
      const Term left = operand_of(atom, 0);
      if (const auto tie = solve_equation(terms_, left, operand_of(atom, 1), choice)) {
        const bool is_below = atom.node().op != Op::equal && occurs_in(left, choice);
        add(*tie);
        add(terms_.plus(*tie, is_below ? -1 : 1));
      }
      return atom;
    });
  if (candidates.empty()) candidates = {Term(), terms_.word(1)};
  return candidates;
}

Term WitnessPath::settled(Term term) {
  term = with_values(term);
  while (const auto choice = is_alive_ ? first_open_choice(term) : std::nullopt) {
    const std::vector<Term> candidates = candidates_for(*choice, term);
    make_choice(*choice, candidates[pick(candidates.size())]);
    term = with_values(term);
  }
  return term;
}

Term WitnessPath::settled_condition(Term condition) {
  condition = settled(condition);
  if (mentions_choice(condition))
    condition = replace_atoms(terms_, condition, [&](Term atom) {
      return is_operation(atom, Op::equal) ? same(operand_of(atom, 0), operand_of(atom, 1)) : atom;
    });
  // Anything else that is asked about the address of a block is left to Z3.
  if (mentions_choice(condition)) is_alive_ = false;
  return is_alive_ ? as_known(condition) : Term::truth(false);
}

Term WitnessPath::same(Term left, Term right) {
  if (left == right) return Term::truth(true);
  // An equation rules out one address for a block, and there are far more addresses than equations.
  const auto is_far_from = [&](Term block, Term other) {
    return is_in_block(block) && (is_in_block(other) || !mentions_choice(other));
  };
  if (is_far_from(left, right) || is_far_from(right, left)) return Term::truth(false);
  return as_known(context_.workspace.origins.same_origin(left, right));
}

Term WitnessPath::match(Term own, Term wanted) {
  own = with_values(own);
  if (const auto choice = first_open_choice(own))
    if (const auto value = solve_equation(terms_, own, wanted, *choice)) {
      make_choice(*choice, *value);
      return Term::truth(true);
    }
  return terms_.equal(own, wanted);
}

Term WitnessPath::as_known(Term condition) const {
  if (is_node_of(condition, Node::Kind::constant)) return condition;
  const bool is_negated = is_node_of(condition, Node::Kind::negation);
  const Term positive = is_negated ? operand_of(condition, 0) : condition;
  for (const auto& [literal, truth] : facts_.literals)
    if (literal == positive) return Term::truth(truth != is_negated);
  return condition;
}

void WitnessPath::note(Term condition, bool truth, int depth) {
  // The parts of a deeper condition may be shared, and so be met very many times.
  constexpr int max_depth = 3;
  const Node& node = condition.node();
  if (node.kind == Node::Kind::negation) return note(node.operands[0], !truth, depth);
  if (node.kind != (truth ? Node::Kind::conjunction : Node::Kind::disjunction) ||
      depth == max_depth) {
    facts_.literals.emplace_back(condition, truth);
    return;
  }
  for (const Term part : node.operands) note(part, truth, depth + 1);
}

void WitnessPath::assume(Term condition) {
  if (!is_alive_ || condition.is_true()) return;
  condition = settled_condition(condition);
  if (!is_node_of(condition, Node::Kind::constant)) note(condition, true);
  require(context_.workspace.origins.expand(condition));
}

Term WitnessPath::expanded(Term condition) {
  return context_.workspace.origins.expand(settled_condition(condition));
}

void WitnessPath::require(Term expanded) {
  if (!is_alive_ || expanded.is_true()) return;
  conditions_.push_back(expanded);
  is_alive_ = !expanded.is_false() &&
              (context_.execution == nullptr || context_.execution->holds(expanded));
}

bool WitnessPath::decide(Term condition) {
  condition = settled_condition(condition);
  if (is_node_of(condition, Node::Kind::constant)) return condition.is_true();
  const bool truth = pick(2) == 0;
  assume(truth ? condition : terms_.negate(condition));
  return truth;
}

} // namespace handoff::formula
