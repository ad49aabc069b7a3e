// A pop of Boost's queue gives its node to the free list with a plain write to the link, which a
// slower pop may be loading. ThreadSanitizer sees that race only if the slower one is held:
//
//   c++ -fsanitize=thread boost_race.cpp && ./a.out
//
// The same calls are made one after another and then overlapping. It exits with 0 if only the
// second run has a race.
#include <boost/lockfree/detail/atomic.hpp>
#include <boost/lockfree/detail/freelist.hpp>

#include <cstdio>
#include <cstdlib>
#include <thread>

// All are relaxed, so holding a thread orders nothing.
static std::atomic<bool> has_stopped, may_go_on;
static std::atomic<int> races;
static thread_local int loads_left;

static void await(const std::atomic<bool>& flag) {
  while (!flag.load(std::memory_order_relaxed)) std::this_thread::yield();
}

static std::memory_order before_load() {
  if (--loads_left == 0) {
    has_stopped.store(true, std::memory_order_relaxed);
    await(may_go_on);
  }
  return std::memory_order_acquire;
}

#define memory_order_acquire before_load()
#include <boost/lockfree/queue.hpp>

extern "C" void __tsan_on_report(const void*) { races.fetch_add(1, std::memory_order_relaxed); }

static bool has_race(bool hold) {
  boost::lockfree::queue<long> queue(1);
  queue.push(1);
  std::thread slow([&] {
    loads_left = hold ? 3 : 0; // It has the head and the tail, and is about to load the link.
    long value;
    queue.pop(value);
  });
  hold ? await(has_stopped) : slow.join();
  long value;
  queue.pop(value);
  may_go_on.store(hold, std::memory_order_relaxed);
  if (hold) slow.join();
  return races > 0;
}

int main() {
  const bool is_confirmed = !has_race(false) && has_race(true);
  std::printf("%s: two pops race on a link\n", is_confirmed ? "confirmed" : "not confirmed");
  std::fflush(stdout);
  std::_Exit(is_confirmed ? 0 : 1);
}
