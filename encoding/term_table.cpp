#include "encoding/term_table.h"

#include <algorithm>
#include <memory>

namespace handoff {

bool NodeTable::ByContent::operator()(const Node* left, const Node* right) const {
  return left->kind == right->kind && left->sort == right->sort && left->op == right->op &&
         left->value == right->value && left->denominator == right->denominator &&
         std::ranges::equal(left->operands, right->operands);
}

Term NodeTable::intern(Node node) {
  node.hash = mix_hash(unsigned(node.kind) << 16 | unsigned(node.sort) << 8 | unsigned(node.op),
                       mix_hash(node.denominator << 32, node.value));
  for (const Term operand : node.operands) node.hash = mix_hash(node.hash, operand.hash());

  Part& part = parts_[node.hash >> 60];
  const std::lock_guard lock(part.mutex);
  if (const auto found = part.nodes.find(&node); found != part.nodes.end()) return Term(*found);

  std::pmr::polymorphic_allocator<> allocator(&part.storage);
  if (!node.operands.empty()) {
    Term* operands = allocator.allocate_object<Term>(node.operands.size());
    std::uninitialized_copy(node.operands.begin(), node.operands.end(), operands);
    node.operands = {operands, node.operands.size()};
  }
  return Term(*part.nodes.insert(allocator.new_object<Node>(node)).first);
}

} // namespace handoff
