// Seeded single-threaded C. Expressions have no effects, so the order of evaluation cannot matter.
#include "generator.h"

#include "patterns.h"

#include <fmt/core.h>

#include <random>
#include <vector>

namespace handoff {
namespace {

using Names = std::vector<std::string>;

/// In the text of one program, `@` stands for its seed.
class ProgramWriter {
public:
  explicit ProgramWriter(unsigned seed) : random_(seed) {}

  std::string write() {
    std::string text = declarations();
    for (; helpers_ < 2; ++helpers_) text += helper();
    return text + entry();
  }

private:
  int below(std::size_t limit) { return int(random_() % limit); }
  std::string pick(const Names& names) { return names[below(names.size())]; }

  std::string fill(std::string_view pattern, int depth) {
    return fill_slots(pattern, [&](char kind) { return slot(kind, depth); });
  }

  std::string slot(char kind, int depth) {
    switch (kind) {
    case 'T':
      return pick({"int8_t", "uint8_t", "int16_t", "uint16_t", "int32_t", "uint32_t", "int64_t",
                   "uint64_t"});
    case 'K':
      return pick({"0", "1", "2", "7", "-1", "-128", "127", "255", "32768", "2147483647",
                   "4294967295u", "(-2147483647 - 1)", "0x123456789abcdefL",
                   "0x8000000000000000uL"});
    case 'O': return pick({"+", "-", "*", "&", "|", "^"});
    case 'C': return pick({"==", "!=", "<", "<=", ">", ">=", "&&", "||"});
    case 'F': return pick({"add", "sub", "and", "or", "xor", "nand"});
    case 'R': return pick(records_);
    case 'V': return place(depth);
    case 'E': return expression(depth - 1);
    case 'S': return statements(depth - 1);
    default: return fmt::format("helper@_{}", below(helpers_));
    }
  }

  std::string place(int depth) {
    if (below(2) == 0) return pick(scalars_);
    const std::string index = depth > 0 ? "$E & 3" : "2";
    return fill(pick({"$R.a", "$R.b", "$R.inner.c", "$R.flag", "$R.low", "$R.high", "$R.row[1]",
                      "table@[" + index + "]", "shared@.row[(" + index + ") / 2]"}),
                depth);
  }

  std::string expression(int depth) {
    if (depth <= 0) return fill(pick({"$V", "$V", "$V", "$K"}), 0);
    return fill(pick({"$V",
                      "($E $O $E)",
                      "($E $O $E)",
                      "($E $C $E)",
                      "(($T)$E)",
                      "(($T)$E $C ($T)$E)",
                      "(~$E)",
                      "(!$E)",
                      "(- $E)",
                      "($E ? $E : $E)",
                      "($E / divisor($E))",
                      "($E % (($E & 15) + 2))",
                      "($E / -3)",
                      "($E >> ($E & 31))",
                      "((uint64_t)$E << ($E & 63))",
                      "((uint32_t)$E << 9)",
                      "constants@[$E & 1]",
                      "((int64_t)(((__int128)$E + ((__int128)$E << 17)) >> 40))",
                      "((unsigned __int128)$E - $E $C (__int128)$E)",
                      "__builtin_popcountl($E)",
                      "__builtin_clz($E | 1)",
                      "__builtin_ctzl($E | 1L << 50)"}),
                depth);
  }

  std::string statement(int depth) {
    if (depth > 1 && below(3) == 0)
      return fill(
          pick({"if ($E) { $S } else { $S }", "if ($E) { $S }",
                "for (int i = 0; i < ($E & 3) && i < 3; ++i) { $S if ($E) continue; $V += i; }",
                "{ int n = 0; do { $S if ($E) break; } while (++n < 2); }",
                "switch (($T)$E % 5) { case 0: $S case -1: $S break; case 2: case 4: $S }",
                "{ __label__ out; if ($E) goto out; $S out:; }"}),
          depth);
    if (helpers_ > 0 && below(5) == 0)
      return fill(pick({"{ struct pair@ got = $H($R.inner, &$R, &wide, $E); $R.inner = got; }",
                        "{ long got = $H($R.inner, &$R, $E ? &wide : &total@, $E).d; $V = got; }"}),
                  2);
    return fill(
        pick({"$V = $E;", "$V = $E;", "$V $O= $E;", "$V $O= $E;", "++$V;", "$R = $R;",
              "memset(&$R.inner, $E & 1, sizeof(struct pair@));",
              "memmove(&$R, &$R, sizeof(struct record@));",
              "{ union word@ u = {$E}; u.half[1] = $E; u.bytes[2] ^= 5; $V = u.whole; }",
              "{ long old = __atomic_fetch_$F(&$R.a, $E, __ATOMIC_SEQ_CST); $V = old; }",
              "{ long now = __sync_$F_and_fetch(&$R.b, $E); $V = now; }",
              "{ long old = __atomic_exchange_n(&table@[1], $E, __ATOMIC_SEQ_CST); $V = old; }",
              ("{ __typeof__(shared@.b) seen = $E ? $R.b : $E; _Bool won = __atomic_compare_"
               "exchange_n(&$R.b, &seen, $E, 0, 5, 5); $V = seen + won; }")}),
        3);
  }

  std::string statements(int depth) {
    std::string text;
    for (int count = 1 + below(depth > 1 ? 5 : 2); count > 0; --count)
      text += statement(depth) + "\n";
    return text;
  }

  std::string declarations() {
    return fill("struct pair@ { $T c; $T d; };\n"
                "struct record@ { $T a; _Bool flag; struct pair@ inner; unsigned low : 3; "
                "int high : 10; $T b; $T row[2]; };\n"
                "union word@ { uint64_t whole; int32_t half[2]; uint8_t bytes[8]; };\n"
                "static struct record@ shared@ = {$K, 1, {$K, $K}, 5, -7, $K};\n"
                "static $T table@[4] = {$K, $K, [3] = $K};\n"
                "static const $T constants@[2] = {$K, $K};\n"
                "static long total@ = $K;\n",
                0);
  }

  std::string helper() {
    scalars_ = {"given.c", "given.d", "(*out)", "x", "wide", "total@"};
    records_ = {"(*record)", "shared@"};
    return fmt::format("static struct pair@ helper@_{}", helpers_) +
           fill("(struct pair@ given, struct record@ *record, long *out, $T x) {\n"
                "long wide = x;\n$Sif ($E) return record->inner;\n$V = $E;\nreturn given;\n}\n",
                3);
  }

  std::string entry() {
    scalars_ = {"a", "b", "x", "y", "wide", "total@"};
    records_ = {"local", "shared@", "(*heap)"};
    return fill("long case_@(long a, long b) {\n$T x = a; $T y = b; long wide = $K;\n"
                "struct record@ local = {a, b, {b, a}}, *heap = calloc(1, sizeof *heap);\n$S$S",
                4) +
           "uint64_t sum = a;\n" + checksum() + "free(heap);\nreturn sum;\n}\n";
  }

  std::string checksum() const {
    Names places = scalars_;
    for (const std::string& record : records_)
      for (const char* field : {"a", "flag", "inner.c", "inner.d", "low", "high", "b", "row[1]"})
        places.push_back(record + "." + field);
    std::string text = "for (int i = 0; i < 4; ++i) sum = sum * 31 + table@[i];\n";
    for (const std::string& each : places) text += "sum = sum * 31 + " + each + ";\n";
    return text;
  }

  std::mt19937 random_;
  Names scalars_;
  Names records_;
  int helpers_ = 0;
};

} // namespace

std::string generate_c(unsigned first_seed, unsigned count) {
  // Where it can see the divisor, GCC 12 turns x - LONG_MIN / d into x + LONG_MIN / -d, which
  // traps.
  std::string file = "#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n"
                     "static int divisor(long bits) { return (bits & 7) + 1; }\n";
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed)
    for (const char letter : ProgramWriter(seed).write())
      file += letter == '@' ? std::to_string(seed) : std::string(1, letter);
  return file;
}

} // namespace handoff
