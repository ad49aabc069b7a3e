#include <concurrentqueue/concurrentqueue.h>

// With the default sizes, the loops that set up a producer run 32 times, which is beyond `unroll`.
struct Small : moodycamel::ConcurrentQueueDefaultTraits {
  static const size_t BLOCK_SIZE = 2;
  static const size_t IMPLICIT_INITIAL_INDEX_SIZE = 2;
  static const size_t INITIAL_IMPLICIT_PRODUCER_HASH_SIZE = 8;
};

static moodycamel::ConcurrentQueue<long, Small> queue(2);

bool enqueue(long v) { return queue.enqueue(v); }

long dequeue() {
  long v;
  return queue.try_dequeue(v) ? v : 0;
}
