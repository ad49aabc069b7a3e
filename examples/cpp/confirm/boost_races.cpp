// Boost's queue and stack write plainly to a node that a slower thread may still be reading.
// ThreadSanitizer sees those races if the slower one is held:
//
//   c++ -fsanitize=thread boost_races.cpp && ./a.out
//
// Two calls are made one after another and then overlapping. It exits with 0 if only the
// overlapping ones race.
#include <boost/lockfree/detail/atomic.hpp>
#include <boost/lockfree/detail/tagged_ptr.hpp>

#include <cstdio>
#include <cstdlib>
#include <thread>

// All are relaxed, so holding a thread orders nothing.
static std::atomic<bool> has_stopped, may_go_on;
static std::atomic<int> races;
static thread_local int steps_left;

static void await(std::atomic<bool>& flag) {
  while (!flag.exchange(false, std::memory_order_relaxed)) std::this_thread::yield();
}

static int step() {
  if (--steps_left == 0) {
    has_stopped.store(true, std::memory_order_relaxed);
    await(may_go_on);
  }
  return 0;
}

// The steps are the free list's uses of a pointer, and the queue's loads.
#define get_ptr() get_ptr() + step()
#include <boost/lockfree/detail/freelist.hpp>
#undef get_ptr
#include <boost/lockfree/stack.hpp>
#define memory_order_acquire (step(), std::memory_order_acquire)
#include <boost/lockfree/queue.hpp>

extern "C" void __tsan_on_report(const void*) { races.fetch_add(1, std::memory_order_relaxed); }

/// A second thread makes the call up to just before that step, or with 0 to its end.
template <class Call>
static bool has_race(int held_at, Call call) {
  const int before = races.load(std::memory_order_relaxed);
  std::thread slow([&] {
    steps_left = held_at;
    call();
  });
  held_at > 0 ? await(has_stopped) : slow.join();
  call();
  may_go_on.store(held_at > 0, std::memory_order_relaxed);
  if (held_at > 0) slow.join();
  return races.load(std::memory_order_relaxed) > before;
}

/// At step 3, a pop has the head and the tail, and is about to load the link.
static bool pops_race(bool hold) {
  boost::lockfree::queue<long> queue(1);
  queue.push(1);
  return has_race(hold ? 3 : 0, [&] { queue.consume_one([](long) {}); });
}

/// At step 1, a push has the first free node, and is about to read its link.
static bool pushes_race(bool hold) {
  boost::lockfree::stack<long> stack(1);
  return has_race(hold ? 1 : 0, [&] { stack.push(1); });
}

static bool confirm(bool (*goes_wrong)(bool), const char* fault) {
  const bool is_confirmed = !goes_wrong(false) && goes_wrong(true);
  std::printf("%s: %s\n", is_confirmed ? "confirmed" : "not confirmed", fault);
  return is_confirmed;
}

int main() {
  const bool of_queue = confirm(pops_race, "two pops of the queue race");
  const bool of_stack = confirm(pushes_race, "two pushes of the stack race");
  std::fflush(stdout);
  std::_Exit(of_queue && of_stack ? 0 : 1);
}
