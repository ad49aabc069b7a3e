#include "solver/search/symbolic/thread_names.h"

#include "solver/search/symbolic/path.h"

#include <llvm/ADT/STLExtras.h>

#include <bit>

namespace handoff::search {
namespace {

bool is_deeper_than(Term term, int levels) {
  return !is_leaf(term) && (levels == 0 || llvm::any_of(term.node().operands, [&](Term operand) {
                              return is_deeper_than(operand, levels - 1);
                            }));
}

} // namespace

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

/// True or false if the comparison comes out the same in every order, and otherwise itself.
Term ThreadNames::fold(Term comparison, const TermList& names) {
  constexpr std::size_t most_names = 3;
  if (const auto known = folded_.find(comparison); known != folded_.end()) return known->second;
  TermList values;
  if (names.size() <= most_names) add_values(comparison, names, 0, values);
  const bool is_same =
      values.size() == 1 && (values.front().is_true() || values.front().is_false());
  return folded_[comparison] = is_same ? values.front() : comparison;
}

std::optional<Term> ThreadNames::as_progression(Term word, Term name) {
  const TermList values = instances(word);
  const Sum first = as_sum(values[0]);
  const Word step = apply(Op::sub, as_sum(values[1]).offset, first.offset);
  if (first.base != Term() && !first.base.is_address()) return std::nullopt;
  for (int index = 1; index < threads_; ++index)
    if (values[index] != terms_.plus(values[0], apply(Op::mul, step, index))) return std::nullopt;
  const Term multiple = step == 0   ? Term()
                        : step == 1 ? name
                                    : terms_.apply(Op::mul, name, terms_.word(step));
  return terms_.apply(Op::add, terms_.plus(values[0], apply(Op::sub, 0, step)), multiple);
}

Term ThreadNames::simplest(Term word) {
  constexpr int most_levels = 8;
  if (const auto known = folded_.find(word); known != folded_.end()) return known->second;
  const TermList names = names_in(word);
  if (names.empty()) return word;
  if (const std::optional<Term> plain =
          names.size() == 1 ? as_progression(word, names.front()) : std::nullopt)
    return folded_[word] = *plain;
  has_large_word_ |= is_deeper_than(word, most_levels);
  return word;
}

Term ThreadNames::without_names(Path& path, Term comparison) {
  const TermList names = names_in(comparison);
  if (names.empty()) return comparison;
  if (const Term folded = fold(comparison, names); folded != comparison) return folded;
  for (const Term name : names) comparison = instance(comparison, name, number_of(path, name));
  return comparison;
}

llvm::SmallVector<int, ThreadNames::most_threads + 1>
ThreadNames::known_threads(const Path& path) const {
  const std::uint32_t all = (1U << threads_) - 1;
  llvm::SmallVector<std::uint32_t, most_threads + 1> possible(threads_ + 1, all);
  for (const Disequality& fact : path.path_condition().disequalities)
    if (int(fact.variable.index()) < threads_ && fact.other == Term())
      for (Word number = std::max<Word>(fact.low, 1); number <= std::min<Word>(fact.high, threads_);
           ++number)
        possible[number] &= ~(1U << fact.variable.index());
  llvm::SmallVector<int, most_threads + 1> threads;
  for (const std::uint32_t names : possible)
    threads.push_back(std::has_single_bit(names) ? std::countr_zero(names) + 1 : 0);
  return threads;
}

void ThreadNames::assign(Path& path, int thread, int number) const {
  for (int other = 1; other <= threads_; ++other)
    if (other != thread) path.assume_apart(of(other), Term::small(number));
}

int ThreadNames::thread_with_number(Path& path, int number) {
  has_needed_number_ = true;
  const auto known = known_threads(path);
  if (known[number] != 0) return known[number];
  llvm::SmallVector<int, most_threads> open;
  for (int thread = 1; thread <= threads_; ++thread)
    if (!llvm::is_contained(known, thread)) open.push_back(thread);
  const int thread = open[path.pick(int(open.size()))];
  assign(path, thread, number);
  return thread;
}

int ThreadNames::number_of(Path& path, Term name) {
  has_needed_number_ = true;
  const auto known = known_threads(path);
  const int thread = int(name.index()) + 1;
  llvm::SmallVector<int, most_threads> open;
  for (int number = 1; number <= threads_; ++number) {
    if (known[number] == thread) return number;
    if (known[number] == 0) open.push_back(number);
  }
  const int number = open[path.pick(int(open.size()))];
  assign(path, thread, number);
  return number;
}

void ThreadNames::forget_numbers(PathCondition& facts) const {
  llvm::erase_if(facts.disequalities,
                 [&](const Disequality& fact) { return int(fact.variable.index()) < threads_; });
}

} // namespace handoff::search
