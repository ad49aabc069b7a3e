// Whether a library can produce one given history.
#pragma once

#include "models/ir/symbolic_history.h"
#include "solver/engine.h"

namespace handoff {

struct MembershipQuery {
  const Model* model = nullptr;
  const Component* library = nullptr;
  const Contract* contract = nullptr;
  /// Balanced, well formed, and with the contract's methods and numbers of values.
  const SymbolicHistory* history = nullptr;
  /// The address of each static; if empty, they are the library's own choice.
  std::vector<Word> layout;
  Bounds bounds; ///< Only `unroll` and the depth of predicates apply.
  /// The library must also leave every pending call waiting for ever. A violation is then not
  /// described.
  bool pending_calls_wait = false;
};

constexpr std::size_t max_allowed_returns = 3;

struct Membership {
  /// Verified if the library produces the history under every valuation of its symbols.
  Verdict verdict = Verdict::unknown;
  UnknownReason reason = UnknownReason::solver;
  std::string detail;

  /// Of a violation: `not_linearizable`, or `footprint` if the library cannot even start.
  ViolationKind kind = ViolationKind::not_linearizable;
  std::vector<Word> valuation;
  /// How many leading actions the library can produce; all of them if verified. Of an unknown,
  /// as many as are known.
  std::size_t longest_prefix = 0;
  /// The indices of that prefix's actions, in the order of a history that linearizes it.
  std::vector<std::size_t> linearization;
  /// Of a violation at a return: some of what the library could have returned there instead.
  std::vector<InterfaceAction> allowed;
  bool may_allow_more = false; ///< The list was cut short.
  Statistics statistics;
};

Membership decide_membership(const MembershipQuery& query, const EngineOptions& options,
                             const Budget& budget);

} // namespace handoff
