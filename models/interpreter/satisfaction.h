// Which concrete states satisfy an assertion, by direct recursion on its syntax.
#pragma once

#include "models/ir/model.h"
#include "models/theory/history.h"

#include <span>

namespace handoff::interpreter {

/// An assertion, with values for what it mentions.
struct AssertionInstance {
  const Model* model = nullptr;
  const Assertion* assertion = nullptr;
  std::vector<Word> slots; ///< All of them; zero for those that the assertion binds.
  Word tid = 0;
  std::span<const Word> layout;
  /// A predicate may nest this deep, and once more for each cell of a given heap.
  int depth = Bounds().predicate_depth();
};

struct Match {
  Heap state;
  std::vector<Word> slots; ///< With the values of the names that the assertion binds.

  friend bool operator==(const Match&, const Match&) = default;
};

/// The point at which the most promising case of an assertion failed.
struct Shortfall {
  SourcePos pos;
  std::optional<Cell> cell; ///< The share that was needed in all; none if a condition failed.
};

struct Matches {
  std::vector<Match> found; ///< One state may come with several values of the bound names.
  bool is_complete = true;  ///< False if the depth or a cap on the work may have hidden some.
  Shortfall shortfall;      ///< Meaningful if none was found.
};

/// The parts of `heap`, all of transferable cells, that satisfy the assertion.
Matches satisfying_substates(const AssertionInstance& instance, const Heap& heap);

/// The slots with which all of `state` satisfies the assertion, if it does.
std::optional<std::vector<Word>> satisfies(const AssertionInstance& instance, const Heap& state);

/// The states that satisfy the assertion and are compatible with `held`. A cell of which `held` has
/// no share holds one of `contents`.
Matches satisfying_states(const AssertionInstance& instance, const Heap& held,
                          std::span<const Word> contents);

} // namespace handoff::interpreter
