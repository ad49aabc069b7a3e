#include "solver/search/symbolic/path.h"

#include "solver/search/symbolic/bit_tests.h"

#include <llvm/ADT/STLExtras.h>

#include <bit>

namespace handoff::search {
namespace {

using Kind = Node::Kind;

/// Far less than the private window is wide, so that a range cannot straddle it.
constexpr Word max_range_offset = Word{1} << 30;

bool drops_bits(Term word) {
  if (!is_node_of(word, Kind::operation)) return false;
  return has_division(word) || is_operation(word, Op::lshr) || is_operation(word, Op::ashr) ||
         drops_bits(operand_of(word, 0)) || drops_bits(operand_of(word, 1));
}

/// `left == right` as the one point of a disequality, if the two have that form.
std::optional<Disequality> as_disequality(Term left, Term right) {
  if (!left.is_variable()) std::swap(left, right);
  if (!left.is_variable() || (right.is_node() && !right.value())) return std::nullopt;
  const Sum other = as_sum(right);
  const Word distance = apply(Op::sub, other.offset, left.offset());
  return Disequality{left.with_offset(0), other.base, distance, distance};
}

bool is_misaligned(const Disequality& point) { return (point.low & (grain_of(point) - 1)) != 0; }

} // namespace

Term Path::fresh(Domain domain) {
  if (domain == Domain::boolean) return Term::small(pick(2));
  if (path_condition_.variables + 1 >= Term::max_variables)
    throw Undecided(UnknownReason::limit, "a state has too many symbolic values");
  return Term::variable(path_condition_.variables++, domain);
}

Term Path::settle(Term word) {
  word = resolve(word);
  while (is_node_of(word, Kind::ite)) {
    const bool holds = decide(operand_of(word, 0));
    word = resolve(operand_of(word, holds ? 1 : 2));
  }
  return names_ != nullptr && word.is_node() ? names_->simplest(word) : word;
}

Term Path::settle_address(Term address) {
  constexpr Word reach = 64;
  address = settle(address);
  // Many values then give one address, and the cells are fewer to try.
  if (!address.is_node() || !terms_.rewrites() || drops_bits(address)) return address;
  for_each_variable(address, [&](Term variable) {
    if (!alive_ || resolve(variable) != variable || path_condition_.is_free(variable)) return;
    const Term is_near_zero =
        terms_.unsigned_less(terms_.plus(variable, reach), terms_.word(2 * reach));
    if (solver_.is_possible(path_condition_, terms_.negate(is_near_zero))) return;
    for (Word size = 0; size < reach; ++size)
      if (decide_equal(variable, terms_.word(size)) || decide_equal(variable, terms_.word(~size)))
        return;
  });
  return resolve(address);
}

bool Path::decide(Term condition) {
  if (!alive_) return false;
  condition = resolve(condition);
  const auto operands = condition.node().operands;
  const auto part = [&](Term operand) { return decide(operand); };
  switch (condition.node().kind) {
  case Kind::constant: return condition.is_true();
  case Kind::negation: return !decide(operands[0]);
  case Kind::conjunction: return std::ranges::all_of(operands, part);
  case Kind::disjunction: return std::ranges::any_of(operands, part);
  case Kind::ite: return decide(operands[decide(operands[0]) ? 1 : 2]);
  default: break;
  }
  if (const Term plain = without_names(condition); plain != condition) return decide(plain);
  if (const auto simpler = terms_.rewrites() ? without_bit_test(terms_, condition) : std::nullopt)
    return decide(*simpler);
  const Possible possible = possibilities(condition);
  // An equation that the facts imply is still worth a binding, which makes more states equal.
  if (const auto binding = !possible.fails && own_ == nullptr ? solve(condition) : std::nullopt)
    bind(*binding);
  if (possible.holds != possible.fails) return possible.holds;
  const bool truth = pick(2, condition) == 1;
  record(condition, truth);
  return truth;
}

bool Path::decide_equal(Term left, Term right) {
  left = resolve(left);
  right = resolve(right);
  if (terms_.rewrites() && (left == right || is_known_apart(left, right))) return left == right;
  return decide(terms_.equal(left, right));
}

void Path::assume(Term condition, bool truth) {
  if (!alive_) return;
  condition = resolve(condition);
  const Node& node = condition.node();
  if (node.kind == Kind::negation) return assume(node.operands[0], !truth);
  if (node.kind == (truth ? Kind::conjunction : Kind::disjunction)) {
    for (const Term operand : node.operands) assume(operand, truth);
  } else if (node.kind == Kind::operation || node.kind == Kind::exists) {
    if (const Term plain = without_names(condition); plain != condition)
      return assume(plain, truth);
    const Possible possible = possibilities(condition);
    if (possible.holds && possible.fails) return record(condition, truth);
    if (possible.holds != truth) abandon();
  } else if (decide(condition) != truth) {
    abandon();
  }
}

void Path::assume_equal(Term left, Term right) {
  if (left != right) assume(terms_.equal(resolve(left), resolve(right)));
}

void Path::assume_apart(Term left, Term right) {
  left = resolve(left);
  right = resolve(right);
  if (terms_.rewrites()) {
    const std::optional<Disequality> disequality = as_disequality(left, right);
    if (disequality && is_misaligned(*disequality)) return;
    if (disequality && disequality->variable != disequality->other &&
        (can_move(left) || can_move(right)))
      return path_condition_.add(*disequality);
    if (is_known_apart(left, right)) return;
  }
  assume(terms_.equal(left, right), false);
}

void Path::assume_transferable(Term address) {
  address = resolve(address);
  if (separate_ != nullptr && std::ranges::count(*separate_, address, &CellTerm::address) > 0)
    return;
  if (!terms_.rewrites() || !address.is_variable() || std::abs(address.offset()) > max_range_offset)
    return assume(terms_.transferable(address));

  ValidRange range{address.with_offset(0), address.offset(), address.offset()};
  const ValidRange* known = path_condition_.range_of(range.variable);
  if (known != nullptr && known->low <= range.low && range.high <= known->high) return;
  if (!can_move(address)) {
    const Term condition = terms_.transferable(address);
    if (own_ != nullptr && !is_own(address)) return assume(condition);
    if (!solver_.is_possible(path_condition_, condition)) return abandon();
  }
  if (known == nullptr) return path_condition_.valid_ranges.push_back(range);
  path_condition_.valid_ranges[known - path_condition_.valid_ranges.begin()] = {
      range.variable, std::min(known->low, range.low), std::max(known->high, range.high)};
}

/// Whether a disequality or range on `term` can be recorded without a question or a demand.
bool Path::can_move(Term term) const {
  if (!term.is_variable() || (own_ != nullptr && !is_own(term))) return false;
  if (term.with_offset(0) != last_free_ && !path_condition_.is_free(term)) return false;
  last_free_ = term.with_offset(0);
  return true;
}

bool Path::mentions_own(Term term) const {
  bool found = false;
  for_each_variable(term, [&](Term variable) { found = found || is_own(variable); });
  return found;
}

bool Path::is_never_transferable(Term base, Word low, Word high) const {
  if (base == Term()) return !is_transferable(low) || !is_transferable(high);
  if (!base.is_address()) return false;
  const Static& object = terms_.statics()[base.index()];
  return object.is_private && high >= 0 && low < object.size;
}

bool Path::is_separated(Term variable, Term other, Word distance) const {
  for (const CellTerm& cell : *separate_) {
    if (!cell.address.is_variable() || cell.address.with_offset(0) != variable) continue;
    const Word offset = apply(Op::add, distance, cell.address.offset());
    if (is_never_transferable(other, offset, offset)) return true;
    const Term twin = terms_.plus(other, offset);
    if (llvm::any_of(*separate_, [&](const CellTerm& it) { return it.address == twin; }))
      return true;
  }
  return false;
}

bool Path::is_known_apart(Term left, Term right) const {
  if (!left.is_variable() && !right.is_variable())
    return left != right && (left.is_based() || left.value()) &&
           (right.is_based() || right.value()) && terms_.equal(left, right).is_false();
  const std::optional<Disequality> point = as_disequality(left, right);
  if (!point) return false;
  const auto [variable, other, distance, unused] = *point;
  if (variable == other) return distance != 0;
  if (is_misaligned(*point) || path_condition_.has_disequality(variable, other, distance))
    return true;
  if (separate_ != nullptr && is_separated(variable, other, distance)) return true;
  const ValidRange* range = other.is_variable() ? nullptr : path_condition_.range_of(variable);
  return range != nullptr && is_never_transferable(other, apply(Op::add, distance, range->low),
                                                   apply(Op::add, distance, range->high));
}

/// An equation as a binding of its newest variable that allows one.
std::optional<Binding> Path::solve(Term atom) const {
  if (!terms_.rewrites() || !is_operation(atom, Op::equal)) return std::nullopt;
  const bool only_own = own_ != nullptr && mentions_own(atom);
  std::optional<Binding> best;
  for (const int side : {0, 1}) {
    const auto [variable, offset] = as_sum(operand_of(atom, side));
    if (!variable.is_variable() || (only_own && !is_own(variable))) continue;
    if (best && best->variable.index() > variable.index()) continue;
    const Term value = terms_.plus(operand_of(atom, 1 - side), apply(Op::sub, 0, offset));
    if (!mentions(value, variable) && always_lies_in(terms_, variable.domain(), value))
      best = {variable, value};
  }
  return best;
}

/// For `(x + k) & (a - 1) == 0` with x movable and unaligned: x + k, and a.
std::optional<Sum> Path::alignment_test(Term atom) const {
  if (!terms_.rewrites() || !is_operation(atom, Op::equal) || operand_of(atom, 1) != Term() ||
      !is_operation(operand_of(atom, 0), Op::bit_and))
    return std::nullopt;
  const Term address = operand_of(operand_of(atom, 0), 0);
  const Word mask = operand_of(operand_of(atom, 0), 1).value().value_or(0);
  if (mask < 1 || mask > 255 || !std::has_single_bit(std::uint64_t(mask + 1)) ||
      !can_move(address) || address.domain() != Domain::any)
    return std::nullopt;
  return Sum{address, mask + 1};
}

Path::Possible Path::possibilities(Term atom) {
  if (terms_.rewrites() && is_operation(atom, Op::equal)) {
    if (is_known_apart(operand_of(atom, 0), operand_of(atom, 1))) return {false, true};
    // A free variable can differ from anything. If it cannot be equal after all, bind() finds out.
    const std::optional<Binding> binding = solve(atom);
    if (binding &&
        (path_condition_.is_free(binding->variable) || path_condition_.is_free(binding->value)))
      return {true, true};
    if (alignment_test(atom)) return {true, true};
  }
  if (!solver_.is_possible(path_condition_, atom)) return {false, true};
  return {true, solver_.is_possible(path_condition_, terms_.negate(atom))};
}

bool Path::demand(Term condition) {
  own_->demands.push_back(condition);
  if (!own_->may_demand) abandon();
  return alive_;
}

void Path::record(Term atom, bool truth) {
  const Term literal = truth ? atom : terms_.negate(atom);
  if (own_ != nullptr && !mentions_own(atom) && !demand(literal)) return;
  if (truth) {
    if (const auto binding = solve(atom)) return bind(*binding);
    if (const auto test = alignment_test(atom))
      return bind({test->base.with_offset(0),
                   terms_.plus(fresh(aligned_to(test->offset)), -test->base.offset())});
  } else if (terms_.rewrites() && is_operation(atom, Op::equal)) {
    if (const auto disequality = as_disequality(operand_of(atom, 0), operand_of(atom, 1)))
      return path_condition_.disequalities.push_back(*disequality);
  }
  path_condition_.literals.push_back(literal);
  last_free_ = Term();
}

/// Takes out what is known of the variable, and assumes it again of the value.
void Path::bind(Binding binding) {
  const auto extract = [](auto& from, auto& to, const auto& concerns) {
    llvm::copy_if(from, std::back_inserter(to), concerns);
    llvm::erase_if(from, concerns);
  };
  const Term variable = binding.variable;
  llvm::SmallVector<Disequality, 16> disequalities;
  llvm::SmallVector<ValidRange, 1> valid_ranges;
  TermList literals;
  extract(path_condition_.disequalities, disequalities, [&](const Disequality& disequality) {
    return disequality.variable == variable || disequality.other == variable;
  });
  extract(path_condition_.valid_ranges, valid_ranges,
          [&](const ValidRange& it) { return it.variable == variable; });
  extract(path_condition_.literals, literals,
          [&](Term literal) { return mentions(literal, variable); });

  path_condition_.bindings.push_back(binding);
  for (Binding& earlier : path_condition_.bindings) earlier.value = resolve(earlier.value);

  for (const ValidRange& range : valid_ranges) {
    assume_transferable(terms_.plus(variable, range.low));
    assume_transferable(terms_.plus(variable, range.high));
  }
  for (const Disequality& disequality : disequalities)
    for (const Word distance : distances_of(disequality))
      assume_apart(disequality.variable, terms_.plus(disequality.other, distance));
  for (const Term literal : literals) assume(literal);
}

Term Path::residual_demand() const {
  const auto is_tied = [&](Term term) { return is_own(term) && !path_condition_.is_free(term); };
  std::vector<Term> conditions;
  for (const Term literal : path_condition_.literals)
    if (mentions_own(literal)) conditions.push_back(literal);
  for (const Disequality& disequality : path_condition_.disequalities)
    if ((is_tied(disequality.variable) || is_tied(disequality.other)) &&
        !can_move(disequality.variable) && !can_move(disequality.other))
      conditions.push_back(as_condition(terms_, disequality));
  for (const ValidRange& range : path_condition_.valid_ranges)
    if (is_tied(range.variable)) conditions.push_back(as_condition(terms_, range));

  const Term body = terms_.all_of(conditions);
  TermList own;
  bool depends_on_inputs = false;
  for_each_leaf(body, [&](Term leaf) {
    if (!is_own(leaf))
      depends_on_inputs = true;
    else if (!llvm::is_contained(own, leaf))
      own.push_back(leaf);
  });
  // The facts are satisfiable, so a part without inputs simply holds.
  return depends_on_inputs ? terms_.exists(own, body) : Term::truth(true);
}

} // namespace handoff::search
