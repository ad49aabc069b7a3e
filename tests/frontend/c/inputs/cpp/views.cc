// Pointers that are stored as one type and loaded as another, or through a pointer that is taken apart.
#include <atomic>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>

static long target;
struct Pair { long key; long* to; };
struct Other { long* to; long* also; };
static void* varying(int n) { return operator new(16 * ((n & 7) + 1)); }

void member_by_offset(int n) {
  static long own;
  void* raw = varying(n);
  static_cast<Pair*>(raw)->to = &own;
  long** at = reinterpret_cast<long**>(static_cast<char*>(raw) + 8);
  **at = 1;
  assert(own == 0);
}
void unrelated_classes(int n) {
  static long own;
  void* raw = varying(n);
  static_cast<Pair*>(raw)->to = &own;
  *static_cast<Other*>(raw)->also = 1;
  assert(own == 0);
}
void copied_out(int n) {
  static long own;
  void* raw = varying(n);
  static_cast<Pair*>(raw)->to = &own;
  Other* from = static_cast<Other*>(raw);
  Other copy = *from;
  *copy.also = 1;
  assert(own == 0);
}
void exchanged(int n) {
  static long own;
  void* raw = varying(n);
  Pair* pair = static_cast<Pair*>(raw);
  __atomic_store_n(&pair->to, &own, __ATOMIC_RELEASE);
  *__atomic_exchange_n(&static_cast<Other*>(raw)->also, nullptr, __ATOMIC_ACQUIRE) = 1;
  assert(own == 0);
}
void one_after_the_other(int n) {
  static long first, second;
  void* raw = varying(n);
  *(new (raw) Pair{0, &first})->to = 1;
  *(new (raw) Other{nullptr, &second})->also = 2;
  assert(first == 1 && second == 2);
  operator delete(raw);
}
void side_by_side(int n) {
  static long first, second;
  const int count = (n & 7) + 1;
  Pair* pairs = static_cast<Pair*>(std::calloc(count, 32));
  Other* others = reinterpret_cast<Other*>(pairs + count);
  pairs[count - 1].to = &first;
  others[0].also = &second;
  *pairs[count - 1].to = 1;
  *others[0].also = 2;
  assert(first == 1 && second == 2 && others[0].to == nullptr);
  std::free(pairs);
}
void after_free(int n) {
  static long first, second;
  void* raw = varying(n);
    Other* other = new (raw) Other{nullptr, &second};
  if (n > 7) static_cast<Pair*>(raw)->to = &first;
  operator delete(raw);
  *other->also = 1;
}
/// A global has no room for stamps, so here the views see each other.
void also_in_global(int n) {
  static long own, spare;
  static Other global{nullptr, &spare};
  void* raw = varying(n);
  static_cast<Pair*>(raw)->to = &own;
  Other* other = static_cast<Other*>(raw);
  *(n > 7 ? &global : other)->also = 1;
  assert(own == 0);
}

struct Stone { long weight = 0; long age = 0; };
struct Link { long* to; };
void either_class(int i) {
    void *stone = new Stone, *link = new Link{nullptr};
  (i ? static_cast<Link*>(stone) : static_cast<Link*>(link))->to = &target;
  if (i) *reinterpret_cast<long*>(static_cast<Stone*>(stone)->weight) = 1;
  assert(target == 0);
}

static std::atomic<void*> shared;
static long seen;
void publish(int n) { void* raw = varying(n); static_cast<Pair*>(raw)->to = &seen; shared = raw; }
void consume() { if (void* raw = shared) { *static_cast<Other*>(raw)->also = 1; assert(seen == 0); } }

template <class T> static T* moved_by(void* p, int bytes) {
  return reinterpret_cast<T*>((reinterpret_cast<std::uintptr_t>(p) << 4 | (bytes & 8) << 4) >> 4);
}
void lands_on_pointer(int bytes) {
  static long own, spare;
  Other* other = new Other{&spare, &spare};
  *moved_by<long*>(other, bytes) = &own;
  *other->also = 1;
  assert(own == 0);
}
void reads_other_pointer(int bytes) {
  static long own, spare;
  **moved_by<long*>(new Other{&spare, &own}, bytes) = 1;
  assert(own == 0);
}
struct Mixed { long wide; int low, high; };
void lands_on_halves(int bytes) {
  Mixed* mixed = new Mixed{};
  *moved_by<long>(mixed, bytes) = -1;
  assert(mixed->high == 0);
}
void lands_on_unused(int bytes) { *moved_by<long>(new Mixed, bytes) = -1; }
struct Halves { int low, high; };
void lands_between(int bytes) {
  struct Around { int tag; Halves halves; int end; }* around = new Around{};
  *reinterpret_cast<Halves*>((reinterpret_cast<std::uintptr_t>(around) << 4 | (bytes & 4) << 4) >> 4) = {0, 1};
  assert(around->halves.high == 0);
}

void overlaps(int n) {
  void* raw = operator new(32 + 16 * (n & 7));
  Pair* pair = new (raw) Pair{};
  Stone* stone = new (static_cast<char*>(raw) + 8) Stone;
  std::memcpy(static_cast<void*>(stone), pair, 16);
}

static std::atomic<Pair*> last_pair;
void share_pairs(int n) {
  static long own;
  const int count = (n & 3) + 1;
  Pair* pairs = static_cast<Pair*>(std::calloc(count, 32));
  Other* others = reinterpret_cast<Other*>(pairs + count);
  others->also = &own;
  assert(*others->also == 0);
  last_pair.store(pairs + count - 1, std::memory_order_release);
}
void read_pair() { if (Pair* pair = last_pair.load(std::memory_order_acquire)) assert(pair->to == nullptr); }
void fail_to_swap() {
  if (Pair* pair = last_pair.load(std::memory_order_acquire)) __sync_bool_compare_and_swap(&pair->to, &target, &target);
}
