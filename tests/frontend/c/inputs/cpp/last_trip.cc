#include <atomic>
#include <cassert>

struct Node {
  long value;
};
static std::atomic<Node*> top;

static Node* publish_and_make(Node* node) {
  top = node;
  return new Node{0};
}

static Node* finish(Node* published, Node* fresh) {
  if (published != nullptr) {
    published->value = 1;
    published->value = 2;
  }
  return fresh;
}

void writer() {
  Node* node = nullptr;
  for (int trip = 0; trip < 2; ++trip) node = finish(node, publish_and_make(node));
}

void reader() {
  if (const Node* node = top) {
    const long first = node->value;
    assert(first == node->value);
  }
}
