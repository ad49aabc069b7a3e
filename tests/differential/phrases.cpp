#include "phrases.h"

namespace handoff::differential {
namespace {

Family scalar_family() {
  return {36,
          {{3, "void #(int v)", "", "", {"$write", "$sometimes"}, "", "#($value);"},
           {4, "int #(int v)", "", "", {"$update", "$sometimes", "$seldom"}, "r", "r = #($value);"},
           {1, "int #(int v)", "v > $constant", "", {"$statement", "$update"}, "r", "r = #(2);"},
           {3, "int #()", "", "", {"$statement", "$update"}, "r", "r = #();"}},
          {{5, "int #()", "", "", {"$sometimes", "$read", "$seldom"}, "r", "r = #();"},
           {3, "int #()", "", "", {"r = x;", "$statement", "r = r + y;"}, "r", "r = #();"},
           {1, "int #()", "", "result != 2", {"$read"}, "r", "r = #();"}},
          "$footprint"};
}

std::vector<Role> node_producers() {
  const std::string give = "p = $block;\n$fill\nr = #(p);\nif (!r) {\n$use\n}\n$slip";
  return {
      {5,
       "int #(Node *p)",
       "$node",
       "result ? emp : owns(p)",
       {"$compare", "$maybe_use", "@publish", "$slip", "$seldom_write"},
       "r",
       give},
      {2,
       "void #(Node *p)",
       "$node",
       "",
       {"$compare", "$maybe_use", "@publish", "$seldom"},
       "",
       "p = new Node;\n$fill\n#(p);\n$slip"},
      {5,
       "int #(int v)",
       "",
       "",
       {"p = new Node;\n$fill", "$compare", "@publish", "$slip", "$seldom"},
       "r",
       "r = #($value);"},
  };
}

std::vector<Role> node_consumers() {
  const std::string maybe_node = "result == NULL ? emp : owns(result)";
  const std::string take = "p = #();\nif (p != NULL) {\nr = p->value;\n$dispose\n}";
  return {
      {8,
       "Node *#()",
       "",
       maybe_node,
       {"@acquire", "if (p != NULL) {\n$maybe_use\n@scramble\n}", "$seldom"},
       "p",
       take},
      {6,
       "int #()",
       "",
       "",
       {"@acquire", "if (p != NULL) {\nr = p->value;\n$dispose\n}", "$seldom"},
       "r",
       "r = #();"},
      {2,
       "int #()",
       "",
       "",
       {"p = top;", "if (p != NULL) {\nr = p->value;\n$validate\n}"},
       "r",
       "r = #();"},
      {2,
       "int #()",
       "",
       "",
       {"@acquire", "if (p != NULL) {\n$use\n@publish\n}"},
       "t + r",
       "r = #();"},
      {1, "int #()", "", "", {"r = x;"}, "r", "r = #();"},
      {1,
       "Node *#()",
       "",
       "Chain(result)",
       {"p = xchg(&top, NULL);"},
       "p",
       "p = #();\nif (p != NULL) {\nr = p->next == NULL;\n}"},
      {1,
       "int #(Node *p)",
       "",
       "",
       {"if (p != NULL && p == top) {\nr = p->value;\nr = r != p->value;\n}"},
       "r",
       "r = #(p);"},
      {1,
       "int #()",
       "",
       "",
       {"p = top;", "if (p != NULL && p->next != NULL) {\nr = p->next->value;\n}"},
       "r",
       "r = #();"},
  };
}

/// Memory that only passes through.
Family lending_family() {
  const std::string lend = "p = $block;\n$fill\nr = #(p);\n$use";
  return {10,
          {{4,
            "int #(Node *p)",
            "$node",
            "owns(p)",
            {"$compare", "$use", "$sometimes", "$maybe_use"},
            "r",
            lend},
           {2,
            "int #(Node *p)",
            "&p->value |-> ?w",
            "&p->value |-> ?u &*& (u == w || result != 0)",
            {"$maybe_use", "$update"},
            "r",
            lend},
           {1,
            "int #(Node *p, Node *q)",
            "owns(p) &*& &q->next |-> _",
            "owns(p) &*& &q->next |-> _",
            {"p->value = 1;", "q->next = NULL;", "$update", "r = r + p->value;"},
            "r",
            "p = new Node;\nr = #(p, nondet() ? p : new Node);"},
           {1,
            "int #(Node *p)",
            "Chain(p)",
            "Chain(p)",
            {"if (p != NULL) {\nr = p->next == NULL;\n}", "$update"},
            "r",
            "r = #(NULL);"},
           {1,
            "int #(Node *p)",
            "Chain(p)",
            "Chain(p)",
            {"r = p != NULL && p->next != NULL && p->next->next != NULL;"},
            "r",
            "p = new Node;\np->next = new Node;\np->next->next = new Node;\np->next->next->next = "
            "NULL;\nr = #(p);"},
           {1,
            "int #(Node *p)",
            "(&p->value |-> ?w &*& &p->next |-> _ || &p->value |-> _ &*& &p->next |-> ?w)",
            "owns(p) &*& (result == w || result < 2)",
            {"$update", "if (r) {\nr = p->value;\n}"},
            "r",
            lend},
           {1,
            "int #(Node *p)",
            "p == NULL || owns(p)",
            "",
            {"if (p != NULL) {\n$use\n$dispose\n}", "$update"},
            "r",
            "r = #(NULL);"}},
          {{3, "int #()", "", "", {"$read"}, "r", "r = #();"},
           {2,
            "Node *#()",
            "",
            "owns(result)",
            {"p = new Node;\n$fill", "$compare", "$maybe_use"},
            "p",
            "p = #();\nr = p->value;"},
           {1,
            "int #()",
            "",
            "",
            {"p = new Node;", "$compare", "delete p;", "r = x;"},
            "r",
            "r = #();"},
           {1,
            "int #()",
            "",
            "",
            {"p = last;", "if (p != NULL) {\nr = p->value;\n}"},
            "r",
            "r = #();"}},
          "$footprint"};
}

/// Blocks that are freed and allocated around steps that others can see, so that one address can
/// come again while an earlier call that had it is pending.
Family recycling_family() {
  const std::string give = "p = new Node;\nr = #(p);";
  const std::string take = "p = #();\nr = p->value;\n$dispose";
  return {
      10,
      {{3, "int #(Node *p)", "owns(p)", "", {"$maybe_use", "delete p;", "$update"}, "r", give},
       {2, "int #(Node *p)", "owns(p)", "", {"$update", "delete p;", "$sometimes"}, "r", give},
       {2,
        "int #(Node *p)",
        "owns(p)",
        "result ? owns(p) : emp",
        {"$update", "if (!r) {\ndelete p;\n}"},
        "r",
        give},
       {2,
        "Node *#(Node *p)",
        "owns(p)",
        "owns(result)",
        {"delete p;", "$update", "p = new Node;\n$fill"},
        "p",
        "p = new Node;\np = #(p);\nr = p->value;"},
       {1,
        "int #()",
        "",
        "",
        {"p = new Node;", "$update", "$compare", "delete p;"},
        "r",
        "r = #();"}},
      {{3, "int #(Node *p)", "$node", "$node", {"$update", "$compare"}, "r", give},
       {2,
        "Node *#()",
        "",
        "owns(result)",
        {"p = new Node;\n$fill", "$update", "p->next = r;"},
        "p",
        take},
       {2, "Node *#()", "", "owns(result)", {"$update", "p = new Node;\np->value = r;"}, "p", take},
       {1, "int #(Node *p)", "&p->value |->[1/2] _", "", {"$update"}, "r", give},
       {1, "int #()", "", "", {"$read"}, "r", "r = #();"}},
      "$spare"};
}

/// Shares of the region `config` go out and come back; y counts them.
Family reader_family() {
  return {
      8,
      {{1,
        "int *#()",
        "",
        "result == NULL ? emp : result |->[$share] _",
        {"r = fetch_add(&y, 1) < $constant;", "if (!r) {\nfetch_add(&y, -1);\n}"},
        "r ? &config : NULL",
        "p = #();\nif (p != NULL) {\nr = *(int *)p;\n}"}},
      {{3,
        "void #(int *q)",
        "q == &config &*& q |->[$share] _",
        "",
        {"fetch_add(&y, -1);", "$seldom"},
        "",
        "p = m0();\nif (p != NULL) {\n#(p);\n}"},
       {3, "int #(int v)", "", "", {"r = y == 0;", "if (r) {\nconfig = v;\n}"}, "r", "r = #(1);"},
       {2, "int #()", "", "", {"r = config;", "$sometimes"}, "r", "r = #();"}},
      "$config"};
}

/// Shares of the client's cells come in, and may add up.
Family halves_family() {
  const std::string keep = "p = $block;\nr = #(p);";
  return {10,
          {{3,
            "int #(int *q)",
            "q |->[$share] _",
            "",
            {"p = xchg(&last, q);", "r = p == q;", "$maybe_write"},
            "r",
            keep},
           {2,
            "int #(int *q)",
            "q |->[$share] ?w",
            "q |->[$share] w",
            {"x = *q;", "$sometimes", "r = x == *q;"},
            "r",
            keep},
           {2,
            "int #(int *q, int *s)",
            "q |->[1/2] _ &*& s |->[1/2] _",
            "q |->[1/2] _",
            {"r = q == s;", "$maybe_write", "last = s;", "r = *s;"},
            "r",
            "p = new Node;\nr = #(p, p);"}},
          {{3,
            "int *#()",
            "",
            "result == NULL ? emp : result |->[$share] _",
            {"p = xchg(&last, NULL);", "$seldom"},
            "p",
            "p = #();"},
           {3,
            "int #()",
            "",
            "",
            {"p = last;", "if (p != NULL) {\nr = *(int *)p;\n}", "$sometimes"},
            "r",
            "r = #();"}},
          ""};
}

/// A cell at a fixed address, which changes hands like a lock.
Family token_family() {
  return {6,
          {{3,
            "int #()",
            "",
            "result ? $token |-> _ : emp",
            {"r = xchg(&y, 1) == 0;", "$seldom"},
            "r",
            "r = #();"},
           {1,
            "int #()",
            "",
            "$token |-> ?w &*& result == w",
            {"await(cas(&y, 0, 1));", "r = *(int *)($token);"},
            "r",
            "r = #();"},
           {2,
            "int #(int v)",
            "$token |-> ?w",
            "$token |-> _",
            {"$update", "*(int *)($token) = $value;"},
            "r",
            "r = #(1);"}},
          {{3,
            "void #()",
            "$token |-> _",
            "",
            {"$seldom", "x = *(int *)($token);", "y = 0;"},
            "",
            "if (r) {\n#();\n}"},
           {1, "int #()", "", "", {"if (y == 0) {\nr = *(int *)($token);\n}"}, "r", "r = #();"},
           {2, "int #()", "", "", {"$sometimes", "$read"}, "r", "r = #();"}},
          "$first_token"};
}

} // namespace

std::vector<Family> families() {
  return {scalar_family(),   {36, node_producers(), node_consumers(), "$spare"},
          lending_family(),  reader_family(),
          halves_family(),   token_family(),
          recycling_family()};
}

std::vector<Store> stores() {
  const std::string fill_slot = "r = cas(&top, NULL, p);";
  const std::string push = "do {\nt = top;\np->next = t;\n} while (!cas(&top, t, p));\nr = 1;";
  return {
      {3, fill_slot, "p = xchg(&top, NULL);", "slot"},
      {2, fill_slot, "p = top;\nif (p != NULL && !cas(&top, p, NULL)) {\np = NULL;\n}", "slot"},
      {1, fill_slot, "do {\np = top;\n} while (p == NULL || !cas(&top, p, NULL));", "slot"},
      {3, "r = top == NULL;\nif (r) {\ntop = p;\n}", "p = xchg(&top, NULL);", "slot"},
      {1, fill_slot, "p = top;\ntop = NULL;", "slot"},
      {4, push, "do {\np = top;\n} while (p != NULL && !cas(&top, p, p->next));", "stack"},
      {3, "p->next = top;\ntop = p;\nr = 1;",
       "atomic {\np = top;\nif (p != NULL) {\ntop = p->next;\n}\n}", "stack"},
      {1, "p->next = NULL;\np->next = xchg(&top, p);\nr = 1;", "p = xchg(&top, NULL);", "stack"},
      {1, "r = cas(&top, NULL, (int *)p + 1);", "t = xchg(&top, NULL);\np = t == 0 ? NULL : t - 1;",
       "slot"},
      {1, "p->next = NULL;\nt = xchg(&top, p);\nif (t != 0) {\n((Node *)t)->next = p;\n}\nr = 1;",
       "p = xchg(&top, NULL);", "stack"},
      {1, "add(pool, p);\nr = 1;", "atomic {\np = isEmpty(pool) ? NULL : take(pool);\n}", "queue"},
  };
}

Store ideal_store(const std::string& name) {
  if (name == "slot") return stores().front();
  if (name == "pool") return stores().back();
  const std::string add = name == "stack" ? "add_to_head" : "add_to_tail";
  return {1, add + "(nodes, p);\nr = 1;",
          "atomic {\nif (!isEmpty(nodes)) {\np = head(nodes);\nnodes = tail(nodes);\n}\n}", name};
}

} // namespace handoff::differential
