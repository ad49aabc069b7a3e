#include "solver/search/symbolic/arithmetic.h"

#include "encoding/term_shape.h"

#include <llvm/ADT/STLExtras.h>

#include <bit>
#include <map>
#include <set>

namespace handoff::search {
namespace {

/// Whether any node of the term passes the test. A very deep term is taken to pass.
template <class Test>
bool has_node(Term term, const Test& test, int levels = 12) {
  if (!term.is_node()) return false;
  return levels == 0 || test(term) || llvm::any_of(term.node().operands, [&](Term operand) {
           return has_node(operand, test, levels - 1);
         });
}

bool is_beyond_words(Term term) {
  using enum Node::Kind;
  const Node::Kind kind = term.node().kind;
  return kind != constant && kind != operation && kind != negation && kind != conjunction &&
         kind != disjunction && kind != ite;
}

class SmallModels {
public:
  SmallModels(const Terms& terms, std::span<const Term> conditions) : statics_(terms.statics()) {
    std::set<Word> near_constants{-1};
    for (const Term condition : conditions) {
      std::size_t needed = 0;
      for_each_leaf(condition, [&](Term leaf) {
        if (!leaf.is_variable()) return;
        if (!llvm::is_contained(variables_, leaf)) variables_.push_back(leaf);
        needed =
            std::max<std::size_t>(needed, llvm::find(variables_, leaf) - variables_.begin() + 1);
      });
      due_[needed].push_back(condition);
      has_node(condition, [&](Term node) {
        for (const Term operand : node.node().operands)
          if (const auto value = operand.value())
            near_constants.insert({*value, apply(Op::add, *value, 1), apply(Op::sub, *value, 1)});
        return false;
      });
    }
    constexpr Word smallest = 13;
    for (Word value = 0; value < smallest; ++value) candidates_.push_back(value);
    for (const Word value : near_constants)
      if (value < 0 || value >= smallest) candidates_.push_back(value);
  }

  /// Extends the values so far.
  bool search() {
    if (!llvm::all_of(due_[values_.size()], [&](Term condition) { return value(condition) != 0; }))
      return false;
    if (values_.size() == variables_.size()) return is_laid_out_;
    const Domain domain = variables_[values_.size()].domain();
    const auto tries = [&](Word candidate) {
      if (!contains(domain, candidate) || ++trials_ > most_trials) return false;
      values_.push_back(candidate);
      if (search()) return true;
      values_.pop_back();
      return false;
    };
    // The first suits an address, or a value that need only differ from the others.
    return tries(Word(values_.size() + 1) << 24) || llvm::any_of(candidates_, tries);
  }

private:
  static constexpr int most_trials = 3000;

  /// Each static gets an equal part of its window.
  Word address_of(StaticId id) {
    const Static& object = statics_[id];
    const Window window = object.window();
    const auto room =
        Word(std::bit_floor(std::uint64_t(window.end - window.first) / statics_.size()));
    is_laid_out_ &= object.size <= room && object.shape.alignment <= room;
    return window.first + id * room;
  }

  Word value(Term term) {
    return value_of(term, [&](Term leaf) {
      return leaf.is_address() ? address_of(StaticId(leaf.index()))
                               : values_[llvm::find(variables_, leaf) - variables_.begin()];
    });
  }

  const std::vector<Static>& statics_;
  std::vector<Term> variables_;
  std::map<std::size_t, std::vector<Term>> due_; ///< By how many variables they need.
  std::vector<Word> candidates_;
  std::vector<Word> values_;
  int trials_ = 0;
  bool is_laid_out_ = true;
};

class RemainderAbstraction {
public:
  explicit RemainderAbstraction(Terms& terms) : terms_(terms) {}

  Term of(Term term) {
    if (!term.is_node() || term.node().operands.empty()) return term;
    if (const auto known = names_.find(term.bits()); known != names_.end()) return known->second;
    const Node& node = term.node();
    std::vector<Term> parts;
    for (const Term operand : node.operands) parts.push_back(of(operand));
    switch (node.kind) {
    case Node::Kind::negation: return terms_.negate(parts[0]);
    case Node::Kind::conjunction: return terms_.all_of(parts);
    case Node::Kind::disjunction: return terms_.any_of(parts);
    case Node::Kind::ite: return terms_.ite(parts[0], parts[1], parts[2]);
    default: break;
    }
    if (node.op == Op::equal) return terms_.equal(parts[0], parts[1]);
    if (node.op == Op::less) return terms_.less(parts[0], parts[1]);
    if (node.op == Op::uless) return terms_.unsigned_less(parts[0], parts[1]);
    if ((node.op != Op::rem && node.op != Op::urem) || parts[1].value().value_or(0) <= 0)
      return terms_.apply(node.op, parts[0], parts[1]);

    const Term name = Term::variable(Term::max_variables - 1 - std::uint32_t(names_.size()));
    const Term may_be_negative =
        node.op == Op::rem ? terms_.less(parts[0], Term()) : Term::truth(false);
    facts.insert(facts.end(),
                 {terms_.less(name, parts[1]), terms_.less(terms_.word(-*parts[1].value()), name),
                  terms_.implies(terms_.less(name, Term()), may_be_negative)});
    for (const auto& [op, dividend, divisor, other] : remainders_)
      if (op == node.op && divisor == parts[1])
        facts.push_back(
            terms_.implies(terms_.equal(dividend, parts[0]), terms_.equal(other, name)));
    remainders_.push_back({node.op, parts[0], parts[1], name});
    return names_[term.bits()] = name;
  }

  std::vector<Term> facts;

private:
  struct Remainder {
    Op op;
    Term dividend;
    Term divisor;
    Term name;
  };

  Terms& terms_;
  std::map<std::uint64_t, Term> names_;
  std::vector<Remainder> remainders_;
};

} // namespace

bool are_about_words(std::span<const Term> conditions) {
  return llvm::none_of(conditions,
                       [](Term condition) { return has_node(condition, is_beyond_words); });
}

Word value_of(Term term, llvm::function_ref<Word(Term leaf)> value_of_leaf) {
  if (const auto constant = term.value()) return *constant;
  if (term.is_based()) return apply(Op::add, term.offset(), value_of_leaf(term.with_offset(0)));
  const Node& node = term.node();
  const auto value = [&](Term operand) { return value_of(operand, value_of_leaf); };
  const auto holds = [&](Term operand) { return value(operand) != 0; };
  switch (node.kind) {
  case Node::Kind::operation:
    return apply(node.op, value(node.operands[0]), value(node.operands[1]));
  case Node::Kind::negation: return Word(!holds(node.operands[0]));
  case Node::Kind::conjunction: return Word(llvm::all_of(node.operands, holds));
  case Node::Kind::disjunction: return Word(llvm::any_of(node.operands, holds));
  case Node::Kind::ite: return value(node.operands[holds(node.operands[0]) ? 1 : 2]);
  default: return Word(term.is_true());
  }
}

bool has_small_model(const Terms& terms, std::span<const Term> conditions) {
  return are_about_words(conditions) && SmallModels(terms, conditions).search();
}

std::vector<Term> without_remainders(Terms& terms, std::span<const Term> conditions) {
  if (llvm::none_of(conditions, has_division) || !are_about_words(conditions)) return {};
  RemainderAbstraction abstraction(terms);
  std::vector<Term> weaker;
  for (const Term condition : conditions) weaker.push_back(abstraction.of(condition));
  if (abstraction.facts.empty()) return {};
  llvm::append_range(weaker, abstraction.facts);
  return weaker;
}

bool has_division(Term term) {
  return has_node(term, [](Term node) {
    return is_operation(node, Op::rem) || is_operation(node, Op::urem) ||
           is_operation(node, Op::div) || is_operation(node, Op::udiv);
  });
}

} // namespace handoff::search
