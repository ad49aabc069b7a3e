// Libraries for the weak memory models. Each is a small idiom whose orders and fences are drawn.
#include "weak_models.h"

#include <array>

namespace handoff::differential {
namespace {

struct Idiom {
  int weight;
  std::string contract;
  std::string library;
  std::string specification; ///< If empty, the library's atomic version.
  std::string bounds = "$bounds";
};

const std::string mail = "int put(Node *m)\nrequires owns(m)\nensures result ? emp : owns(m)\n;\n"
                         "Node *take()\nensures result == NULL ? emp : owns(result)\n;\n";
const std::string put = "int put(Node *m) {\nNode *p = NULL;\n$stamp$fence return change(&top, &p, "
                        "m, $both, $acq);\n}\n";

Rules library_rules(int strength) {
  Rules rules = order_rules(strength);
  rules.merge(Rules{
      {"bounds", {{2, "threads 2 calls 2"}, {5, "threads 2 calls 3"}, {2, "threads 3 calls 3"}}},
      {"three", {{2, "3"}, {1, "4"}}},
      {"stamp", {{3, ""}, {1, "m->value = 1;\n"}}},
      {"setx", {{4, "store(&x, 1, $rel);"}, {1, "swap(&x, 1, $both);"}, {1, "add(&x, 1, $both);"}}},
      {"sety", {{4, "store(&y, 1, $rel);"}, {1, "swap(&y, 1, $both);"}}},
      {"getx", {{5, "load(&x, $acq)"}, {1, "add(&x, 0, $both)"}}},
      {"gety", {{1, "load(&y, $acq)"}}},
      {"take",
       {{3, "Node *p = swap(&top, NULL, $both);\n$fence return p;"},
        {1, "Node *p = load(&top, $acq);\nif (p == NULL || !change(&top, &p, NULL, $both, $acq)) "
            "{\nreturn NULL;\n}\n$fence return p;"},
        {1, "Node *p = load(&top, $acq);\nstore(&top, NULL, $rel);\nreturn p;"}}},
      {"enter",
       {{2, "while (swap(&x, 1, $both) == 1) {\n}"},
        {1, "int t = 0;\nwhile (!change(&x, &t, 1, $both, $acq)) {\nt = 0;\n}"},
        {1, "while (load(&x, $acq) == 1 || swap(&x, 1, $both) == 1) {\n}"}}},
      {"peek",
       {{2, "r = p->value;"},
        {1, "r = p->value;\n$fence assert(load(&top, $acq) != p || r == 1);"}}},
      {"role",
       {{2, "\nrequires &token |-> _\nensures &token |-> _\n"},
        {1, "\nrequires &token |->[1/2] _\nensures &token |->[1/2] _\n"},
        {1, ""}}},
  });
  return rules;
}

std::vector<Idiom> idioms() {
  const std::string registers = "void set_x();\nint get_x();\n";
  const std::string on_x =
      "void set_x() {\n$fence$setx\n$fence}\nint get_x() {\n$fence return $getx;\n}\n";
  return {
      {2, registers, on_x},
      {2, registers + "void set_y();\nint get_y();\n",
       on_x + "void set_y() {\n$sety\n$fence}\nint get_y() {\nreturn $gety;\n}\n", "",
       "threads 2 calls 4"},
      {3, "int left();\nint right();\n",
       "int left() {\n$setx\n$fence return $gety;\n}\nint right() {\n$sety\n$fence return "
       "$getx;\n}\n",
       "int x, y;\nint left() {\nx = 1;\nreturn y;\n}\nint right() {\ny = 1;\nreturn x != 0;\n}\n"},
      {3, "void send()$role;\nint receive();\n",
       "void send() {\nif (load(&x, $acq) == 0) {\ndata = 1;\n$fence$setx\n}\n}\n"
       "int receive() {\nif ($getx == 0) {\nreturn 0;\n}\n$fence return data;\n}\n"},
      {1, "int bump()$role;\nint get_x();\n",
       "int bump() {\nint t = load(&x, $acq);\nstore(&x, t + 1, $rel);\n$fence return t;\n}\nint "
       "get_x() {\nreturn $getx;\n}\n"},
      {2, "int bump();\n",
       "int bump() {\n$enter\n$fence int r = data;\ndata = r + 1;\n$fence store(&x, 0, "
       "$rel);\nreturn r;\n}\n",
       "int n;\nint bump() {\natomic {\nreturn n++;\n}\n}\n"},
      {5, mail, put + "Node *take() {\n$take\n}\n"},
      {2, "void push();\nint pop();\n",
       "void push() {\nNode *p = new Node;\np->value = 1;\n$fence swap(&top, p, $both);\n}\n"
       "int pop() {\nNode *p = swap(&top, NULL, $both);\nif (p == NULL) {\nreturn 0;\n}\n$fence "
       "int r = p->value;\ndelete p;\nreturn r;\n}\n",
       "int full;\nvoid push() {\nfull = 1;\n}\nint pop() {\nreturn xchg(&full, 0);\n}\n"},
      {2, "void push();\nint pop();\nint peek();\n",
       "stale_reads;\nvoid push() {\nNode *p = new Node;\np->value = 1;\n$fence swap(&top, p, "
       "$both);\n}\n"
       "int pop() {\nNode *p = swap(&top, NULL, $both);\nif (p != NULL) {\n$fence delete "
       "p;\n}\nreturn 0;\n}\n"
       "int peek() {\nint r = 0;\nNode *p = load(&top, $acq);\nif (p != NULL) "
       "{\n$fence$peek\n}\nreturn 0;\n}\n",
       "void push() {\n}\nint pop() {\nreturn 0;\n}\nint peek() {\nreturn 0;\n}\n",
       "threads 2 calls $three"},
      {3,
       "int *borrow()\nensures result == NULL ? emp : result |->[1/2] _\n;\n"
       "void give_back(int *p)\nrequires p == &token &*& p |->[1/2] _\n;\nint update();\n",
       "initially &token |-> 0;\nint *borrow() {\nint t = 0;\nif (!change(&x, &t, 1, $both, $acq)) "
       "{\nreturn NULL;\n}\n$fence return &token;\n}\n"
       "void give_back(int *p) {\ndata = *p;\n$fence store(&x, 0, $rel);\n}\n"
       "int update() {\nint t = 0;\nif (!change(&x, &t, 2, $both, $acq)) {\nreturn 0;\n}\n$fence "
       "token = 1;\n$fence store(&x, 0, $rel);\nreturn 1;\n}\n"},
      {3,
       "int lend()\nrequires &token |->[1/2] _\nensures result ? emp : &token |->[1/2] _\n;\n"
       "int look();\nint reclaim()\nensures result ? &token |->[1/2] _ : emp\n;\n",
       "int lend() {\nint t = 0;\n$fence return change(&x, &t, 1, $both, $acq);\n}\n"
       "int look() {\nint t = 1;\nif (change(&x, &t, 2, $both, $acq)) {\n$fence t = token;\n$fence "
       "store(&x, 1, $rel);\n}\nreturn 0;\n}\n"
       "int reclaim() {\nint t = 1;\nt = change(&x, &t, 0, $both, $acq);\n$fence return t;\n}\n"},
  };
}

} // namespace

std::string generate_weak_library(std::uint64_t seed) {
  Grammar grammar(library_rules(std::array{2, 10, 40}[seed % 3]), seed);
  const std::vector<Idiom> all = idioms();
  const Idiom& idiom = grammar.pick(all);
  std::string text = "struct Node { int value; };\nmemory int token;\ncontract Api {\n" +
                     grammar.expand(idiom.contract) +
                     "}\nlibrary Lib {\n_Atomic int x, y;\nint data;\nNode *_Atomic top;\n" +
                     grammar.expand(idiom.library) + "}\n";
  if (grammar.chance(25))
    text += "check it: Lib safe";
  else if (idiom.specification.empty())
    text += "check it: Lib refines atomic Lib";
  else
    text += "library Spec {\n" + idiom.specification + "}\ncheck it: Lib refines Spec";
  text += grammar.chance(70) ? " under Api on c11\n" : " under Api on tso\n";
  return in_c11_spelling(text + grammar.expand(idiom.bounds) + " unroll 2;\n");
}

} // namespace handoff::differential
