#include "encoding/term_table.h"

#include <algorithm>
#include <memory>

namespace handoff {
namespace {

bool have_same_content(const Node& left, const Node& right) {
  return left.kind == right.kind && left.sort == right.sort && left.op == right.op &&
         left.value == right.value && left.denominator == right.denominator &&
         std::ranges::equal(left.operands, right.operands);
}

} // namespace

NodeTable::Slot& NodeTable::Part::slot_for(const Node& node) {
  for (std::size_t at = node.hash;; ++at) {
    Slot& slot = slots[at & (slots.size() - 1)];
    if (slot.node == nullptr || (slot.hash == node.hash && have_same_content(*slot.node, node)))
      return slot;
  }
}

void NodeTable::Part::grow() {
  constexpr std::size_t fewest_slots = 64;
  std::vector<Slot> larger(std::max(fewest_slots, 2 * slots.size()));
  for (const Slot& slot : slots) {
    if (slot.node == nullptr) continue;
    std::size_t at = slot.hash;
    while (larger[at & (larger.size() - 1)].node != nullptr) ++at;
    larger[at & (larger.size() - 1)] = slot;
  }
  slots = std::move(larger);
}

Term NodeTable::intern(Node node) {
  node.hash = mix_hash(unsigned(node.kind) << 16 | unsigned(node.sort) << 8 | unsigned(node.op),
                       mix_hash(node.denominator << 32, node.value));
  for (const Term operand : node.operands) node.hash = mix_hash(node.hash, operand.hash());

  Part& part = parts_[node.hash >> 60];
  const std::lock_guard lock(part.mutex);
  ++part.lookups;
  if (2 * part.nodes >= part.slots.size()) part.grow();
  Slot& slot = part.slot_for(node);
  if (slot.node != nullptr) return Term(slot.node);

  std::pmr::polymorphic_allocator<> allocator(&part.storage);
  if (!node.operands.empty()) {
    Term* operands = allocator.allocate_object<Term>(node.operands.size());
    std::uninitialized_copy(node.operands.begin(), node.operands.end(), operands);
    node.operands = {operands, node.operands.size()};
  }
  slot = {node.hash, allocator.new_object<Node>(node)};
  ++part.nodes;
  return Term(slot.node);
}

std::uint64_t NodeTable::lookups() {
  std::uint64_t total = 0;
  for (Part& part : parts_) {
    const std::lock_guard lock(part.mutex);
    total += part.lookups;
  }
  return total;
}

void NodeTable::clear() {
  for (Part& part : parts_) {
    const std::lock_guard lock(part.mutex);
    std::ranges::fill(part.slots, Slot{});
    part.nodes = 0;
    part.storage.release();
  }
}

} // namespace handoff
