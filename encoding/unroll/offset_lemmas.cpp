#include "encoding/unroll/offset_lemmas.h"

#include "encoding/atoms.h"
#include "encoding/term_shape.h"

#include <map>

namespace handoff::unrolling {
namespace {

/// Lemmas only save time, so beyond this many they are left out.
constexpr std::size_t max_lemmas = 20'000;

/// `from == to + offset`, for two variables.
struct Equation {
  Term atom;
  Word offset;
};

/// By the bits of `from` and `to`, in both directions.
using Equations = std::map<std::uint64_t, std::map<std::uint64_t, std::vector<Equation>>>;

Equations equations_in(Terms& terms, Term condition) {
  Equations all;
  replace_atoms(terms, condition, [&](Term atom) {
    if (!is_operation(atom, Op::equal)) return atom;
    const Term left = operand_of(atom, 0);
    const Term right = operand_of(atom, 1);
    if (!left.is_variable() || !right.is_variable()) return atom;
    const std::uint64_t from = left.with_offset(0).bits();
    const std::uint64_t to = right.with_offset(0).bits();
    all[from][to].push_back({atom, right.offset() - left.offset()});
    all[to][from].push_back({atom, left.offset() - right.offset()});
    return atom;
  });
  return all;
}

/// Two variables are at one distance.
void add_exclusions(Terms& terms, const std::vector<Equation>& pair, std::vector<Term>& lemmas) {
  for (std::size_t i = 0; i < pair.size() && lemmas.size() < max_lemmas; ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (pair[i].offset != pair[j].offset)
        lemmas.push_back(terms.negate(terms.both(pair[i].atom, pair[j].atom)));
}

/// From `x == y + a` and `x == z + b` follows `y == z + (b - a)`, and no other distance.
void add_compositions(Terms& terms, const std::vector<Equation>& x_to_y,
                      const std::vector<Equation>& x_to_z, const std::vector<Equation>& y_to_z,
                      std::vector<Term>& lemmas) {
  for (const Equation& first : x_to_y)
    for (const Equation& second : x_to_z) {
      if (lemmas.size() >= max_lemmas) return;
      const Word offset = second.offset - first.offset;
      std::vector<Term> others;
      others.reserve(y_to_z.size() + 1);
      for (const Equation& third : y_to_z) others.push_back(third.atom);
      const auto same = std::ranges::find(y_to_z, offset, &Equation::offset);
      if (same != y_to_z.end() && first.offset == 0 && second.offset == 0) continue;
      const Term follows = same != y_to_z.end() ? same->atom : terms.negate(terms.any_of(others));
      lemmas.push_back(terms.implies(terms.both(first.atom, second.atom), follows));
    }
}

} // namespace

Term offset_lemmas(Terms& terms, Term condition) {
  const Equations all = equations_in(terms, condition);
  std::vector<Term> lemmas;
  for (const auto& [x, from_x] : all)
    for (const auto& [y, x_to_y] : from_x) {
      if (x < y) add_exclusions(terms, x_to_y, lemmas);
      for (const auto& [z, y_to_z] : all.at(y))
        if (y < z && from_x.contains(z))
          add_compositions(terms, x_to_y, from_x.at(z), y_to_z, lemmas);
    }
  return terms.all_of(lemmas);
}

} // namespace handoff::unrolling
