#include "driver/inference/standard_objects.h"

namespace handoff::inference {

const std::vector<StandardObject>& standard_objects() {
  using Gives = StandardOperation::Gives;
  constexpr Gives nothing = Gives::nothing;
  constexpr Gives succeeds = Gives::success_at_first;
  constexpr Gives fails = Gives::failure_at_first;
  constexpr Gives item = Gives::item;
  static const std::vector<StandardObject> objects{
      {.name = "queue",
       .strict = {"queue", "AtomicQueue"},
       .weak = {"weak_queue", "WeakQueue"},
       .operations = {{"enqueue", 1}, {"dequeue", 0, item}},
       .bounded = "bounded_queue"},
      {.name = "bounded_queue",
       .strict = {"bounded_queue", "BoundedQueue"},
       .weak = {"bounded_queue", "WeakBoundedQueue"},
       .operations = {{"enqueue", 1, succeeds, true}, {"dequeue", 0, item}},
       .limit = "CAPACITY"},
      {.name = "stack",
       .strict = {"stack", "AtomicStack"},
       .weak = {"weak_stack", "WeakStack"},
       .operations = {{"push", 1}, {"pop", 0, item}},
       .bounded = "bounded_stack"},
      {.name = "bounded_stack",
       .strict = {"bounded_stack", "BoundedStack"},
       .weak = {"bounded_stack", "WeakBoundedStack"},
       .operations = {{"push", 1, succeeds, true}, {"pop", 0, item}},
       .limit = "CAPACITY"},
      {.name = "deque",
       .strict = {"deque", "AtomicDeque"},
       .weak = {"deque", "WeakDeque"},
       .operations =
           {{"push_back", 1}, {"pop_back", 0, item}, {"pop_front", 0, item}, {"push_front", 1}}},
      {.name = "set",
       .strict = {"set", "AtomicSet"},
       .operations = {{"add", 1, succeeds}, {"remove", 1, fails}, {"contains", 1, fails}}},
      {.name = "map",
       .strict = {"map", "AtomicMap"},
       .weak = {"map", "WeakMap"},
       .operations = {{"put", 2}, {"insert", 2, succeeds}, {"get", 1, item}, {"remove", 1, fails}}},
      {.name = "pool",
       .strict = {"pool", "AtomicPool"},
       .weak = {"pool", "WeakPool"},
       .operations = {{"free", 1}, {"alloc", 0, item}},
       .is_pool = true},
      {.name = "counter",
       .strict = {"counter", "AtomicCounter"},
       .weak = {"counter", "WeakCounter"},
       .operations = {{"increment", 0, Gives::number}, {"read", 0, Gives::number}},
       .least_operations = 1,
       .start = "FIRST_COUNT"},
      {.name = "register",
       .strict = {"register", "AtomicRegister"},
       .weak = {"weak_register", "WeakRegister"},
       .operations = {{"read", 0, Gives::number}, {"write", 1}, {"cas", 2, Gives::truth}},
       .start = "NIL"},
      {.name = "semaphore",
       .strict = {"semaphore", "AtomicSemaphore"},
       .weak = {"semaphore", "WeakSemaphore"},
       .operations = {{"post"}, {"wait", 0, nothing, true}, {"try_wait", 0, succeeds, true}},
       .limit = "PERMITS"},
      {.name = "lock",
       .strict = {"lock", "AtomicLock"},
       .weak = {"lock", "WeakLock"},
       .operations = {{"lock", 0, nothing, false, "NotHolding", "Holding"},
                      {"unlock", 0, nothing, false, "Holding", "NotHolding"},
                      {"try_lock", 0, succeeds, false, "NotHolding", "Holding"}},
       .initially = "Unlocked"},
      {.name = "rw_lock",
       .strict = {"rw_lock", "AtomicRwLock"},
       .weak = {"rw_lock", "WeakRwLock"},
       .operations = {{"write_lock", 0, nothing, false, "Idle", "Writing"},
                      {"write_unlock", 0, nothing, false, "Writing", "Idle"},
                      {"read_lock", 0, nothing, false, "Idle", "Reading"},
                      {"read_unlock", 0, nothing, false, "Reading", "Idle"},
                      {"try_write_lock", 0, succeeds, false, "Idle", "Writing"},
                      {"try_read_lock", 0, succeeds, false, "Idle", "Reading"}},
       .least_operations = 4,
       .initially = "RwUnlocked"},
  };
  return objects;
}

} // namespace handoff::inference
