// Enumerates every way through a piece of code that makes choices, by running it again and again.
// That lets a step be written as straight-line code, with no continuations.
#pragma once

#include <llvm/ADT/SmallVector.h>

namespace handoff::search {

class Choices {
public:
  /// A number below `count`, which must be positive.
  int pick(int count) {
    if (count == 1) return 0;
    if (position_ == made_.size()) made_.push_back({0, count});
    return made_[position_++].taken;
  }

  /// Sets up the next run; false when there is none.
  bool advance() {
    position_ = 0;
    while (!made_.empty() && ++made_.back().taken == made_.back().count) made_.pop_back();
    return !made_.empty();
  }

private:
  struct Choice {
    int taken;
    int count;
  };

  llvm::SmallVector<Choice, 16> made_;
  std::size_t position_ = 0;
};

} // namespace handoff::search
