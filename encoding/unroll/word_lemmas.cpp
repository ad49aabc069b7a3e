#include "encoding/unroll/word_lemmas.h"

#include "encoding/term_shape.h"

#include <algorithm>
#include <map>

namespace handoff::unrolling {
namespace {

/// Lemmas only save time, so beyond this many they are left out.
constexpr std::size_t max_equality_lemmas = 20'000;

/// `from == to + offset`.
struct Equation {
  Term atom;
  Word offset;
};

using Equations = std::vector<Equation>;

/// The words that are compared are the vertices, and their equations the edges. All constants are
/// offsets from the vertex zero.
class EqualityGraph {
public:
  explicit EqualityGraph(Workspace& workspace)
      : terms_(workspace.terms), origins_(workspace.origins) {}

  void add(Term equation) {
    const Sum left = as_sum(operand_of(equation, 0));
    const Sum right = as_sum(operand_of(equation, 1));
    const std::size_t from = vertex_of(left.base);
    const std::size_t to = vertex_of(right.base);
    edges_[from][to].push_back({equation, apply(Op::sub, right.offset, left.offset)});
    edges_[to][from].push_back({equation, apply(Op::sub, left.offset, right.offset)});
    if (surely_differ(left.base, right.base, edges_[from][to].back().offset))
      lemmas_.push_back(terms_.negate(equation));
  }

  Term lemmas() && {
    for (std::size_t x = 0; x < edges_.size(); ++x)
      for (auto y = edges_[x].begin(); y != edges_[x].end(); ++y) {
        if (x < y->first) add_exclusions(y->second);
        for (auto z = std::next(y); z != edges_[x].end() && !is_full(); ++z)
          add_compositions(y->second, z->second, y->first, z->first);
      }
    return terms_.all_of(lemmas_);
  }

private:
  bool is_full() const { return lemmas_.size() >= max_equality_lemmas; }

  std::size_t vertex_of(Term base) {
    const auto [entry, is_new] = vertices_.try_emplace(base, bases_.size());
    if (is_new) {
      bases_.push_back(base);
      edges_.emplace_back();
    }
    return entry->second;
  }

  void add_lemma(const Equation& first, const Equation& second, Term follows) {
    lemmas_.push_back(
        terms_.any_of(std::array{terms_.negate(first.atom), terms_.negate(second.atom), follows}));
  }

  /// Two words are at one distance.
  void add_exclusions(const Equations& pair) {
    for (std::size_t i = 0; i < pair.size() && !is_full(); ++i)
      for (std::size_t j = 0; j < i; ++j)
        if (pair[i].offset != pair[j].offset) add_lemma(pair[i], pair[j], Term::truth(false));
  }

  /// From `x == y + a` and `x == z + b` follows `y == z + (b - a)`, and no other distance.
  void add_compositions(const Equations& x_to_y, const Equations& x_to_z, std::size_t y,
                        std::size_t z) {
    const auto edge = edges_[y].find(z);
    const std::span<const Equation> y_to_z =
        edge == edges_[y].end() ? std::span<const Equation>() : edge->second;
    std::vector<Term> others;
    for (const Equation& third : y_to_z) others.push_back(third.atom);
    const Term no_other = terms_.negate(terms_.any_of(others));
    for (const Equation& first : x_to_y)
      for (const Equation& second : x_to_z) {
        if (is_full()) return;
        const Word offset = apply(Op::sub, second.offset, first.offset);
        const auto same = std::ranges::find(y_to_z, offset, &Equation::offset);
        if (same != y_to_z.end())
          add_lemma(first, second, same->atom);
        else if (surely_differ(bases_[y], bases_[z], offset))
          add_lemma(first, second, Term::truth(false));
        else if (!no_other.is_true())
          add_lemma(first, second, no_other);
      }
  }

  /// Whether `y == z + offset` cannot hold. The origins know facts about a word at one offset only.
  bool surely_differ(Term y, Term z, Word offset) {
    return origins_.same_origin(y, terms_.plus(z, offset)).is_false() ||
           origins_.same_origin(terms_.plus(y, apply(Op::sub, 0, offset)), z).is_false();
  }

  Terms& terms_;
  Origins& origins_;
  TermMap<std::size_t> vertices_;
  std::vector<Term> bases_;
  std::vector<std::map<std::size_t, Equations>> edges_; ///< In both directions.
  std::vector<Term> lemmas_;
};

/// Equal variables are alike in each condition on a computed word, such as `x % 3 == 1`.
Term congruences(Terms& terms, std::span<const Term> atoms) {
  const auto is_computed = [](Term word) { return is_node_of(word, Node::Kind::operation); };
  TermMap<std::vector<Term>> conditions_on;
  for (const Term atom : atoms)
    if (is_computed(atom) && std::ranges::any_of(atom.node().operands, is_computed))
      if (const auto variable = only_variable_in(atom)) conditions_on[*variable].push_back(atom);

  std::vector<Term> lemmas;
  for (const Term atom : atoms) {
    if (!is_operation(atom, Op::equal) || !conditions_on.contains(operand_of(atom, 1))) continue;
    const std::vector<Term>& on_right = conditions_on.find(operand_of(atom, 1))->second;
    for (const Term condition : conditions_on.lookup(operand_of(atom, 0))) {
      const Term twin = terms.substitute(condition, [&](Term leaf) {
        return leaf == operand_of(atom, 0) ? operand_of(atom, 1) : leaf;
      });
      if (std::ranges::count(on_right, twin) > 0)
        lemmas.push_back(terms.implies(atom, terms.equal(condition, twin)));
    }
  }
  return terms.all_of(lemmas);
}

/// The signed order is total on the variables that it compares, such as the keys of a sorted list,
/// and on the constants that those are compared with.
Term total_order(Terms& terms, std::span<const Term> atoms) {
  constexpr std::size_t max_ordered_words = 12;
  std::vector<Term> words;
  const auto is_listed = [&](Term word) { return std::ranges::count(words, word) > 0; };
  const auto list_sides = [&](const auto& is_wanted) {
    for (const Term atom : atoms)
      if (is_operation(atom, Op::less) && is_wanted(operand_of(atom, 0), operand_of(atom, 1)))
        for (const Term side : atom.node().operands)
          if (!is_listed(side) && words.size() < max_ordered_words) words.push_back(side);
  };
  list_sides([](Term left, Term right) { return left.is_variable() && right.is_variable(); });
  list_sides([&](Term left, Term right) {
    return (left.is_variable() && is_listed(left) && right.value()) ||
           (right.is_variable() && is_listed(right) && left.value());
  });

  std::vector<Term> lemmas;
  for (const Term low : words)
    for (const Term high : words) {
      if (low == high) continue;
      const Term is_below = terms.less(low, high);
      const Term is_above = terms.less(high, low);
      lemmas.push_back(terms.negate(terms.both(is_below, is_above)));
      lemmas.push_back(terms.equal(terms.differ(low, high), terms.either(is_below, is_above)));
      for (const Term third : words)
        lemmas.push_back(
            terms.implies(is_below, terms.either(terms.less(low, third), terms.less(third, high))));
    }
  return terms.all_of(lemmas);
}

} // namespace

Term word_lemmas(Workspace& workspace, std::span<const Term> atoms) {
  EqualityGraph graph(workspace);
  for (const Term atom : atoms)
    if (is_operation(atom, Op::equal)) graph.add(atom);
  Terms& terms = workspace.terms;
  return terms.all_of(
      std::array{std::move(graph).lemmas(), congruences(terms, atoms), total_order(terms, atoms)});
}

} // namespace handoff::unrolling
