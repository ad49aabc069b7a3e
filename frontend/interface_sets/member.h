// One history of an interface set, checked against the contract and ready to be compiled.
#pragma once

#include "frontend/history/contract.h"
#include "frontend/history/reader.h"

namespace handoff {

/// A call, and its return if it has one. Actions are indices into the history.
struct Invocation {
  std::size_t call = 0;
  std::vector<StateMatch> preconditions; ///< At least one.
  std::optional<std::size_t> ret;
  Expr meets_postcondition;
  /// The returned cells of which the library has all by then. It cannot change the others.
  std::vector<SymbolicCell> written;
};

struct SetMember {
  int file = -1; ///< Index into Model::files.
  SymbolicHistory history;
  std::vector<int> lines; ///< The line of each action.
  int first_line = 1;
  std::vector<Invocation> invocations;

  SourcePos pos() const { return {file, first_line, 1}; }
  SourcePos pos(std::size_t action) const { return {file, lines[action], 1}; }
};

/// Refuses a history that is unbalanced, or that transfers what the contract does not. For both,
/// different expressions count as different addresses and values.
llvm::Expected<SetMember> make_set_member(RecordedHistory recorded, int file,
                                          const Contract& contract, const Model& model);

} // namespace handoff
