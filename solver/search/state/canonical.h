// Brings a state to a normal form, so that states that differ only in names become equal.
#pragma once

#include "solver/search/state/program.h"
#include "solver/search/state/scalarset.h"

namespace handoff::search {

struct CanonicalRules {
  bool is_symmetric = true; ///< Threads may change places.
  bool drops_dead = true;
  /// Variables below this keep their numbers and count as live.
  std::uint32_t pinned = 0;
  /// If not zero, variables that only threads can reach are numbered from here.
  std::uint32_t first_local = 0;
  bool keeps_lost_cells = false;
  /// Forgets how dead variables are ordered. That allows more, so only a proof may.
  bool forgets_orders = false;
  /// If set, the first variables are the names of threads, and change places among themselves.
  const Scalarset* scalarset = nullptr;
};

/// How the names in a state became those of its normal form.
struct Renaming {
  static constexpr std::uint32_t dropped = UINT32_MAX;

  llvm::SmallVector<std::uint32_t, 64> numbers; ///< The new number of each variable, or `dropped`.
  llvm::SmallVector<int, 8> thread_ids;         ///< In the new order of the threads.
};

/// Calls `visit` on a reference to every term of the facts, but not of the bindings.
template <class Visit>
void for_each_term(PathCondition& condition, const Visit& visit) {
  for (Disequality& disequality : condition.disequalities) {
    visit(disequality.variable);
    visit(disequality.other);
  }
  for (ValidRange& range : condition.valid_ranges) visit(range.variable);
  for (Term& literal : condition.literals) visit(literal);
}

/// Gives each variable of a state without bindings the number that `new_number` has for its own.
template <class NewNumber>
void renumber(Terms& terms, State& state, const NewNumber& new_number) {
  const auto renamed = [&](Term leaf) {
    return leaf.is_variable() ? leaf.with_index(new_number(leaf.index())) : leaf;
  };
  const auto rename = [&](Term& term) {
    if (is_leaf(term)) {
      term = renamed(term);
    } else if (is_operation(term, Op::less) && is_leaf(operand_of(term, 0)) &&
               is_leaf(operand_of(term, 1))) {
      // A sorted structure has many of these.
      const Term low = renamed(operand_of(term, 0));
      const Term high = renamed(operand_of(term, 1));
      if (low != operand_of(term, 0) || high != operand_of(term, 1)) term = terms.less(low, high);
    } else {
      term = terms.substitute(term, renamed);
    }
  };
  for_each_term(state, rename);
  for_each_term(state.path_condition, rename);
}

/// Puts the cells, sets and maps in the order that they have in a normal form.
void sort_store(Store& store, const Program& program);

class Canonicalizer {
public:
  /// The programs say which collections of the two stores are unordered.
  Canonicalizer(Terms& terms, const Program& subject, const Program* specification)
      : terms_(terms), subject_(subject), specification_(specification) {}

  void run(State& state, const CanonicalRules& rules);

  /// Of the last run.
  const Renaming& renaming() const { return renaming_; }
  /// Of the last run, in the old names: the variables in their new order, after the pinned ones.
  std::span<const Term> order() const { return order_; }
  /// Of the last run, in the old names: the addresses that were forgotten.
  std::span<const Term> dropped() const { return dropped_; }
  /// Of the last run: one more than the number of the last variable that all threads can reach.
  std::uint32_t shared_variables() const { return shared_variables_; }

private:
  bool keeps_specification_cell(const State& state, const CellTerm& cell) const;
  void apply_bindings(State& state);
  bool is_numbered(Term term) const;
  void number(Term term);
  void number_writes(const Location& location);
  void follow_name(const State& state, Term name);
  void follow_cells(const State& state);
  void number_roots(const Store& store, const Scalarset* scalarset = nullptr);
  void number_shared(State& state);
  void number_names(State& state);
  void number_threads(State& state);
  void number_history(State& state);
  void number_remains(State& state);
  std::uint64_t signature(Term term, const Cells& cells) const;
  std::uint64_t signature(const Thread& thread, const Cells& cells) const;
  std::uint64_t signature(CallRecord& call, const Cells& cells) const;
  void drop_dead(State& state);
  void rename(State& state);

  Terms& terms_;
  const Program& subject_;
  const Program* specification_;
  CanonicalRules rules_;
  Renaming renaming_;
  llvm::SmallVector<Term, 32> order_;
  std::size_t followed_ = 0; ///< How many of order_ have had their cells numbered.
  std::uint32_t next_ = 0;
  std::uint32_t names_ = 0; ///< How many threads go by name.
  std::uint32_t next_name_ = 0;
  std::uint32_t shared_variables_ = 0;
  TermList dropped_;
};

} // namespace handoff::search
