#include <atomic>
#include <cassert>
#include <chrono>
#include <condition_variable>
#include <iostream>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <thread>

static long inside;
static void alone() { assert(++inside == 1); --inside; }

static std::mutex mutex;
void guarded() { std::lock_guard guard(mutex); alone(); }
void temporary_guard() { std::unique_lock{mutex}; alone(); }
void relocks() { std::scoped_lock first(mutex); std::unique_lock second(mutex); }
static std::recursive_mutex recursive;
void recursively() { std::lock_guard first(recursive), second(recursive); alone(); }
static std::timed_mutex timed;
void in_time() { if (std::unique_lock guard{timed, std::chrono::seconds(1)}) alone(); }
static std::shared_mutex readers;
void exclusive() { std::unique_lock guard(readers); alone(); }
void reading() { std::shared_lock guard(readers); assert(inside == 0); }
void shared() { std::shared_lock guard(readers); alone(); }

static std::condition_variable changed;
static bool is_ready;
void announce() { { std::lock_guard guard(mutex); is_ready = true; } changed.notify_all(); }
void awaits() { std::unique_lock lock(mutex); changed.wait(lock, [] { return is_ready; }); assert(is_ready); }
void awaits_once() { std::unique_lock lock(mutex); if (!is_ready) changed.wait(lock); assert(is_ready); }
void awaits_a_while() {
  std::unique_lock lock(mutex);
  assert(changed.wait_for(lock, std::chrono::seconds(1), [] { return is_ready; }) == is_ready);
}

static std::atomic_flag flag;
static long data;
template <std::memory_order order> static void spin() {
  while (flag.test_and_set(std::memory_order_acquire)) std::this_thread::yield();
  ++data;
  flag.clear(order);
}
void releases() { spin<std::memory_order_release>(); }
void relaxes() { spin<std::memory_order_relaxed>(); }
void by_reference() { std::atomic_ref(data).fetch_add(1, std::memory_order_relaxed); }

static std::atomic<int> turn;
static std::atomic<long> wide_turn;
template <class Atomic> static void take_turn(Atomic& lock, bool wakes) {
  while (lock.exchange(1) == 1) lock.wait(1);
  alone();
  lock = 0;
  if (wakes) lock.notify_one();
}
void wakes() { take_turn(turn, true); }
void never_wakes_wide() { take_turn(wide_turn, false); }

static int constructed;
struct Once { int number = ++constructed; };
void static_local() { static Once once; assert(once.number == 1); }
void calls_once() { static std::once_flag once; std::call_once(once, [] { ++constructed; }); assert(constructed == 1); }
static std::atomic<int> threads;
struct Own { int number = ++threads; std::thread::id owner = std::this_thread::get_id(); };
static thread_local Own own;
void own_copy() { assert(own.owner == std::this_thread::get_id() && own.number <= 2); }
void one_copy() { assert(own.number == 1); }
static thread_local long lent;
static std::atomic<long*> borrowed;
void lends() { borrowed = &lent; lent = 1; lent = 0; }
void borrows() { if (long* other = borrowed) assert(*other == 0); }

static const auto owner = std::make_shared<long>(1);
static std::shared_ptr<long> current = std::make_shared<long>(1);
void copies() { const auto copy = owner; assert(*copy == 1); std::cout << *copy << std::endl; }
void replaces() { const auto copy = current; current = std::make_shared<long>(*copy); }

struct Node { long first, second; };
static std::atomic<Node*> latest;
void fills_before() { Node* node = new Node; node->first = node->second = 1; latest = node; }
void fills_after() { Node* node = new Node{0, 0}; latest = node; node->first = 1; node->first = 0; }
void reads_node() { if (Node* node = latest) assert(node->first == node->second); }

static long order;
static const long first = ++order, second = ++order;
void init() { assert(first == 1 && second == 2); ++order; }
void started() { assert(order == 3); }
