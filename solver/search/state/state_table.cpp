#include "solver/search/state/state_table.h"

namespace handoff::search {

/// The slot with the state's key, or the empty one where it belongs.
std::size_t StateTable::slot_of(PackedState state) const {
  const auto hash = std::uint32_t(state.hash());
  for (std::size_t at = hash;; ++at) {
    at &= slots_.size() - 1;
    const Slot slot = slots_[at];
    if (slot.first < 0 || (slot.hash == hash && (*this)[slot.first].has_key_of(state))) return at;
  }
}

int StateTable::find_from(int first, PackedState state) const {
  for (int index = first; index >= 0; index = entries_[index].next_with_key) {
    const PackedState known = (*this)[index];
    if (caching_ == Caching::covered ? known.covers(state) : known.is_same_as(state)) return index;
  }
  return -1;
}

int StateTable::find(PackedState state) const {
  return find_from(slots_[slot_of(state)].first, state);
}

int StateTable::insert(PackedState state) {
  if (2 * entries_.size() >= slots_.size()) grow();
  Slot unused;
  Slot& slot = caching_ == Caching::none ? unused : slots_[slot_of(state)];
  if (find_from(slot.first, state) >= 0) return -1;

  for (int* link = &slot.first; caching_ == Caching::covered && *link >= protected_;) {
    Entry& entry = entries_[*link];
    entry.is_covered = state.covers(PackedState(entry.words));
    if (entry.is_covered)
      *link = entry.next_with_key;
    else
      link = &entry.next_with_key;
  }
  const std::span<const std::uint64_t> words = state.words();
  auto* copy = storage_.Allocate<std::uint64_t>(words.size());
  std::ranges::copy(words, copy);
  entries_.push_back({copy, slot.first, false});
  slot = {std::uint32_t(state.hash()), int(entries_.size()) - 1};
  return slot.first;
}

void StateTable::grow() {
  std::vector<Slot> larger(2 * slots_.size());
  for (const Slot slot : slots_) {
    if (slot.first < 0) continue;
    std::size_t at = slot.hash & (larger.size() - 1);
    while (larger[at].first >= 0) at = (at + 1) & (larger.size() - 1);
    larger[at] = slot;
  }
  slots_ = std::move(larger);
}

void StateTable::clear() {
  storage_.Reset();
  entries_.clear();
  protected_ = 0;
  slots_.assign(64, {});
}

} // namespace handoff::search
