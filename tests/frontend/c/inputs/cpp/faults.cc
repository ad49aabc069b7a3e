// Each fault has a twin that is right.
#include <array>
#include <cassert>
#include <cstdlib>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <vector>

struct Plain { long a; };
struct Wide : Plain { long b; };
struct Counted { long a; ~Counted() { a = 0; } };
struct alignas(64) Aligned { long a; };
struct Shape { virtual ~Shape() = default; virtual long sides() = 0; Shape() {} Shape(int) { ask(); } void ask() { sides(); } };
struct Square : Shape { long side = 1; using Shape::Shape; long sides() override { return 4; } };

void matched(int i) {
  delete new Plain;
  delete[] new Counted[2];
  delete[] new long[(i & 3) + 1];
  delete new Aligned;
  delete new (std::nothrow) Plain;
  delete static_cast<Shape*>(new Square);
  delete static_cast<Plain*>(nullptr);
  std::free(std::malloc(8));
}
void new_free() { std::free(new Plain); }
void malloc_delete() { delete static_cast<Plain*>(std::malloc(sizeof(Plain))); }
void array_delete() { long* p = new long[1]; delete p; }
void object_array_delete() { Plain* p = new Plain; delete[] p; }
void cookie_delete() { Counted* p = new Counted[2]; delete p; }
void aligned_delete() { operator delete(new Aligned); }
void base_delete() { Plain* p = new Wide; delete p; }
void either_delete(int i) { delete (i ? new long : static_cast<long*>(std::malloc(8))); }
void either_matched(int i) { long* p = i ? new long : static_cast<long*>(std::malloc(8)); i ? delete p : std::free(p); }
void allocator_size() { std::allocator<long> a; a.deallocate(a.allocate(2), 3); }
void delete_twice() { Plain* p = new Plain; delete p; delete p; }
void placement() { alignas(Wide) char room[sizeof(Wide)]; assert((new (room) Wide{{1}, 2})->b == 2); }
void placement_too_large() { void* room = operator new(sizeof(Plain)); new (room) Wide{{1}, 2}; }

void throws(int i) { if (i == 7) throw std::runtime_error("seven"); }
void could_throw(int i) { try { auto p = std::make_unique<Plain>(); throws(i & 3); } catch (...) { std::abort(); } }
void out_of_range(int i) { std::array<long, 2> a{}; a.at(i & 2); }
void empty_function() { std::function<void()> f; f(); }
void pure_call() { Square square(1); }
void empty_optional(int i) { std::optional<long> o; if (i) o = 1; long v = *o; (void)v; }
void popped(int i) { std::vector<long> v{1, 2}; v.pop_back(); v[i & 1] = 0; }

static std::vector<long> shared;
long invalidated() { shared.push_back(1); long& first = shared[0]; shared.push_back(2); return first; }
void grows(long v) { shared.push_back(v); assert(shared.back() == v); }
long after_reset() { auto p = std::make_unique<Plain>(); Plain* raw = p.get(); p.reset(); return raw->a; }
long last_owner(int i) { auto p = std::make_shared<Plain>(); auto q = i ? p : nullptr; Plain* raw = p.get(); p.reset(); return raw->a; }

struct Bump { long& n; ~Bump() { ++n; } };
void destructor_uses_neighbour(int i) {
  for (int trip = 0; trip < 2; ++trip) { long n = 0; Bump bump{n}; if (i) continue; ++n; }
}
long condition_variable(long v) { if (const long w = v + 1) { assert(w == v + 1); return w; } return 0; }
long out_of_scope() { const long* p; { long n = 0; Bump bump{n}; p = &n; } return *p; }
long dangling_capture() { return [] { long n = 1; return [&n] { return n; }; }()(); }

long varying(unsigned char n) { if (n > 15) return 0; long* p = new long[n + 1](); long v = p[n]; delete[] p; return v; }
long past_varying(unsigned char n) { if (n > 15) return 0; long* p = new long[n + 1](); return p[n + (n == 7)]; }
void too_large(unsigned short n) { if (n >= 200) delete[] new long[n]; }

struct Link { std::unique_ptr<Link> next; };
static void chain(int length) {
  std::unique_ptr<Link> head;
  for (int i = 0; i < length; ++i) head.reset(new Link{std::move(head)});
}
void short_chain() { chain(2); }
void long_chain() { chain(6); }

static void* aligned_block(int alignment) { return alignment == 32 ? operator new(64, std::align_val_t(32)) : operator new(64, std::align_val_t(64)); }
void other_alignment() { operator delete(new Aligned, std::align_val_t(32)); }
void other_alignment_sized() { operator delete[](new Aligned[1], 64, std::align_val_t(128)); }
void either_alignment(int i) { operator delete(aligned_block(i), std::align_val_t(32)); }
void same_alignment(int i) { operator delete(aligned_block(i), std::align_val_t(i == 32 ? 32 : 64)); }
static void* volatile kept;
void tiny_is_not_null(unsigned char n) { char* p = new char[n]; kept = p; if (n > 7) *reinterpret_cast<long*>(p) = 0; assert(kept); }
