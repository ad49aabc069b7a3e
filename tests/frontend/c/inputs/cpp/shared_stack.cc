// A Treiber stack on std::atomic<std::shared_ptr>, whose pointer also holds a lock.
#include <atomic>
#include <cassert>
#include <memory>

struct Node { long value; std::shared_ptr<Node> next; };
static std::atomic<std::shared_ptr<Node>> top;

void push() {
  auto node = std::make_shared<Node>(Node{7, top.load()});
  while (!top.compare_exchange_weak(node->next, node)) {}
}
void pop() {
  auto node = top.load();
  while (node && !top.compare_exchange_weak(node, node->next)) {}
  assert(!node || node->value == 7);
}
void peek() { if (const Node* node = top.load().get()) assert(node->value == 7); }
