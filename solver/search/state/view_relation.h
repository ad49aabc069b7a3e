// The views of a state in a form that does not depend on how epochs are numbered.
#pragma once

#include "solver/search/state/state.h"

namespace handoff::search {

/// Appends bits to words.
class BitRow {
public:
  void clear() {
    words_.clear();
    size_ = 0;
  }
  void push_back(bool bit) { append(bit ? 1 : 0, 1); }
  /// The lowest `count` bits, of at most 64. The others must be zero.
  void append(std::uint64_t bits, std::size_t count) {
    const std::size_t used = size_ % 64;
    if (used != 0) words_.back() |= bits << used;
    if (count > (64 - used) % 64) words_.push_back(used != 0 ? bits >> (64 - used) : bits);
    size_ += count;
  }
  std::span<const std::uint64_t> words() const { return words_; }

private:
  llvm::SmallVector<std::uint64_t, 4> words_;
  std::size_t size_ = 0;
};

/// For each call of the history, its rank by the time at which it began.
llvm::SmallVector<int, 16> call_ranks(const State& state);

/// Appends to the key and the strengths of a PackedState. A strength says that some view lacks
/// some write, access or call, or that one call may follow another. With all the strengths of
/// another state, a state can read whatever that one can, has its races, and allows the client
/// its synchronisations.
void describe_views(const State& state, bool ids_matter, llvm::SmallVectorImpl<int>& key,
                    BitRow& strengths);

} // namespace handoff::search
