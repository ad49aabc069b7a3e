// A stack of the caller's objects behind a std::mutex.
#include <mutex>

namespace app {
struct Task {
  Task* below;
  int priority;
};
} // namespace app

namespace {
std::mutex mutex;
app::Task* top;
} // namespace

void schedule(app::Task& task) {
  const std::lock_guard<std::mutex> guard(mutex);
  task.below = top;
  top = &task;
}

app::Task* next() {
#ifndef UNLOCKED
  const std::lock_guard<std::mutex> guard(mutex);
#endif
  app::Task* task = top;
  if (task != nullptr) top = task->below;
  return task;
}
