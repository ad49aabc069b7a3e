// The heap and the collections of the specification, on one path.
#pragma once

#include "solver/formula/witness_path.h"

namespace handoff::formula {

/// Addresses are settled (see WitnessPath); keys and values may hold open choices.
struct MemoryContents {
  struct Element {
    Term key;
    Term value;
  };

  /// The share held of a cell is the sum of these, and one more if it is a global.
  unrolling::Cells shares;
  unrolling::Cells writes; ///< The latest last. Their shares mean nothing.
  llvm::SmallVector<llvm::SmallVector<Element, 4>, 1> collections;
};

/// A path that would fault ends instead.
class WitnessMemory : public Machine {
public:
  WitnessMemory(unrolling::Workspace& workspace, MemoryContents& contents, WitnessPath& path)
      : workspace_(workspace), terms_(workspace.terms), contents_(contents), path_(path) {}

  /// Whether the cells that are gained come from `new`, and not from an assertion.
  bool allocates = false;

  Term choose(Domain domain) override { return path_.choose(domain); }
  void assume(Term condition) override { path_.assume(condition); }
  void require(Term condition) override { path_.assume(condition); }
  void gain(Term address, Term value, Share share) override;
  Term load(Term address, command::Load::Needs needs) override;
  void store(Term address, Term value) override;
  void discard(Term address) override;
  Term collect(const command::Collect& operation, Term key, Term value) override;

  void receive(const unrolling::GuardedCell& cell);
  /// Gives up just this cell, and tells the word that the specification had in it.
  Term give_up(const unrolling::GuardedCell& cell);

private:
  Term is_global(Term address);
  Term holds(Term address, unrolling::Threshold threshold);
  Term value_at(Term address);
  void write(const unrolling::GuardedCell& cell);
  void change_share(Term guard, Term address, Share change);

  unrolling::Workspace& workspace_;
  Terms& terms_;
  MemoryContents& contents_;
  WitnessPath& path_;
};

} // namespace handoff::formula
