// Stores each distinct node once, so that terms compare by identity.
#pragma once

#include "encoding/term.h"

#include <array>
#include <memory_resource>
#include <mutex>
#include <unordered_set>

namespace handoff {

class NodeTable {
public:
  /// The stored node equal to `node`, whose hash is filled in here.
  Term intern(Node node);

private:
  struct ByContent {
    std::size_t operator()(const Node* node) const { return node->hash; }
    bool operator()(const Node* left, const Node* right) const;
  };
  /// Several, so that threads seldom wait for each other.
  struct Part {
    std::mutex mutex;
    std::pmr::monotonic_buffer_resource storage;
    std::unordered_set<const Node*, ByContent, ByContent> nodes;
  };

  std::array<Part, 16> parts_;
};

} // namespace handoff
