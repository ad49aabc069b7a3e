// The atomic functions on a shared_ptr synchronise only through the pointer that they are given.
#include <atomic>
#include <cassert>
#include <memory>

static std::shared_ptr<int> first, second;
static std::atomic<bool> flag;
static int data;

void publish() {
  data = 1;
  std::atomic_store(&first, std::make_shared<int>(1));
  flag.store(true, std::memory_order_relaxed);
}

void read_same() {
  std::shared_ptr<int> seen = std::atomic_load(&first);
  if (seen && std::atomic_compare_exchange_strong(&first, &seen, {})) assert(data == *seen);
}

void read_other() {
  if (flag.load(std::memory_order_relaxed) && !std::atomic_load(&second)) assert(data == 1);
}
