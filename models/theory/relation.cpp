#include "models/theory/relation.h"

#include <algorithm>

namespace handoff {

void Relation::reserve(int size) {
  if (size <= size_) return;
  Relation larger(std::max(size, 2 * size_));
  for (int to = 0; to < size_; ++to) std::copy_n(row(to), stride_, larger.row(to));
  *this = std::move(larger);
}

void Relation::clear(int to) { std::fill_n(row(to), stride_, 0); }

Relation& Relation::operator|=(const Relation& other) {
  for (std::size_t word = 0; word < bits_.size(); ++word) bits_[word] |= other.bits_[word];
  return *this;
}

Relation Relation::then(const Relation& next) const {
  Relation both(size_);
  for (int to = 0; to < size_; ++to)
    next.for_each_before(to, [&](int via) { both.inherit(to, *this, via); });
  return both;
}

Relation Relation::contracted(std::span<const int> node) const {
  Relation smaller(size_);
  for (int to = 0; to < size_; ++to)
    for_each_before(to, [&](int from) {
      if (node[from] != node[to]) smaller.add(node[from], node[to]);
    });
  return smaller;
}

// A depth-first search, in which a whole row is tested against the finished elements at once.
std::optional<std::vector<int>> Relation::topological_order() const {
  std::vector<std::uint64_t> finished(stride_);
  const auto unfinished_before = [&](int to) {
    for (std::size_t word = 0; word < stride_; ++word)
      if (const std::uint64_t rest = row(to)[word] & ~finished[word]; rest != 0)
        return int(word * 64) + std::countr_zero(rest);
    return -1;
  };
  std::vector<int> order;
  order.reserve(size_);
  std::vector<bool> is_entered(size_);
  std::vector<int> path;
  for (int root = 0; root < size_; ++root) {
    if (is_entered[root]) continue;
    path.push_back(root);
    while (!path.empty()) {
      const int last = path.back();
      is_entered[last] = true;
      if (const int before = unfinished_before(last); before >= 0) {
        if (is_entered[before]) return std::nullopt;
        path.push_back(before);
        continue;
      }
      finished[last / 64] |= std::uint64_t{1} << (last % 64);
      order.push_back(last);
      path.pop_back();
    }
  }
  return order;
}

} // namespace handoff
