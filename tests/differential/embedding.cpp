#include "embedding.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace handoff::differential {
namespace {

using search::State;

class Unifier {
public:
  explicit Unifier(search::SolverCache& solver) : solver_(solver), terms_(solver.terms()) {}

  template <class TermsOf>
  bool match_all(const TermsOf& patterns, const TermsOf& terms) {
    return std::ranges::equal(patterns, terms,
                              [&](Term pattern, Term term) { return match(pattern, term); });
  }

  /// A cell that only the member has is one that the exact pass has forgotten.
  bool match_cells(search::Cells patterns, const search::Cells& cells) {
    for (std::size_t before = 0; before != patterns.size();) {
      before = patterns.size();
      bool agree = true;
      llvm::erase_if(patterns, [&](const CellTerm& pattern) {
        const std::optional<Term> address = instance(pattern.address);
        const auto* cell =
            address ? std::ranges::find(cells, *address, &CellTerm::address) : nullptr;
        if (address && cell != cells.end())
          agree &= cell->share >= pattern.share && match(pattern.value, cell->value);
        return address.has_value();
      });
      if (!agree) return false;
    }
    return true;
  }

  bool is_consistent(const State& member, const State& state) {
    std::vector<Term> conditions;
    for (const auto& [pattern, term] : compound_)
      if (const std::optional<Term> value = instance(pattern))
        conditions.push_back(terms_.equal(*value, term));
    for (const Term condition : member.path_condition.as_conditions(terms_))
      if (const std::optional<Term> value = instance(condition)) conditions.push_back(*value);
    return solver_.is_possible(state.path_condition, terms_.all_of(conditions));
  }

private:
  bool match(Term pattern, Term term) {
    if (pattern.is_node() && !pattern.node().operands.empty()) {
      compound_.emplace_back(pattern, term);
      return true;
    }
    if (!pattern.is_variable()) return pattern == term;
    const Term value = terms_.plus(term, -pattern.offset());
    return values_.emplace(pattern.index(), value).first->second == value;
  }

  /// Nothing if the pattern has a variable that has not been matched.
  std::optional<Term> instance(Term pattern) {
    bool is_known = true;
    search::for_each_variable(pattern,
                              [&](Term leaf) { is_known &= values_.contains(leaf.index()); });
    if (!is_known) return std::nullopt;
    return terms_.substitute(
        pattern, [&](Term leaf) { return leaf.is_variable() ? values_.at(leaf.index()) : leaf; });
  }

  search::SolverCache& solver_;
  Terms& terms_;
  std::map<std::uint32_t, Term> values_;
  std::vector<std::pair<Term, Term>> compound_;
};

} // namespace

bool embeds(const State& member, const State& state, search::SolverCache& solver) {
  if (member.threads.size() != state.threads.size()) return false;
  std::vector<std::size_t> order(state.threads.size());
  std::iota(order.begin(), order.end(), 0);
  do {
    Unifier unifier(solver);
    const auto is_same_thread = [&](const search::Thread& pattern, std::size_t index) {
      const search::Thread& thread = state.threads[index];
      return pattern.routine == thread.routine && pattern.at == thread.at &&
             unifier.match_all(pattern.locals, thread.locals);
    };
    if (std::ranges::equal(member.threads, order, is_same_thread) &&
        unifier.match_all(member.store.globals, state.store.globals) &&
        unifier.match_cells(member.store.cells, state.store.cells) &&
        unifier.is_consistent(member, state))
      return true;
  } while (std::ranges::next_permutation(order).found);
  return false;
}

} // namespace handoff::differential
