// Binary relations on the events of an execution, as bit matrices.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace handoff {

class Relation {
public:
  /// The empty relation on the numbers below `size`.
  explicit Relation(int size = 0)
      : size_(size), stride_((std::size_t(size) + 63) / 64), bits_(size * stride_) {}

  int size() const { return size_; }
  /// Makes room for at least this many elements, and keeps the pairs.
  void reserve(int size);

  bool has(int from, int to) const { return (row(to)[from / 64] >> (from % 64) & 1) != 0; }
  void add(int from, int to) { row(to)[from / 64] |= std::uint64_t{1} << (from % 64); }
  /// Relates to `to` all that `other`, which has the same size, relates to `via`.
  void inherit(int to, const Relation& other, int via) {
    for (std::size_t word = 0; word < stride_; ++word) row(to)[word] |= other.row(via)[word];
  }
  /// Removes the pairs that end in `to`.
  void clear(int to);

  template <class Visit>
  void for_each_before(int to, const Visit& visit) const {
    for (std::size_t word = 0; word < stride_; ++word)
      for (std::uint64_t rest = row(to)[word]; rest != 0; rest &= rest - 1)
        visit(int(word * 64) + std::countr_zero(rest));
  }

  Relation& operator|=(const Relation& other);
  /// This relation followed by `next`.
  Relation then(const Relation& next) const;
  /// Puts `node[e]` in the place of each element e, and drops the pairs within one node.
  Relation contracted(std::span<const int> node) const;
  /// All elements, each after those that are related to it; nothing if there is a cycle.
  std::optional<std::vector<int>> topological_order() const;
  bool is_acyclic() const { return topological_order().has_value(); }

private:
  std::uint64_t* row(int to) { return &bits_[to * stride_]; }
  const std::uint64_t* row(int to) const { return &bits_[to * stride_]; }

  int size_;
  std::size_t stride_;
  std::vector<std::uint64_t> bits_; ///< A row for each element, of those that come before it.
};

} // namespace handoff
