// Terms: constants, logic, clocks, shares and arrays. Words are in terms_words.cpp.
#include "encoding/term_shape.h"
#include "encoding/term_table.h"

#include <llvm/ADT/SmallVector.h>

#include <cassert>

namespace handoff {
namespace {

using Kind = Node::Kind;

/// The value of a constant clock or share.
std::optional<Share> rational_of(Term term) {
  if (!is_node_of(term, Kind::constant)) return std::nullopt;
  return Share(term.node().value, term.node().denominator);
}

bool by_hash(Term left, Term right) {
  return std::pair(left.hash(), left.bits()) < std::pair(right.hash(), right.bits());
}

} // namespace

Terms::Terms(const std::vector<Static>& statics, bool rewrite)
    : statics_(statics), rewrite_(rewrite), table_(std::make_unique<NodeTable>()) {}

Terms::~Terms() = default;

std::uint64_t Terms::work() const { return table_->lookups(); }

void Terms::clear() { table_->clear(); }

Term Terms::large_word(Word value) {
  return table_->intern({.kind = Kind::constant, .sort = Sort::word, .value = value});
}

Term Terms::clock(Word value) {
  return table_->intern({.kind = Kind::constant, .sort = Sort::clock, .value = value});
}

Term Terms::share(Share value) {
  return table_->intern({.kind = Kind::constant,
                         .sort = Sort::share,
                         .value = value.numerator(),
                         .denominator = value.denominator()});
}

Term Terms::variable(Sort sort, std::uint32_t index) {
  if (sort != Sort::word)
    return table_->intern({.kind = Kind::variable, .sort = sort, .value = index});
  if (index >= Term::max_variables) throw std::length_error("too many variables");
  return Term::variable(index);
}

Term Terms::make(Kind kind, Sort sort, std::span<const Term> operands) {
  return table_->intern({.kind = kind, .sort = sort, .operands = operands});
}

Term Terms::make_operation(Op op, Term left, Term right) {
  const bool compares = op == Op::equal || op == Op::less || op == Op::uless;
  const std::array operands{left, right};
  return table_->intern({.kind = Kind::operation,
                         .sort = compares ? Sort::boolean : Sort::word,
                         .op = op,
                         .operands = operands});
}

Term Terms::equal(Term left, Term right) {
  assert(left.sort() == right.sort());
  if (left.sort() == Sort::word) return equal_words(left, right);
  if (is_node_of(left, Kind::constant) && is_node_of(right, Kind::constant))
    return Term::truth(left == right);
  if (rewrite_ && left == right) return Term::truth(true);
  if (by_hash(right, left)) std::swap(left, right);
  return make(Kind::same, Sort::boolean, std::array{left, right});
}

Term Terms::less(Term left, Term right) {
  assert(left.sort() == right.sort());
  if (left.sort() == Sort::word) return less_words(left, right);
  if (rational_of(left) && rational_of(right))
    return Term::truth(*rational_of(left) < *rational_of(right));
  if (rewrite_ && left == right) return Term::truth(false);
  return make(Kind::before, Sort::boolean, std::array{left, right});
}

Term Terms::negate(Term condition) {
  if (is_node_of(condition, Kind::constant)) return Term::truth(condition.is_false());
  if (is_node_of(condition, Kind::negation)) return operand_of(condition, 0);
  return make(Kind::negation, Sort::boolean, std::array{condition});
}

Term Terms::junction(Kind kind, std::span<const Term> conditions) {
  const Term neutral = Term::truth(kind == Kind::conjunction);
  const Term absorbing = Term::truth(kind != Kind::conjunction);
  llvm::SmallVector<Term, 16> kept;
  for (const Term condition : conditions) {
    if (condition == absorbing) return absorbing;
    if (condition != neutral) kept.push_back(condition);
  }
  if (rewrite_ && kept.size() > 1) {
    // Repeats go, and p beside !p absorbs.
    std::ranges::sort(kept, by_hash);
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    for (const Term condition : kept)
      if (is_node_of(condition, Kind::negation) &&
          std::ranges::binary_search(kept, operand_of(condition, 0), by_hash))
        return absorbing;
  }
  if (kept.size() <= 1) return kept.empty() ? neutral : kept.front();
  return make(kind, Sort::boolean, kept);
}

Term Terms::all_of(std::span<const Term> conditions) {
  return junction(Kind::conjunction, conditions);
}

Term Terms::any_of(std::span<const Term> conditions) {
  return junction(Kind::disjunction, conditions);
}

Term Terms::both(Term left, Term right) { return all_of(std::array{left, right}); }

Term Terms::either(Term left, Term right) { return any_of(std::array{left, right}); }

Term Terms::ite(Term condition, Term then, Term otherwise) {
  if (is_node_of(condition, Kind::constant)) return condition.is_true() ? then : otherwise;
  if (rewrite_) {
    if (then == otherwise) return then;
    if (is_node_of(condition, Kind::negation))
      return ite(operand_of(condition, 0), otherwise, then);
    if (then.is_true()) return either(condition, otherwise);
    if (then.is_false()) return both(negate(condition), otherwise);
    if (otherwise.is_true()) return implies(condition, then);
    if (otherwise.is_false()) return both(condition, then);
  }
  return make(Kind::ite, then.sort(), std::array{condition, then, otherwise});
}

Term Terms::exists(std::span<const Term> variables, Term body) {
  if (variables.empty() || is_node_of(body, Kind::constant)) return body;
  std::vector<Term> operands(variables.begin(), variables.end());
  operands.push_back(body);
  return make(Kind::exists, Sort::boolean, operands);
}

Term Terms::sum(std::span<const Term> addends) {
  const Sort sort = addends.front().sort();
  Share constant;
  std::vector<Term> kept;
  for (const Term addend : addends) {
    if (const auto value = rational_of(addend))
      constant = constant + *value;
    else
      kept.push_back(addend);
  }
  if (kept.empty() || !constant.is_zero())
    kept.push_back(sort == Sort::share ? share(constant) : clock(constant.numerator()));
  return kept.size() == 1 ? kept.front() : make(Kind::sum, sort, kept);
}

Term Terms::filled(Term element) {
  const Sort sort = element.sort() == Sort::word ? Sort::value_array : Sort::share_array;
  return make(Kind::filled, sort, std::array{element});
}

Term Terms::select(Term array, Term address) {
  // A read sees the last store to its address, past stores that surely went elsewhere.
  while (rewrite_ && is_node_of(array, Kind::store)) {
    const Term same = equal(operand_of(array, 1), address);
    if (same.is_true()) return operand_of(array, 2);
    if (!same.is_false()) break;
    array = operand_of(array, 0);
  }
  if (rewrite_ && is_node_of(array, Kind::filled)) return operand_of(array, 0);
  return make(Kind::select, array.sort() == Sort::value_array ? Sort::word : Sort::share,
              std::array{array, address});
}

Term Terms::store(Term array, Term address, Term element) {
  return make(Kind::store, array.sort(), std::array{array, address, element});
}

Term Terms::transferable(Term address) {
  return all_of(std::array{less(Term(), address), at_most(address, word(max_address)),
                           either(less(address, word(private_window.first)),
                                  at_most(word(private_window.end), address))});
}

Term Terms::layout(std::span<const StaticId> objects) {
  // Built without rewriting, which assumes these very facts.
  const auto below = [&](Term left, Term right) { return make_operation(Op::less, left, right); };
  const auto last_of = [&](StaticId id) { return plus(Term::address(id), statics_[id].size - 1); };
  std::vector<Term> facts;
  for (const StaticId id : objects) {
    const Static& object = statics_[id];
    const Window window = object.window();
    const Term address = Term::address(id);
    facts.push_back(below(word(window.first - 1), address));
    facts.push_back(below(address, word(window.end - object.size + 1)));
    if (object.shape.alignment > 1) {
      const Term low_bits = make_operation(Op::bit_and, address, word(object.shape.alignment - 1));
      facts.push_back(make_operation(Op::equal, low_bits, Term()));
    }
    for (const StaticId other : objects)
      if (other < id && statics_[other].is_private == object.is_private)
        facts.push_back(
            either(below(last_of(id), Term::address(other)), below(last_of(other), address)));
  }
  return all_of(facts);
}

} // namespace handoff
