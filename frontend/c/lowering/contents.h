// What is known of the variables at one point of a method.
#pragma once

#include "frontend/c/lowering/value.h"

#include <algorithm>
#include <memory>

namespace handoff::c {

/// The locals that are absent may hold anything. Every jump keeps a copy of this, and few values
/// change from one to the next, so the copies share them.
class Contents {
public:
  using Entry = std::pair<LocalId, std::shared_ptr<const Value>>;

  std::size_t size() const { return entries_.size(); }
  void clear() { entries_.clear(); }
  /// Ascending.
  std::vector<Entry>& entries() { return entries_; }

  /// Null if it is absent.
  const Value* find(LocalId local) const {
    const auto found = std::ranges::lower_bound(entries_, local, {}, &Entry::first);
    return found != entries_.end() && found->first == local ? found->second.get() : nullptr;
  }
  void set(LocalId local, Value value) {
    auto found = std::ranges::lower_bound(entries_, local, {}, &Entry::first);
    if (found == entries_.end() || found->first != local)
      found = entries_.insert(found, {local, nullptr});
    found->second = std::make_shared<const Value>(std::move(value));
  }
  void forget(LocalId first, LocalId last) {
    entries_.erase(std::ranges::lower_bound(entries_, first, {}, &Entry::first),
                   std::ranges::upper_bound(entries_, last, {}, &Entry::first));
  }

private:
  std::vector<Entry> entries_;
};

} // namespace handoff::c
