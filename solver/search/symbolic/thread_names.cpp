#include "solver/search/symbolic/thread_names.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

TermList ThreadNames::names_in(Term term) const {
  TermList names;
  for_each_variable(term, [&](Term variable) {
    if (int(variable.index()) < threads_ && !llvm::is_contained(names, variable))
      names.push_back(variable);
  });
  return names;
}

Term ThreadNames::instance(Term term, Term name, int number) {
  return terms_.substitute(term,
                           [&](Term leaf) { return leaf == name ? Term::small(number) : leaf; });
}

TermList ThreadNames::instances(Term term) {
  const Term name = names_in(term).front();
  TermList all;
  for (int number = 1; number <= threads_; ++number) all.push_back(instance(term, name, number));
  return all;
}

void ThreadNames::add_values(Term comparison, std::span<const Term> names, std::uint64_t taken,
                             TermList& values) {
  if (names.empty() && !llvm::is_contained(values, comparison)) values.push_back(comparison);
  for (int number = 1; !names.empty() && number <= threads_ && values.size() <= 1; ++number)
    if (const std::uint64_t bit = std::uint64_t{1} << number; (taken & bit) == 0)
      add_values(instance(comparison, names.front(), number), names.subspan(1), taken | bit,
                 values);
}

Term ThreadNames::fold(Term comparison) {
  constexpr std::size_t most_names = 3;
  if (const auto known = folded_.find(comparison); known != folded_.end()) return known->second;
  const TermList names = names_in(comparison);
  if (names.empty()) return comparison;
  TermList values;
  if (names.size() <= most_names) add_values(comparison, names, 0, values);
  if (values.size() == 1 && (values.front().is_true() || values.front().is_false()))
    return folded_[comparison] = values.front();
  refute();
  return comparison;
}

} // namespace handoff::search
