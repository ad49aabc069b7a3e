// Seeded single-threaded C with one memory error each.
//
// A program makes an array in some kind of storage, sends a pointer to it along a route that hides
// where it came from, uses it in ways that are right, and errs if `bad` is set.
#include "error_generator.h"

#include <fmt/core.h>

#include <random>
#include <vector>

namespace handoff {
namespace {

using Patterns = std::vector<std::string>;

/// `make` sets `p` to N elements of type T. `array` names them without a pointer, if it can.
struct Storage {
  std::string make;
  std::string array;
  std::string block; ///< What must be freed, if anything.
};

const std::vector<Storage> storages{
    {"static _Alignas(8) T g[N]; p = g;", "g"},
    {"_Alignas(8) T l[N]; p = l;", "l"},
    {"static _Thread_local _Alignas(8) T t[N]; p = t;", "t"},
    {"static struct box@ g; p = g.items;", "g.items"},
    {"struct box@ l; p = l.items;", "l.items"},
    {"static struct tail@ g; p = g.items;", "g.items"},
    {"_Alignas(8) T rows[2][N]; p = rows[0];", "rows[0]"},
    {"T *h = malloc(N * sizeof *h); p = h;", "", "h"},
    {"void *h = calloc(N, sizeof(T)); p = h;", "", "h"},
    {"T *h = malloc((N + a % 3) * sizeof(T)); p = h;", "", "h"},
    {"void *h; posix_memalign(&h, 32, N * sizeof(T)); p = h;", "", "h"},
    {"T *h = malloc(sizeof(T)); *h = 1; h = realloc(h, N * sizeof(T)); p = h;", "", "h"},
    {"static size_t n = N; T *h = malloc(n * sizeof(T)); p = h;", "", "h"},
    {"struct box@ *h = malloc(sizeof *h); p = h->items;", "h->items", "h"},
    {"struct open@ *h = malloc(sizeof *h + N * sizeof(T)); p = h->items;", "h->items", "h"},
    {"long *h = malloc(sizeof *h + N * sizeof(T)); *h = 5; p = (T *)(h + 1);", "", "h"},
};

const Patterns routes{
    "{ static T *kept; kept = p; p = kept; }",
    "p = same@(p);",
    "{ static void *(*call)(void *); call = a & 1 ? same@ : also_same@; p = call(p); }",
    "{ struct link@ *k = malloc(sizeof *k); k->to = p; p = k->to; free(k); }",
    "{ static uintptr_t w; w = (uintptr_t)p | 1; p = (T *)(w & ~(uintptr_t)1); }",
    "{ uintptr_t w = (uintptr_t)p + 3; p = (T *)(w - 3); }",
    "{ static void *slots[3]; slots[a % 3] = p; p = slots[a % 3]; }",
    "{ static char raw[8]; memcpy(raw, &p, 8); memcpy(&p, raw, 8); }",
    "{ static union { T *to; long bits; } u; u.bits = (long)p; p = u.to; }",
    "{ static struct link@ from, to; from.to = p; to = from; p = to.to; }",
    "{ static T *slot; __atomic_store_n(&slot, p, 5); p = __atomic_exchange_n(&slot, 0, 5); }",
    "{ T *end = p + N; p = end - N; }",
    "p = onwards@(p, 2 + a);",
};

const Patterns uses{
    "sum += p[a % N];",
    "p[(a + 1) % N] = $K;",
    "for (T *q = p; q != p + N; ++q) sum = sum * 3 + *q;",
    "for (int i = N - 1; i > 0; --i) p[i] ^= p[i - 1];",
    "memset(p, $K, (1 + a % 2) * sizeof(T));",
    "memset((char *)p + 1, a, BYTES - 1);",
    "memmove(p + 1, p, (N - 1) * sizeof(T));",
    "memcpy(p, p + N / 2, N / 2 * sizeof(T));",
    "{ T copy[N]; memcpy(copy, p, BYTES); copy[0] += a; sum += memcmp(copy, p, BYTES) > 0; }",
    "{ $T w; memcpy(&w, (char *)p + BYTES - sizeof w, sizeof w); sum += w; }",
    "{ $T *w = (void *)p; *w += $K; sum += *w; }",
    "((unsigned char *)p)[a * 2 + 1] = $K;",
    "for (size_t i = 0; i < BYTES; ++i) sum += ((signed char *)p)[i];",
    "sum += __atomic_fetch_add(($T *)p, $K, 5);",
    "{ int inner = a; int *to = &inner; static int *seen; seen = to; sum += *seen; }",
};

const Patterns errors{
    "sum += p[N - 1 + bad];",
    "p[N - 1 + bad] = 1;",
    "p[-bad] = 1;",
    "for (int i = 0; i < N + bad; ++i) sum += p[i];",
    "for (T *q = p + N - 1; q >= p - bad; --q) { *q = 2; if (q == p - bad) break; }",
    "{ int w; memcpy(&w, (char *)p + BYTES - 4 + bad, 4); sum += w; }",
    "if (bad) sum += *(long *)((char *)p + (BYTES + 7) / 8 * 8 - 8 * (BYTES % 8 != 0));",
    "sum += ((char *)p)[BYTES - 1 + bad];",
    "memset(p, 0, BYTES + bad);",
    "{ static char to[BYTES + 1]; memcpy(to, p, BYTES + bad); sum += to[0]; }",
    "{ static char to[BYTES + 1]; sum += bad && memcmp(to, p, BYTES + 1); }",
    "memcpy((char *)p + 4 - bad, p, 4);",
    "{ T *q = bad ? NULL : p; sum += *q; }",
    "{ T *q = p; { T inner = 1; if (bad) q = &inner; } sum += *q; }",
    "{ T *q = p; for (int i = 0; i < 2; ++i) { T each = i; if (bad) q = &each; } *q = 1; }",
    "{ T *q = bad ? dangling@() : p; sum += *q; }",
    "{ static const T fixed[2] = {1, 2}; T *q = bad ? (T *)fixed : p; q[1] = 3; }",
    "sum += __builtin_ctz(faulty_argument - a);",
    "sum += __builtin_clzl(faulty_argument - a);",
    "{ struct link@ *k = malloc(bad ? 12 : sizeof *k); k->to = p; p = k->to; free(k); }",
    "{ void *other = malloc(8); free(bad ? (void *)(p + 1) : other); }",
};
const Patterns errors_by_name{"$A[N - 1 + bad] = 1;", "sum += $A[-bad];",
                              "sum += *($A + N - 1 + 2 * bad);", "if (bad) $A[N] = 1;"};
const Patterns errors_of_blocks{
    "if (bad) free($B); sum += p[1];",
    "if (bad) free($B); memset(p, 0, 2);",
    "if (bad) free(same@($B));",
    "if (bad) { free(realloc($B, 16)); sum += *p; }",
    "if (bad) { free((char *)$B + 8 * ($K & 1) + 1); return 0; }",
};
const Patterns errors_without_blocks{"if (bad) free(p);",
                                     "{ void *other = malloc(BYTES); free(bad ? p : other); }"};

/// In the text of one program, `@` stands for its seed.
class FaultyProgramWriter {
public:
  explicit FaultyProgramWriter(unsigned seed) : random_(seed), storage_(pick(storages)) {}

  std::string write() {
    const int bits = 8 << below(4);
    std::string text = fmt::format("#define T {}int{}_t\n", below(2) == 0 ? "u" : "", bits);
    text += fmt::format("#define N {}\n", std::max(64 / bits, 2) + below(4));
    text += "struct box@ { long before; T items[N]; short after; };\n"
            "struct tail@ { long before; T items[N]; };\n"
            "struct open@ { long before; T items[]; };\n"
            "struct link@ { int key; T *to; };\n"
            "static void *same@(void *p) { return p; }\n"
            "static void *also_same@(void *p) { return (char *)p; }\n"
            "static T *onwards@(T *p, long n) { return n == 0 ? p : onwards@(p, n / 8); }\n"
            "static T *dangling@(void) { T gone = 1, *to = &gone; return to; }\n"
            "long case_@(int a) {\nconst int bad = a == faulty_argument;\n"
            "unsigned long sum = 0;\nT *p;\n";
    text += storage_.make + "\n" + some(routes, 3);
    text += fill("for (int i = 0; i < N; ++i) p[i] = $K + i * a;\n");
    text += some(uses, 3);
    text += fill(error()) + "\n";
    text += some(uses, 2) + "for (int i = 0; i < N; ++i) sum = sum * 31 + p[i];\n";
    if (!storage_.block.empty()) text += "free(" + storage_.block + ");\n";
    return text + "return sum >> 1;\n}\n#undef T\n#undef N\n";
  }

private:
  int below(std::size_t limit) { return int(random_() % limit); }
  template <class Item>
  const Item& pick(const std::vector<Item>& items) {
    return items[below(items.size())];
  }

  std::string error() {
    const int kind = below(8);
    if (kind == 0 && !storage_.array.empty()) return pick(errors_by_name);
    if (kind == 1 || kind == 2)
      return pick(storage_.block.empty() ? errors_without_blocks : errors_of_blocks);
    return pick(errors);
  }

  std::string some(const Patterns& patterns, int limit) {
    std::string text;
    for (int count = below(limit); count > 0; --count) text += fill(pick(patterns)) + "\n";
    return text;
  }

  std::string fill(std::string_view pattern) {
    static const Patterns types{"int8_t", "uint16_t", "int16_t", "uint32_t", "int32_t", "uint64_t"};
    static const Patterns constants{"0", "1", "-1", "127", "-128", "0x1234", "0x7f00ff01L"};
    std::string text;
    for (std::size_t at = 0; at < pattern.size(); ++at) {
      if (pattern[at] != '$') {
        text += pattern[at];
        continue;
      }
      const char slot = pattern[++at];
      text += slot == 'A'   ? storage_.array
              : slot == 'B' ? storage_.block
                            : pick(slot == 'T' ? types : constants);
    }
    return text;
  }

  std::mt19937 random_;
  const Storage& storage_;
};

} // namespace

std::string generate_faulty_c(unsigned first_seed, unsigned count) {
  std::string file =
      fmt::format("#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n"
                  "#define BYTES (N * sizeof(T))\nenum {{ faulty_argument = {} }};\n",
                  faulty_argument);
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed)
    for (const char letter : FaultyProgramWriter(seed).write())
      file += letter == '@' ? std::to_string(seed) : std::string(1, letter);
  return file;
}

} // namespace handoff
