// Faults that the analysis would hide if it trusted its suppositions too far.
#include <atomic>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <new>

static long* rounded(void* p) { return reinterpret_cast<long*>((reinterpret_cast<std::uintptr_t>(p) + 63) & -64); }
void has_slack() { char* block = new char[64 + 48]; rounded(block)[7] = 1; delete[] block; }
void lacks_slack() { char* block = new char[64 + 32]; rounded(block)[7] = 1; delete[] block; }
static char room[64];
void global_lacks_slack() { rounded(room)[7] = 1; }
void tag_needs_alignment() { long* p = new long(1); assert(*reinterpret_cast<long*>((reinterpret_cast<std::uintptr_t>(p) | 1) & -64) == 1); }

struct Ring { long size = 2; long slots[2]; long* first = slots; bool is_intact = true; };
static Ring ring;
void in_array(long i) { if (i + 1 == 2) ring.first[i] = 5; assert(ring.size == 2); }
void before_array(long i) { if (i + 1 == 0) ring.first[i] = 5; assert(ring.size == 2); }
void far_outside(long i) { if (i + 1 == 1000) ring.first[i] = 5; }

struct Header { long count; long* first; long* second; };
static Header* table;
static void make_table(long count, long gap) {
  table = new (std::malloc(sizeof(Header) + 16 * count)) Header{count};
  table->first = reinterpret_cast<long*>(table + 1);
  table->second = table->first + gap;
}
static void fill_table(long count) {
  table->first[count - 1] = 1;
  table->second[0] = 2;
  assert(table->first[count - 1] == 1);
  table->second[count - 1] = 3;
}
void arrays_apart(unsigned n) { if (n - 1 < 9) { make_table(n, n); fill_table(n); } }
void arrays_overlap(unsigned n) { if (n - 1 < 9) { make_table(n, n - 1); fill_table(n); } }
void arrays_too_long(unsigned n) { if (n - 1 < 9) { make_table(n, n + 1); fill_table(n); } }

struct Apple { long seeds = 1; };
struct Stone { long weight = 0; long age = 0; };
static std::atomic<void*> either;
void confused(int i) {
  Apple* apple = new Apple;
  either = i ? static_cast<void*>(apple) : new Stone;
  static_cast<Stone*>(either.load())->weight = 7;
  assert(apple->seeds == 1);
}

struct Node { long value; };
static std::atomic<Node*> latest;
static void scribble(Node* node) { if (node) { node->value = 1; node->value = 0; } }
void writes_earlier() {
  Node* earlier = nullptr;
  for (int i = 0; i < 2; ++i) { Node* node = new Node{0}; scribble(earlier); latest = earlier = node; }
}
void reads_latest() { if (Node* node = latest) assert(node->value == 0); }

static std::atomic<std::uintptr_t> word;
template <int bit> static void tags() {
  word = reinterpret_cast<std::uintptr_t>(new Node{3}) | 1UL << bit;
  assert(word >> bit == 1 && reinterpret_cast<Node*>(word & ~(1UL << bit))->value == 3);
}
void tags_above() { tags<63>(); tags<48>(); }
void tags_inside() { tags<40>(); }

struct Slot { std::atomic<long> turn{1}; };
void walks_array() { static Slot slots[12]; long sum = 0; for (Slot& slot : slots) sum += slot.turn; assert(sum != 12); }

static long target;
struct Link { long* to; };
void stored_through_either(int i) {
  void *stone = new Stone, *link = new Link{nullptr};
  new (i ? stone : link) Link{&target};
  if (i) *static_cast<Link*>(stone)->to = 1;
  assert(target == 0);
}

struct Base { long* to; };
struct First : Base { long one; };
struct Second : Base { long two; };
void base_of_either(int n) {
  static long own, spare;
  char* raw = new char[32 + (n & 7) * 16];
  (new (raw) First)->to = &spare;
  Second* second = new (raw + 16) Second;
  second->to = &own;
  second->two = 0;
  Base* base = reinterpret_cast<Base*>(raw + 16);
  *base->to = 1;
  assert(own == 0);
}
