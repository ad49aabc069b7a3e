// Stores each distinct node once, so that terms compare by identity.
#pragma once

#include "encoding/term.h"

#include <array>
#include <memory_resource>
#include <mutex>
#include <vector>

namespace handoff {

class NodeTable {
public:
  /// The stored node equal to `node`, whose hash is filled in here.
  Term intern(Node node);
  std::uint64_t lookups();
  void clear();

private:
  /// It repeats the hash, so that a search reads no node but the one that it finds.
  struct Slot {
    std::uint64_t hash = 0;
    const Node* node = nullptr;
  };
  /// A table with open addressing. There are several, so that threads seldom wait for each other.
  struct Part {
    Slot& slot_for(const Node& node);
    void grow();

    std::mutex mutex;
    std::pmr::monotonic_buffer_resource storage;
    std::vector<Slot> slots;
    std::size_t nodes = 0;
    std::uint64_t lookups = 0;
  };

  std::array<Part, 16> parts_;
};

} // namespace handoff
