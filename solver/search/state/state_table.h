// The states that a search has seen.
#pragma once

#include "solver/search/state/packed_state.h"

#include <llvm/Support/Allocator.h>

namespace handoff::search {

enum class Caching : std::uint8_t { none, equal, covered };

class StateTable {
public:
  explicit StateTable(Caching caching) : caching_(caching) {}

  /// Whether the table has this state or, where that is allowed, one that covers it.
  /// Safe from many threads while none inserts.
  bool knows(PackedState state) const { return find(state) >= 0; }
  /// The index of that state, or -1.
  int find(PackedState state) const;
  /// The next such state after the one at `index`, or -1.
  int find_after(int index, PackedState state) const {
    return find_from(entries_[index].next_with_key, state);
  }
  /// The next state with the key of the one at `index` that is older, or -1.
  int older_with_key(int index) const { return entries_[index].next_with_key; }
  /// Fetches what a lookup of the state will read first.
  void prefetch(PackedState state) const {
    __builtin_prefetch(&slots_[std::uint32_t(state.hash()) & (slots_.size() - 1)]);
  }
  /// Stores a copy and gives its index, unless the state is known; then -1.
  int insert(PackedState state);

  PackedState operator[](int index) const { return PackedState(entries_[index].words); }
  /// Whether a later state has made this one needless.
  bool is_covered(int index) const { return entries_[index].is_covered; }
  std::size_t size() const { return entries_.size(); }
  void clear();
  /// No later state may cover those that are here now.
  void protect() { protected_ = int(entries_.size()); }

private:
  struct Entry {
    const std::uint64_t* words;
    int next_with_key;
    bool is_covered;
  };
  struct Slot {
    std::uint32_t hash = 0;
    int first = -1;
  };

  std::size_t slot_of(PackedState state) const;
  int find_from(int first, PackedState state) const;
  void grow();

  Caching caching_;
  int protected_ = 0;
  llvm::BumpPtrAllocatorImpl<llvm::MallocAllocator, 1 << 16, 1 << 16, 16> storage_;
  std::vector<Entry> entries_;
  std::vector<Slot> slots_ = std::vector<Slot>(64);
};

} // namespace handoff::search
