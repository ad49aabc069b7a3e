#include "solver/smt/small_values.h"

#include "encoding/term_shape.h"

#include <set>

namespace handoff::z3 {
namespace {

/// Fixes one word after another, each at the first of its wishes that the solver can grant.
class Shrinker {
public:
  Shrinker(Terms& terms, Solver& solver)
      : terms_(terms), solver_(solver), best_(solver.solution()) {}

  void shrink(Term word) {
    const Term base = as_sum(word).base;
    if (base == Term() || base.is_address() || !fixed_bases_.insert(base.bits()).second) return;
    if (!solver_.check(terms_.differ(word, terms_.word(best_.value(word))))) return;
    const bool is_address = !solver_.check(terms_.at_most(word, Term()));
    for (const Term wish : is_address ? address_wishes(word) : data_wishes(word))
      if (!wish.is_false() && solver_.check(wish)) {
        best_ = solver_.solution();
        break;
      }
    const Word value = best_.value(word);
    used_.insert(value);
    solver_.add(terms_.equal(word, terms_.word(value)));
  }

  Solution best() const { return best_; }

private:
  Word first_unused(Word step) const {
    Word value = step;
    while (used_.contains(value)) value += step;
    return value;
  }

  Term within(Term word, Word low, Word high) {
    return terms_.both(terms_.at_most(terms_.word(low), word),
                       terms_.at_most(word, terms_.word(high)));
  }

  std::vector<Term> address_wishes(Term word) {
    const Word alignment = base_alignment(terms_, as_sum(word).base);
    const Word step = alignment <= 4 ? 100 : alignment <= 16 ? 400 : 1024;
    const Word address = first_unused(step);
    return {terms_.equal(word, terms_.word(address)), within(word, step, address + 2 * step),
            within(word, 1, 100'000)};
  }

  std::vector<Term> data_wishes(Term word) {
    return {terms_.equal(word, terms_.word(first_unused(1))), within(word, 0, 9),
            within(word, -9, 999), within(word, -100'000, 100'000)};
  }

  Terms& terms_;
  Solver& solver_;
  Solution best_;
  std::set<Word> used_;
  std::set<std::uint64_t> fixed_bases_;
};

} // namespace

Solution with_small_values(Terms& terms, Solver& solver, std::span<const Term> words) {
  Shrinker shrinker(terms, solver);
  for (const Term word : words) shrinker.shrink(word);
  return shrinker.best();
}

} // namespace handoff::z3
