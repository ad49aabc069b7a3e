// Seeded single-threaded C++. Constructors and destructors write to a log, which is part of the
// result, so their order counts. Expressions have no effects.
#include "cpp_generator.h"

#include "patterns.h"

#include <random>
#include <vector>

namespace handoff {
namespace {

/// In the text of one program, `@` stands for its seed.
class CppWriter {
public:
  explicit CppWriter(unsigned seed) : random_(seed) {}

  std::string write() {
    return fill(R"(namespace n@ {
static unsigned long log;
static void note(long v) { log = log * 31 + v; }
struct Empty {};
struct Tracer {
  $T id;
  Tracer(long v) : id(v) { note(id); }
  Tracer(const Tracer& other) : id(other.id + 1) { note(2); }
  Tracer(Tracer&& other) noexcept : id(other.id) { other.id = 0; note(3); }
  ~Tracer() { note(~id); }
};
struct Base : Empty {
  $T a = $K;
  virtual ~Base() { note(a); }
  virtual long get(long x) const { return a $O x; }
};
struct Side { $T c = $K; $T d = $K; virtual long side() const { return c $O d; } };
template <class T> struct Middle : $B Base { T b = $K; long get(long x) const override { return b $O Base::get(x); } };
struct Leaf final : Side, Middle<$T> {
  std::atomic<$T> count{0};
  Tracer tracer{$K};
  long side() const override { return get(c) $O count.load(); }
};
static Leaf leaf;
static thread_local Tracer own($K);
static std::vector<$T> kept(2, 1);
static std::array<std::atomic<$T>, 6> table;
static long& counter() { static long n = log $O $K; return n; }
template <class F> static long twice(F&& f) { f(); return f(); }
}
long case_@(long a, long b) {
using namespace n@;
note(own.id);
$T x = a; long y = b; long& r = a & 1 ? y : counter();
std::unique_ptr<Base> base(b & 1 ? new Base : new Middle<$T>);
std::optional<$T> maybe;
std::vector<$T> local{1};
$S$S
for (auto each : local) note(each);
for (auto& each : table) note(each);
note(x); note(y); note(r); note(base->get(1)); note(leaf.side()); note(maybe.value_or(3)); note(kept[1]);
return log;
}
)",
                3);
  }

private:
  using Patterns = std::vector<const char*>;

  const char* pick(const Patterns& patterns) { return patterns[random_() % patterns.size()]; }

  std::string fill(std::string_view pattern, int depth) {
    return fill_slots(pattern, [&](char kind) { return slot(kind, depth); });
  }

  std::string slot(char kind, int depth) {
    switch (kind) {
    case 'T': return pick({"int8_t", "uint8_t", "int16_t", "int32_t", "uint32_t", "int64_t"});
    case 'K': return pick({"0", "1", "2", "7", "100", "127"});
    case 'O': return pick({"+", "-", "*", "&", "|", "^"});
    case 'B': return pick({"", "virtual"});
    case 'V':
      return pick({"x", "y", "r", "base->a", "leaf.a", "leaf.b", "leaf.d", "own.id", "kept[1]",
                   "local.back()"});
    case 'E': return expression(depth - 1);
    default: return statement(depth - 1) + "\n" + statement(depth - 1) + "\n";
    }
  }

  std::string expression(int depth) {
    if (depth <= 0) return fill(pick({"long($V)", "long($V)", "a", "b", "$KL"}), 0);
    return fill(
        pick({"($E $O $E)", "long($T($E))", "($E < $E ? $E : $E)", "base->get($E)",
              "static_cast<const Side&>(leaf).side()", "static_cast<Base&>(leaf).get($E)",
              "std::min($E, $E)", "long(std::max<uint32_t>($E, $E))", "long(maybe.value_or($E))",
              "long(table[$E & 3].load(std::memory_order_acquire))", "long(local.size())",
              "([&](auto v) { return v $O $E; }($E))", "std::pair($E, $E).second"}),
        depth);
  }

  std::string statement(int depth) {
    if (depth > 1 && random_() % 3 == 0)
      return fill(pick({"if (const long c = $E & 3) { Tracer t(c); $S } else { $S }",
                        ("for (int i = 0; i < 2; ++i) { Tracer t(i); if ($E & 1) continue; $S if "
                         "($E & 1) break; }"),
                        "{ std::lock_guard<std::mutex> guard(*new std::mutex); $S }",
                        "[&] { Tracer t{$E}; if ($E & 2) return; $S }();"}),
                  depth);
    return fill(
        pick({"$V = $E;", "$V $O= $E;", "leaf.count += $E;", "note(table[$E & 3].exchange($E));",
              ("{ auto seen = table[5].load(); seen += $E & 1; "
               "note(table[5].compare_exchange_strong(seen, $E)); }"),
              "local.push_back($E);", "if (local.size() > 1) local.erase(local.begin());",
              "maybe = $E;", "maybe.reset();", "base = std::make_unique<Middle<$T>>();",
              "base.reset(new Leaf);", "{ Tracer t{$E}, u = t, w = std::move(t); note(t.id); }",
              "{ Tracer* many = new Tracer[2]{$E, $E}; delete[] many; }",
              ("{ alignas(Leaf) char room[sizeof(Leaf)]; Side* s = new (room) Leaf; s->c = $E; "
               "note(s->side()); static_cast<Leaf*>(s)->~Leaf(); }"),
              ("{ auto p = std::make_shared<Tracer>($E); std::weak_ptr<Tracer> w = p; if ($E & 1) "
               "p.reset(); note(w.expired()); }"),
              "{ long s = $E; note(twice([n = s]() mutable { return n $O= 3; })); }",
              ("{ long s = $E; std::function<long(long)> f = [s](long w) { return s $O w; }; "
               "note(f($E)); }"),
              "std::swap(y, counter());"}),
        3);
  }

  std::mt19937 random_;
};

} // namespace

std::string generate_cpp(unsigned first_seed, unsigned count) {
  std::string file;
  for (const char* header : {"algorithm", "array", "atomic", "cstdint", "functional", "memory",
                             "mutex", "optional", "vector"})
    file += std::string("#include <") + header + ">\n";
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed)
    for (const char letter : CppWriter(seed).write())
      file += letter == '@' ? std::to_string(seed) : std::string(1, letter);
  return file;
}

} // namespace handoff
