#include <atomic>

namespace intrusive {
struct Hook { std::atomic<Hook*> next; };
template <class T> struct Item : Hook { T value; };
} // namespace intrusive

using Entry = intrusive::Item<long>;
static std::atomic<intrusive::Hook*> top;

void push(Entry& entry) {
  intrusive::Hook* seen = top.load();
  do entry.next = seen;
  while (!top.compare_exchange_weak(seen, &entry));
}
extern "C" Entry* pop_all() { return static_cast<Entry*>(top.exchange(nullptr)); }
namespace hooks {
void clear(intrusive::Hook* hook) { hook->next = nullptr; }
} // namespace hooks
void increment(Entry* entry) { ++entry->value; }
