#include <xenium/vyukov_bounded_queue.hpp>

static xenium::vyukov_bounded_queue<long> queue(2);

bool enqueue(long v) { return queue.try_push_weak(v); }

long dequeue() {
  long v;
  return queue.try_pop_weak(v) ? v : 0;
}
