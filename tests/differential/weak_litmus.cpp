// Litmus tests. Their cycles are built as in diy (Alglave, Maranget, Sarkar and Sewell, CAV 2010).
#include "weak_models.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

#include <array>

namespace handoff::differential {
namespace {

Rules litmus_rules(int strength) {
  Rules rules = order_rules(strength);
  rules.merge(Rules{
      {"cell", {{3, "&x"}, {1, "&y"}}},
      {"number", {{3, "1"}, {1, "2"}}},
      {"signal",
       {{5, "store($cell, $number, $rel);"},
        {2, "add($cell, 1, $both);"},
        {1, "swap($cell, $number, $both);"},
        {1, "t = 0;\nchange($cell, &t, $number, $both, $acq);"},
        {1, "add_to_tail(items, 1);"},
        {1, "atomic {\nx = 1;\ny = 1;\n}"}}},
      {"sees",
       {{5, "load($cell, $acq) == $number"},
        {2, "load($cell, $acq) != 0"},
        {1, "add($cell, 1, $both) != 0"},
        {2, "!change($cell, &t, 2, $both, $acq)"},
        {1, "change($cell, &one, 2, $both, $acq)"},
        {1, "!isEmpty(items)"}}},
      {"touch",
       {{3, "data = 1;"}, {2, "u = data;"}, {1, "u = *(int *)&x;"}, {1, "*(int *)&x = 2;"}}},
      {"wait",
       {{3, "while (load($cell, $acq) == 0) {\n}"},
        {1, "while (load(&x, $acq) == 0) {\nu = data;\n}"},
        {1, "while (load(&x, $acq) == 0 && load(&y, $acq) == 0) {\n}"},
        {1, "await(x != 0);"}}},
      {"sender",
       {{4, "$touch\n$fence$signal"},
        {1, "$touch\n$fence$signal\n$signal"},
        {1, "$signal\n$touch\n$signal"}}},
      {"relay",
       {{2, "if ($sees) {\n$fence$signal\n}"}, {2, "$signal"}, {1, "$wait\n$fence$signal"}}},
      {"receiver",
       {{4, "if ($sees) {\n$fence$touch\n}"},
        {1, "$wait\n$fence$touch"},
        {1, "$signal\nif ($sees) {\n$fence$touch\n}"},
        {1, "atomic {\nt = x;\nu = y;\n}\nassert(t >= u);"}}},
      {"critical",
       {{3, "while (swap(&x, 1, $both) == 1) {\n}\n$fence$touch\n$fence store(&x, 0, $rel);"},
        {2, "if (change(&x, &t, 1, $both, $acq)) {\n$fence$touch\n$fence store(&x, 0, $rel);\n}"},
        {1, "lock(guard);\n$touch\nunlock(guard);"}}},
      {"use",
       {{3, "u = p->value;"},
        {1, "p->value = 2;"},
        {1, "add(&p->count, 1, $both);"},
        {1, "u = load(&p->count, $acq);"}}},
      {"publisher",
       {{3, "p = new Node;\np->value = 1;\n$fence store(&top, p, $rel);"},
        {1, "p = new Node;\nadd(&p->count, 1, $both);\n$fence store(&top, p, $rel);"},
        {1, "p = new Node;\np->value = 1;\n$fence p = swap(&top, p, $both);\nif (p != NULL) "
            "{\n$fence delete p;\n}"},
        {1, "p = new Node;\n$fence store(&top, p, $rel);\nif ($sees) {\n$fence delete p;\n}"}}},
      {"subscriber",
       {{3, "p = load(&top, $acq);\nif (p != NULL) {\n$fence$use\n$fence$signal\n}"},
        {2, "p = swap(&top, NULL, $both);\nif (p != NULL) {\n$fence$use\ndelete p;\n}"},
        {1, "if (!change(&top, &p, NULL, $both, $acq)) {\n$fence$use\n}"}}},
      {"owner",
       {{1, "u = shared->value;\n$fence if (add(&shared->count, 1, $both) == 1) {\n$fence delete "
            "shared;\n}"}}},
  });
  return rules;
}

class CycleWriter {
public:
  explicit CycleWriter(Grammar& grammar) : grammar_(grammar) {}

  /// Each thread is entered by one edge of communication and left by the next.
  std::vector<std::string> write() {
    const std::size_t count =
        2 + std::size_t(grammar_.chance(55)) + std::size_t(grammar_.chance(12));
    std::vector<Edge> edges;
    for (std::size_t edge = 0; edge < count; ++edge) edges.push_back(Edge(grammar_.below(5) % 3));
    std::vector<std::string> threads(count);
    const std::string last_of_first = access(edges[0] != Edge::reads_before);
    for (std::size_t thread = 1; thread <= count; ++thread) {
      const bool enters_by_write = edges[thread - 1] != Edge::reads_from;
      std::string& code = threads[thread % count] = access(enters_by_write);
      if (thread == count) {
        code += grammar_.expand("$fence") + last_of_first;
        break;
      }
      const bool leaves_by_write = edges[thread] != Edge::reads_before;
      const bool must_move = cell_ == 0 && thread + 1 == count;
      if (!must_move && enters_by_write == leaves_by_write && grammar_.chance(60)) continue;
      if (must_move || grammar_.chance(80)) ++cell_;
      code += grammar_.expand("$fence") + access(leaves_by_write);
    }

    std::string outcome = "1";
    for (std::size_t cell = 0; cell < values_.size(); ++cell)
      if (values_[cell] > 1)
        outcome += fmt::format(" && load(&{}, relaxed) == {}", names[cell], values_[cell]);
    for (std::string& code : threads)
      code += fmt::format("if (add(&ended, 1, acq_rel) == {}) {{\nassert(!({}));\n}}", count - 1,
                          outcome);
    return threads;
  }

private:
  enum class Edge : std::uint8_t { reads_from, reads_before, overwritten_by };
  static constexpr std::array names{'x', 'y', 'z', 'w'};

  /// The values that a cell gets rise along the cycle, and a load must see the last so far.
  std::string access(bool is_write) {
    const int old = values_[cell_];
    values_[cell_] += int(is_write);
    const std::vector<Production> writes{
        {8, "store(&{0}, {2}, $rel);\n"},
        {2, "swap(&{0}, {2}, $both);\n"},
        {1, "assume(add(&{0}, 1, $both) == {1});\n"},
        {1, "t = {1};\nassume(change(&{0}, &t, {2}, $both, $acq));\n"},
        {1, "atomic {{\n{0} = {2};\nu = y;\n}}\n"}};
    const std::vector<Production> reads{
        {10, "assume(load(&{0}, $acq) == {1});\n"},
        {1, "assume(add(&{0}, 0, $both) == {1});\n"},
        {2, "t = 9;\nchange(&{0}, &t, 9, $both, $acq);\nassume(t == {1});\n"},
        {1, "await({0} == {1});\n"},
        {1, "atomic {{\nu = x;\nt = {0};\n$fence}}\nassume(t == {1});\n"}};
    return grammar_.expand(fmt::format(fmt::runtime(grammar_.pick(is_write ? writes : reads).text),
                                       names[cell_], old, old + 1));
  }

  Grammar& grammar_;
  std::size_t cell_ = 0;
  std::array<int, names.size()> values_{};
};

/// Two threads free and allocate a cell each, and read the other's through an old pointer. It holds
/// 1 at first and 2 or 4 once it is back, so a load that gives 0 has found it gone.
std::string recycling_test(std::uint64_t seed) {
  Grammar grammar(
      {{"flag", {{1, ""}, {1, "$mine = 1;\n"}}},
       {"fence", {{3, ""}, {1, "atomic_thread_fence(seq_cst);\n"}}},
       {"renew", {{1, "p = new Node;\nassume(p == own);\n"}}},
       {"recycle",
        {{2, ""},
         {2, "delete own;\n"},
         {1, "atomic {\nt = $theirs;\ndelete own;\n}\nassume(t == $bit);\n"},
         {1, "atomic {\ndelete own;\nt = other->value;\n}\nassume(t == $value);\n"},
         {1, "delete own;\n$flag atomic {\nt = $theirs;\n$renew}\nassume(t == $bit);\n"},
         {1, "own->value = 4;\n$flag delete own;\n"},
         {3, "delete own;\n$renew"},
         {4, "delete own;\n$flag$renew p->value = 2;\n"},
         {1, "delete own;\n$renew p->value = 2;\n$flag delete p;\n"}}},
       {"bit", {{2, "0"}, {1, "1"}}},
       {"value", {{3, "0"}, {3, "1"}, {2, "2"}, {1, "4"}}},
       {"look",
        {{3, "assume(other->value == $value);\n"},
         {2, "assume($theirs == 0);\n"},
         {1, "assume($theirs == 1);\n"}}},
       {"looks", {{2, "$look"}, {3, "$look$look"}, {1, "$look$look$look"}}},
       {"thread",
        {{4, "$flag$recycle$flag$fence$looks"}, {1, "$flag$fence$look$recycle$flag$fence$look"}}}},
      seed);
  std::string text =
      "struct Node { int value; };\nlibrary Cells {\nstale_reads;\nint x, y;\n_Atomic int ended;\n"
      "init {\nNode *a = new Node, *b = new Node;\nassume(a == (Node *)64 && b == (Node *)128);\n"
      "a->value = 1;\nb->value = 1;\n}\n";
  const std::array cells{"(Node *)64", "(Node *)128"};
  const std::array flags{"x", "y"};
  for (const std::size_t thread : {0, 1}) {
    grammar.define("mine", flags[thread]);
    grammar.define("theirs", flags[1 - thread]);
    text += fmt::format("void run{}() {{\nint t = 0;\nNode *p = NULL, *own = {}, *other = {};\n{}"
                        "assert(add(&ended, 1, acq_rel) == 0);\n}}\n",
                        thread, cells[thread], cells[1 - thread], grammar.expand("$thread"));
  }
  return in_c11_spelling(text + "}\nclient User {\nthread {\nrun0();\n}\nthread {\nrun1();\n}\n}\n"
                                "check it: User safe with Cells on tso;\n");
}

} // namespace

Rules order_rules(int strength) {
  return {
      {"acq", {{4, "relaxed"}, {6, "acquire"}, {strength, "seq_cst"}}},
      {"rel", {{4, "relaxed"}, {6, "release"}, {strength, "seq_cst"}}},
      {"both",
       {{2, "relaxed"}, {2, "acquire"}, {2, "release"}, {4, "acq_rel"}, {strength, "seq_cst"}}},
      {"strength", {{3, "acquire"}, {3, "release"}, {3, "acq_rel"}, {4 + strength, "seq_cst"}}},
      {"fence", {{2, ""}, {1, "atomic_thread_fence($strength);\n"}}},
  };
}

std::string in_c11_spelling(std::string text) {
  const auto respell = [&](const std::string& word, const std::string& spelling) {
    for (std::size_t at = text.find(word); at != std::string::npos;
         at = text.find(word, at + spelling.size()))
      text.replace(at, word.size(), spelling);
  };
  for (const std::string order : {"relaxed", "acquire", "release", "acq_rel", "seq_cst"})
    respell(order, "memory_order_" + order);
  respell("load(", "atomic_load_explicit(");
  respell("store(", "atomic_store_explicit(");
  respell("change(", "atomic_compare_exchange_strong_explicit(");
  respell("swap(", "atomic_exchange_explicit(");
  respell("add(", "atomic_fetch_add_explicit(");
  return indented(lines_of(text));
}

std::string generate_litmus_test(std::uint64_t seed) {
  if (seed % 10 == 0) return recycling_test(seed);
  Grammar grammar(litmus_rules(std::array{1, 6, 25, 25, 60, 60, 60}[seed % 7]), seed);
  std::vector<std::string> threads;
  std::string init;
  if (grammar.chance(50)) {
    threads = CycleWriter(grammar).write();
  } else {
    const std::vector<Production> casts{{4, "sender receiver"},
                                        {5, "sender relay receiver"},
                                        {1, "sender receiver receiver"},
                                        {1, "receiver receiver sender"},
                                        {2, "critical critical"},
                                        {4, "publisher subscriber"},
                                        {1, "publisher publisher subscriber"},
                                        {1, "publisher subscriber relay"},
                                        {1, "owner owner"}};
    const std::string& cast = grammar.pick(casts).text;
    for (const llvm::StringRef role : llvm::split(cast, ' '))
      threads.push_back(grammar.expand("$" + role.str()));
    if (cast.starts_with("owner")) init = "init {\nshared = new Node;\nshared->count = 0;\n}\n";
  }
  std::string text = "struct Node { int value; _Atomic int count; };\ncontract Api { void idle(); "
                     "}\nclient User {\n"
                     "_Atomic int x, y, z, w, ended;\nint data;\nNode *_Atomic top;\nNode "
                     "*shared;\nLock guard;\nSequence<int> items;\n" +
                     init;
  for (const std::string& code : threads)
    text += "thread {\nint t = 0, u = 0, one = 1;\nNode *p = NULL;\n" + code + "\n}\n";
  return in_c11_spelling(text + "}\ncheck it: User safe under Api on " +
                         (grammar.chance(75) ? "c11" : "tso") + " unroll 2;\n");
}

} // namespace handoff::differential
