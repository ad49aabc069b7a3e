// What the search works out once about components and contracts, before it runs them.
#pragma once

#include "encoding/assertions.h"
#include "solver/search/state/state.h"

namespace handoff::search {

/// An instruction: the index of its routine, and its label.
using Site = std::pair<int, Label>;

struct Code {
  const Routine* routine;
  std::vector<std::vector<LocalId>> live;
  /// For each label, whether a Return can follow without another Repeat.
  std::vector<bool> can_finish;
  int first_loop; ///< Loops are numbered through the whole Program.
};

struct Program {
  /// With a contract, the routines are its methods, in its order; otherwise the threads.
  /// The initialiser, if there is one, comes last.
  Program(const Model& model, const Component& source, const Contract* offers, int depth);

  Store initial_store() const;
  Thread start(int routine, int id, std::span<const Term> arguments) const;
  /// The index into Store::globals of the cell at this place inside a static, or -1.
  int global_at(Term address) const;

  const Component& component;
  std::vector<Code> routines;
  int init = -1;
  int loops = 0;
  Cases initially;
  std::vector<Term> globals; ///< The address of each private cell.
  bool allocates = false;
  bool deletes = false;

private:
  void add(const Routine& routine);

  const Model& model_;
  std::vector<int> first_global_; ///< By static.
};

/// The keys of the entries that one set or map has and the other lacks, compared as terms.
TermList keys_not_in(CollectionKind kind, const TermList& items, const TermList& others);

struct MethodCases {
  const MethodContract* contract;
  Cases precondition;
  Cases postcondition;
  std::vector<LocalId> carried; ///< The slots of the call that the postcondition reads.
};

std::vector<MethodCases> unfold_contract(const Model& model, const Contract* contract, int depth);
bool transfers_memory(const std::vector<MethodCases>& methods);
int find_method(const std::vector<MethodCases>& methods, std::string_view name);

/// Calls `visit` on every node of every expression.
using ExprVisitor = std::function<void(const Expr&)>;
void for_each_expr_node(const Program& program, const ExprVisitor& visit);
void for_each_expr_node(const std::vector<MethodCases>& methods, const ExprVisitor& visit);

} // namespace handoff::search
