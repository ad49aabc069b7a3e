#include <boost/lockfree/queue.hpp>

static boost::lockfree::queue<long> queue(1);

bool enqueue(long v) { return queue.push(v); }

long dequeue() {
  long v;
  return queue.pop(v) ? v : 0;
}
