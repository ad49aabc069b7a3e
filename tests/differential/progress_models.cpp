#include "progress_models.h"

#include "grammar.h"

#include <fmt/core.h>

namespace handoff::differential {
namespace {

Rules rules_of_flags() {
  return {{"read",
           {{2, "memory_order_seq_cst"}, {2, "memory_order_acquire"}, {1, "memory_order_relaxed"}}},
          {"write",
           {{2, "memory_order_seq_cst"}, {2, "memory_order_release"}, {1, "memory_order_relaxed"}}},
          {"x", {{1, "atomic_load_explicit(&x, $read)"}}},
          {"y", {{1, "atomic_load_explicit(&y, $read)"}}},
          {"bit", {{1, "0"}, {1, "1"}}},
          {"set_x", {{1, "atomic_store_explicit(&x, 1, $write);"}}},
          {"clear_x", {{1, "atomic_store_explicit(&x, 0, $write);"}}},
          {"set_y", {{1, "atomic_store_explicit(&y, 1, $write);"}}},
          {"clear_y", {{1, "atomic_store_explicit(&y, 0, $write);"}}},
          {"fence", {{1, ""}, {1, "atomic_thread_fence(memory_order_seq_cst);"}}},
          {"test", {{4, "v"}, {2, "!v"}, {2, "$x"}, {1, "!$y"}, {1, "nondet()"}, {1, "tid == 2"}}},
          {"work",
           {{4, ""},
            {2, "$set_x"},
            {2, "$clear_x"},
            {2, "y = 1 - $y;"},
            {1, "if ($test) {\nreturn;\n}"}}}};
}

Rules rules_of_loops() {
  return {{"take_a",
           {{4, "lock(a);"},
            {1, "while (!cas(&a, 0, 1)) {\n}"},
            {1, "while (xchg(&a, 1)) {\n}"},
            {1, "do {\nawait(a == 0);\n} while (xchg(&a, 1));"},
            {1, "do {\nt = 0;\n} while (!atomic_compare_exchange_weak(&a, &t, 1));"},
            {1, "atomic {\nwhile (a) {\n}\na = 1;\n}"}}},
          {"drop_a", {{16, "unlock(a);"}, {1, "if ($test) {\nunlock(a);\n}"}}},
          {"locking",
           {{6, "$take_a\n$work\n$drop_a"},
            {2, "$take_a\nlock(b);\n$work\nunlock(b);\n$drop_a"},
            {2, "lock(b);\n$take_a\n$drop_a\nunlock(b);"},
            {2, "if (cas(&a, 0, 1)) {\n$work\n$drop_a\n}"},
            {1, "while (true) {\nlock(b);\nif (cas(&a, 0, 1)) {\nbreak;\n}\nunlock(b);\n"
                "}\nunlock(a);\nunlock(b);"},
            {1, "t = fetch_add(&n, 1);\nwhile (turn != t) {\n}\n$work\nturn = t + 1;"},
            {1, "$set_x\n$fence\nwhile ($y) {\n$clear_x\nawait(y == 0);\n$set_x\n}\n"
                "$clear_x"},
            {1, "$set_y\n$fence\nwhile ($x) {\n}\n$clear_y"}}},
          {"waiting",
           {{3, "$set_x\n$work\n$clear_x"},
            {3, "while ($x) {\n}"},
            {2, "await(x == 0);"},
            {2, "$set_x\n$fence\nif ($y) {\n$clear_x\n}"},
            {2, "$set_y\n$fence\nif (!$x) {\n$clear_y\n}"},
            {1, "$set_y\nawait(x == y);"},
            {1, "$set_x\nwhile (!$x) {\n}"},
            {1, "atomic {\nt = nondet() != 0;\nassume(t != x && (t || !y));\nx = t;\n}"},
            {1, "t = nondet() != 0;\nawait(t || !x);"},
            {1, "t = $x;\nwhile (t && $test) {\nu = 1 - u;\n}"},
            {1, "$set_x\nassume($test);\n$clear_x"},
            {1, "for (t = 0; t < 2; t++) {\n$work\n}"},
            {1, "t = 0;\natomic_compare_exchange_weak(&x, &t, 1);\nawait(x);"},
            {1, "while ($x && !$y) {\n$work\n}"}}},
          {"retrying",
           {{4, "do {\nt = $x;\n} while (!cas(&x, t, 1 - t));"},
            {3, "t = $y;\nwhile (!atomic_compare_exchange_weak(&y, &t, 1 - t)) {\n}"},
            {1, "t = $x;\nwhile (!cas(&x, t, 1 - t)) {\n}"},
            {1, "do {\nx = v != 0;\n} while ($x != (v != 0));"},
            {2, "do {\nt = $x;\nu = $y;\n} while (t != $x);"},
            {1, "do {\nt = $x;\n} while (t || t != $x);"},
            {4, "while (!cas(&n, 0, 1)) {\n$help\n}\n$work\ncas(&n, 1, 0);"},
            {1, "while (xchg(&y, v != 0) != (v != 0)) {\n}"},
            {1, "do {\n$set_y\n$clear_y\n} while ($y);"}}},
          {"help", {{3, "cas(&n, 1, 0);"}, {1, ""}, {1, "if ($test) {\ncas(&n, 1, 0);\n}"}}}};
}

Rules rules_of_blocks() {
  return {{"make", {{1, "p = new Node;\np->next = NULL;"}}},
          {"free", {{10, "delete p;"}, {1, ""}, {1, "if ($test) {\ndelete p;\n}"}}},
          {"keep",
           {{4, "p = xchg(&slot, p);\nif (p) {\n$free\n}"},
            {3, "if (!cas(&slot, NULL, p)) {\n$free\n}"},
            {1, "if (!slot) {\nslot = p;\n} else {\n$free\n}"},
            {4, "do {\nq = top;\np->next = q;\n} while (!cas(&top, q, p));"},
            {1, "q = top;\np->next = q;\ntop = p;"},
            {1, "add(pool, p);"},
            {1, "if (!cas(&inner, 0, (int)&p->value)) {\n$free\n}"},
            {1, "$work\n$free"}}},
          {"allocating",
           {{8, "$make\n$keep"},
            {3, "p = xchg(&slot, NULL);\nif (p) {\n$free\n}"},
            {2, "q = xchg(&top, NULL);\nwhile (q) {\np = q;\nq = p->next;\n$free\n}"},
            {2, "atomic {\np = top;\nif (p) {\ntop = p->next;\n}\n}\nif (p) {\n$free\n}"},
            {1, "atomic {\np = isEmpty(pool) ? NULL : take(pool);\n}\nif (p) {\n$free\n}"},
            {1, "while (true) {\n$make\nq = slot;\nif (cas(&slot, q, p)) {\nbreak;\n}\n"
                "$free\n}\np = q;\nif (p) {\n$free\n}"},
            {2, "fetch_add(&n, 1);\nif (!slot) {\n$make\nif (!cas(&slot, NULL, p)) {\n"
                "$free\n}\n}\nif (fetch_add(&n, -1) == 1) {\np = slot;\n"
                "if (p && cas(&slot, p, NULL)) {\n$free\n}\n}"}}}};
}

/// A semaphore whose sleepers wait for a flag, and the threads of a client.
Rules rules_of_calls() {
  return {
      {"post",
       {{4, "fetch_add(&n, 1);\n$signal"},
        {1, "n = 1;\n$signal"},
        {2, "if (fetch_add(&n, 1) == 0) {\n$signal\n}"}}},
      {"signal", {{4, "$set_x"}, {2, "$fence\nif ($y) {\n$set_x\n}"}, {1, ""}}},
      {"take",
       {{2, "atomic {\nassume(n > 0);\nn--;\n}"},
        {2, "do {\nt = n;\n} while (t == 0 || !cas(&n, t, t - 1));"},
        {1, "t = n;\nwhile (t == 0 || !cas(&n, t, t - 1)) {\n}"},
        {4, "while (true) {\nt = n;\nif (t == 0) {\n$sleep\n"
            "} else if (cas(&n, t, t - 1)) {\nbreak;\n}\n}\n$pass_on"}}},
      {"sleep",
       {{1, "await(x);\n$clear_x"}, {1, "$set_y\n$fence\nif (n == 0) {\nawait(xchg(&x, 0));\n}"}}},
      {"pass_on", {{1, ""}, {1, "if (n > 0) {\n$set_x\n}"}}},
      {"specified_take",
       {{3, "atomic {\nassume(n > 0);\nn--;\n}"},
        {1, "do {\nt = n;\n} while (t == 0 || !cas(&n, t, t - 1));"},
        {1, "if (v) {\natomic {\nassume(n > 0);\nn--;\n}\n}"},
        {1, "await(n > 0);"},
        {1, "while (v && nondet()) {\n}"}}},
      {"call", {{2, "m0($bit);"}, {2, "m1($bit);"}, {1, "m0(nondet());"}}},
      {"script",
       {{6, "$call"},
        {4, "$call\n$call"},
        {1, "while (!done) {\n$call\n}"},
        {2, "$call\ndone = 1;"},
        {1, "await(done);\n$call"},
        {1, "for (int i = 0; i < 2; i++) {\n$call\n}"}}}};
}

Rules progress_rules() {
  Rules rules = rules_of_flags();
  rules.merge(rules_of_loops());
  rules.merge(rules_of_blocks());
  rules.merge(rules_of_calls());
  return rules;
}

class ProgressWriter {
public:
  explicit ProgressWriter(std::uint64_t seed)
      : grammar_(progress_rules(), seed),
        property_(pick({{5, "terminates"}, {3, "lock_free"}, {3, "leak_free"}})) {}

  std::string write() {
    std::string text = "struct Node { Node *next; int value; };\n";
    text += property_ == "terminates" && grammar_.chance(35) ? blocking_library()
            : grammar_.chance(25)                            ? program()
                                                             : library_alone();
    text += " and " + property_ + pick({{6, "\n"}, {1, " on c11\n"}, {1, " on tso\n"}});
    text += pick({{4, "threads 2 calls 2"}, {4, "threads 2 calls 3"}, {1, "threads 3 calls 3"}});
    return indented(lines_of(text + ";\n"));
  }

private:
  std::string pick(const std::vector<Production>& options) { return grammar_.pick(options).text; }

  std::string library(const std::string& name, const std::string& first, const std::string& second,
                      const std::string& more = "") {
    const std::string locals = "int t = 0, u = 0;\nNode *p = NULL, *q = NULL;\n";
    return grammar_.expand(fmt::format(
        "library {0} {{\n_Atomic int x, y, n, turn, inner;\nLock a, b;\nNode *_Atomic top;\n"
        "Node *_Atomic slot;\nSet<Node *> pool;\nvoid m0(int v) {{\n{1}{2}\n}}\n"
        "void m1(int v) {{\n{1}{3}\n}}\n{4}}}\n",
        name, locals, first, second, more));
  }

  static std::string contract(const std::string& more = "") {
    return "contract Api {\nvoid m0(int v);\nvoid m1(int v);\n" + more + "}\n";
  }

  std::string theme() {
    if (property_ == "leak_free") return "$allocating";
    if (property_ == "lock_free")
      return pick({{8, "$retrying"}, {2, "$allocating"}, {1, "$waiting"}, {1, "$locking"}});
    return pick({{4, "$locking"}, {4, "$waiting"}, {3, "$retrying"}, {1, "$allocating"}});
  }

  std::string themed_library(const std::string& more = "") {
    const std::string main = theme();
    const std::string second = grammar_.chance(20) ? main + "\n" + theme() : main;
    return library("Lib", main, second, more);
  }

  std::string library_alone() {
    const bool takes_blocks = property_ == "leak_free" && grammar_.chance(25);
    return contract(takes_blocks ? "void put(Node *p) requires owns(p);\n" : "") +
           themed_library(takes_blocks ? "void put(Node *p) {\nint v = 0;\nNode *q = NULL;\n"
                                         "p->next = NULL;\n$keep\n}\n"
                                       : "") +
           "check it: Lib safe under Api";
  }

  std::string program() {
    std::string text = themed_library() + "client User {\n_Atomic int done;\n";
    for (int threads = grammar_.chance(15) ? 3 : 2; threads > 0; --threads)
      text += grammar_.expand("thread {\n$script\n}\n");
    return text + "}\ncheck it: User safe with Lib";
  }

  std::string blocking_library() {
    std::string text = contract();
    if (grammar_.chance(25))
      return text + themed_library() + "check it: Lib refines atomic Lib under Api";
    const bool is_mutex = grammar_.chance(25);
    text +=
        is_mutex ? library("Lib", "$take_a\n$work", "$drop_a") : library("Lib", "$post", "$take");
    text += is_mutex ? library("Spec", "$take_a", "unlock(a);")
                     : library("Spec", "fetch_add(&n, 1);", "$specified_take");
    return text + "check it: Lib refines Spec under Api";
  }

  Grammar grammar_;
  std::string property_;
};

} // namespace

std::string generate_progress_model(std::uint64_t seed) { return ProgressWriter(seed).write(); }

} // namespace handoff::differential
