// Expressions have effects here. The language evaluates left to right, which the twin spells out
// with statement expressions.
#include "twin_generator.h"

#include <random>
#include <vector>

namespace handoff {
namespace {

/// `parts` has a letter for each part that is drawn, and `$0` stands for the first of them.
/// `#` is a number that no other use of a form has.
struct Form {
  std::string_view parts;
  std::string_view model;
  std::string_view c = model;
};

using Forms = std::vector<Form>;

const Forms operators{{"", "+"}, {"", "-"}, {"", "*"}, {"", "&"}, {"", "|"}, {"", "^"}};
const Forms relations{{"", "=="}, {"", "!="}, {"", "<"}, {"", "<="}, {"", ">"}, {"", ">="}};
const Forms constants{{"", "0", "0L"},
                      {"", "1", "1L"},
                      {"", "2", "2L"},
                      {"", "(-1)", "(-1L)"},
                      {"", "0x7fffffffffffffff"}};
const Forms records{{"", "s"}, {"", "t"}, {"", "(*r)"}, {"", "shared"}, {"", "(*heap)"}};
const Forms plain_places{{"", "a"},      {"", "b"},         {"", "x"},
                         {"", "x"},      {"", "(*q)"},      {"", "total"},
                         {"", "row[1]"}, {"R", "$0.first"}, {"R", "$0.row[0]"}};
const Forms indexed_places{{"E", "row[$0 & 1]"},
                           {"E", "table[$0 & 1]"},
                           {"RE", "$0.row[$1 & 1]"},
                           {"E", "(*(row + ($0 & 1)))"}};
const Forms cells{{"", "&total"}, {"E", "&table[$0 & 1]"}, {"", "&heap->first"}};

const Forms expressions{
    {"V", "$0"},
    {"EOE", "($0 $1 $2)", "({ int l# = $0; int r# = $2; l# $1 r#; })"},
    {"EOE", "($0 $1 $2)", "({ int l# = $0; int r# = $2; l# $1 r#; })"},
    {"ECE", "($0 $1 $2)", "({ int l# = $0; int r# = $2; (int)(l# $1 r#); })"},
    {"EE", "($0 / (($1 & 7) + 1))", "({ int l# = $0; int r# = $1; l# / ((r# & 7) + 1); })"},
    {"EE", "($0 % (($1 & 7) + 1))", "({ int l# = $0; int r# = $1; l# % ((r# & 7) + 1); })"},
    {"EE", "($0 >> ($1 & 63))", "({ int l# = $0; int r# = $1; l# >> (r# & 63); })"},
    {"EE", "($0 && $1)"},
    {"EE", "($0 || $1)"},
    {"E", "(!$0)"},
    {"E", "(- $0)"},
    {"E", "(~$0)"},
    {"EEE", "($0 ? $1 : $2)"},
    {"EE", "($0, $1)"},
    {"ERR", "($0 ? $1 : $2).first"},
    {"VE", "($0 = $1)", "({ int *p# = &$0; int v# = $1; *p# = v#; })"},
    {"VOE", "($0 $1= $2)", "({ int *p# = &$0; int l# = *p#; int r# = $2; *p# = l# $1 r#; })"},
    {"V", "($0++)"},
    {"V", "(--$0)"},
    {"ME", "xchg($0, $1)", "({ int *p# = $0; int v# = $1; int l# = *p#; *p# = v#; l#; })"},
    {"ME", "fetch_add($0, $1)", "({ int *p# = $0; int v# = $1; int l# = *p#; *p# += v#; l#; })"},
    {"MEE", "cas($0, $1, $2)",
     "({ int *p# = $0; int e# = $1; int v# = $2; *p# == e# ? (*p# = v#, 1L) : 0L; })"},
};

const Forms calls{
    {"HERVR", "word_$0($1, $2, &$3, &$4)",
     "({ int v# = $1; Pair s# = $2; int *p# = &$3; word_$0(v#, s#, p#, &$4); })"},
    {"HER", "pair_$0($1, $2, &x, &t).row[1]", "({ int v# = $1; pair_$0(v#, $2, &x, &t).row[1]; })"},
};

const Forms simple_statements{
    {"E", "$0;"},
    {"VE", "$0 = $1;", "{ int *p# = &$0; int v# = $1; *p# = v#; }"},
    {"VE", "$0 = $1;", "{ int *p# = &$0; int v# = $1; *p# = v#; }"},
    {"RR", "$0 = $1;"},
    {"REE", "$0 = (Pair){$1, {$2}};", "{ int l# = $1; int r# = $2; $0 = (Pair){l#, {r#}}; }"},
    {"EE", "{ Pair p# = {.row = {[1] = $0}}; p#.first += $1; t = p#; }"},
    {"E", "{ int z#; z# += $0; x ^= z#; }", "{ int z# = 0; z# += $0; x ^= z#; }"},
    {"VE", "{ int *p# = &$0; int v# = $1; *p# += v#; }"},
    {"EE", "{ const int k# = $0; $1; x += k#; }"},
};

const Forms compound_statements{
    {"ESS", "if ($0) { $1 } else { $2 }"},
    {"ES", "if ($0) { $1 }"},
    {"SES", "for (int i# = 0; i# < 3; i#++) { $0 if ($1) continue; $2 x += i#; }"},
    {"ES", "{ int n# = 0; while (n#++ < 2 && $0) { $1 } }"},
    {"SE", "{ int n# = 0; do { $0 if ($1) break; } while (++n# < 2); }"},
    {"ESSS", "switch ($0 & 3) { case 0: { $1 } default: { $2 } break; case 2: { $3 } }"},
    {"ES", "if ($0) goto out#; { $1 } out#:;"},
    {"SE", "{ int n# = 0; again#: { $0 } if (n#++ < 2 && $1) goto again#; }"},
    {"ESS", "{ int n# = 0; if ($0) goto in#; while (n# < 2) { { $1 } in#: n#++; { $2 } } }"},
    {"SE", "atomic { $0 if ($1) goto left#; x++; } left#:;",
     "{ $0 if ($1) goto left#; x++; } left#:;"},
    {"EX", "if ($0) return $1;"},
};

class TwinWriter {
public:
  explicit TwinWriter(unsigned seed) : random_(seed) {}

  Twins write() {
    Twins twins = expand(
        {"K", "int total = $0; int table[2] = {3, 4}; Pair shared = {5, {6}}; Pair *heap;\n"}, 0);
    for (; helpers_ < 2; ++helpers_) {
      calls_left_ = 1;
      returns_record_ = true;
      append(twins, expand({"NSX", "Pair pair_$0(int a, Pair s, int *q, Pair *r) {\nint b = 1, x "
                                   "= a, row[2] = {a, 2}; Pair t = *r;\n$1return $2;\n}\n"},
                           2));
      returns_record_ = false;
      append(twins, expand({"NSX", "int word_$0(int a, Pair s, int *q, Pair *r) {\nint b = 1, x = "
                                   "2, row[2] = {}; Pair t = {a};\n$1return $2;\n}\n"},
                           2));
    }
    calls_left_ = 3;
    append(
        twins,
        expand(
            {"SS",
             "int body(int a, int b) {\nint x = 1, row[2] = {b, a}; Pair s = {a, {b}}, t = "
             "{};\nint *q = &row[0]; Pair *r = &t;\n$0$1"
             "return fold(fold(((a * 31 + b) * 31 + x) * 31 + row[0] * 7 + row[1], s), t);\n}\n"
             "int case_twin(int a, int b) {\nheap = NEW; *heap = shared;\nint sum = body(a, b);\n"
             "return fold(fold((sum * 31 + total) * 31 + table[0] * 7 + table[1], shared), "
             "*heap);\n}\n"},
            4));
    twins.model.replace(twins.model.find("NEW"), 3, "new Pair");
    return twins;
  }

private:
  static void append(Twins& twins, const Twins& more) {
    twins.model += more.model;
    twins.c += more.c;
  }

  bool one_in(unsigned times) { return random_() % times == 0; }
  /// Few enough that, inlined, they keep the model within its limits.
  bool may_call() { return helpers_ > 0 && one_in(30) && calls_left_-- > 0; }
  Twins draw(const Forms& forms, int depth) {
    return expand(forms[random_() % forms.size()], depth);
  }
  static Twins number(unsigned value) { return {std::to_string(value), std::to_string(value)}; }

  Twins part(char kind, int depth) {
    switch (kind) {
    case 'K': return draw(constants, depth);
    case 'O': return draw(operators, depth);
    case 'C': return draw(relations, depth);
    case 'R': return draw(records, depth);
    case 'M': return draw(cells, depth);
    case 'N': return number(helpers_);
    case 'H': return number(unsigned(random_() % helpers_));
    case 'X': return part(returns_record_ ? 'R' : 'E', depth);
    case 'V': return draw(depth > 0 && one_in(3) ? indexed_places : plain_places, depth);
    case 'E':
      if (depth <= 0) return part(one_in(4) ? 'K' : 'V', 0);
      return draw(may_call() ? calls : expressions, depth - 1);
    default: return statements(depth);
    }
  }

  Twins statements(int depth) {
    Twins all;
    for (auto count = 1 + random_() % 3; count > 0; --count) {
      append(all, depth > 1 && one_in(2) ? draw(compound_statements, depth - 1)
                                         : draw(simple_statements, 2));
      append(all, {"\n", "\n"});
    }
    return all;
  }

  Twins expand(const Form& form, int depth) {
    std::vector<Twins> parts;
    for (const char kind : form.parts) parts.push_back(part(kind, depth));
    const unsigned use = uses_++;
    const auto fill = [&](std::string_view pattern, std::string Twins::*side) {
      std::string text;
      for (std::size_t at = 0; at < pattern.size(); ++at) {
        if (pattern[at] == '$')
          text += parts[pattern[++at] - '0'].*side;
        else if (pattern[at] == '#')
          text += std::to_string(use);
        else
          text += pattern[at];
      }
      return text;
    };
    return {fill(form.model, &Twins::model), fill(form.c, &Twins::c)};
  }

  std::mt19937 random_;
  unsigned uses_ = 0;
  unsigned helpers_ = 0;
  int calls_left_ = 0;
  bool returns_record_ = false;
};

} // namespace

Twins generate_twins(unsigned seed) {
  const std::string common = "typedef struct Pair { int first; int row[2]; } Pair;\n"
                             "int fold(int sum, Pair p) { return ((sum * 31 + p.first) * 31 + "
                             "p.row[0]) * 31 + p.row[1]; }\n";
  const Twins own = TwinWriter(seed).write();
  return {"library Twin {\n" + common + own.model + "}\n",
          "#include <stdlib.h>\n#define NEW malloc(sizeof(Pair))\n#define int long\n" + common +
              own.c + "#undef int\n"};
}

} // namespace handoff
