// Each method is a few phrases of one theme, so that the methods of a model are about each other.
#include "protocols.h"

#include "grammar.h"

#include <fmt/core.h>

namespace handoff::differential {
namespace {

/// A phrase leaves its finding in `r`, which is zero unless something notable happened.
Rules protocol_rules() {
  return {
      {"flag", {{4, "flag"}, {1, "x"}}},
      {"bit", {{1, "0"}, {2, "1"}}},
      {"many", {{2, "2"}, {2, "3"}, {1, "4"}}},
      {"datum", {{5, "v"}, {1, "1"}, {1, "v + 1"}}},

      {"helping",
       {{3, "if (cas(&flag, 0, 1)) {\nr = x;\n}"},
        {1, "if (cas(&flag, 0, 1)) {\nr = x;\nflag = 0;\n}"},
        {1, "flag = 1;\nr = x;"},
        {3, "while (flag == 1 && x == 0) {\nx = 1;\n}"},
        {1, "while (flag == $bit && x == 0) {\ncas(&x, 0, 1);\n}"},
        {1, "while (x == 1) {\ncas(&x, 1, 0);\n}"},
        {1, "do {\nt = $flag;\nif (t == 1) {\ny = 1;\n}\n} while (!cas(&$flag, t, $bit));"},
        {1, "do {\nx = 1;\nt = flag;\nx = 0;\n} while (t != flag);"},
        {1, "while (xchg(&flag, 1) == 1) {\ny = 1;\n}\nr = y;\nflag = 0;"},
        {1, "r = x && y;"},
        {1, "$flag = $bit;"}}},

      {"show",
       {{3, "atomic {\nif (flag != 0) {\nreturn 0;\n}\nflag = 2;\nslot = $datum;\n}\n"
            "atomic {\nslot = 0;\nflag = 0;\n}"},
        {1,
         "if (cas(&flag, 0, 1)) {\nslot = $datum;\nflag = 2;\nflag = 1;\nslot = 0;\nflag = 0;\n}"},
        {1, "slot = $datum;\nslot = 0;"},
        {1, "if (cas(&flag, 0, 2)) {\nslot = $datum;\n}"}}},
      {"peek", {{3, "atomic {\nif (flag != 2) {\nreturn 0;\n}\nt = slot;\n}"}, {1, "t = slot;"}}},
      {"publishing",
       {{4, "$show"},
        {3, "$peek\nu = t;\n$peek\nr = t != u;"},
        {1, "$peek\nr = t == v;"},
        {1, "$peek\nr = t;"},
        {3, "if (cas(&flag, 0, 1)) {\nflag = 0;\n}"},
        {1, "t = xchg(&slot, 0);\ncas(&flag, 2, 0);"}}},

      {"push",
       {{4, "p = new Node;\np->value = $datum;\ndo {\nq = top;\np->next = q;\n"
            "} while (!cas(&top, q, p));"},
        {1, "p = new Node;\np->value = $datum;\np->next = top;\ntop = p;"},
        {1, "p = new Node;\np->next = NULL;\np->value = 0;\np->next = xchg(&top, p);\np->value = "
            "v;"}}},
      {"linking",
       {{4, "$push"},
        {3, "do {\np = top;\nif (p == NULL) {\nreturn 0;\n}\n} while (!cas(&top, p, p->next));\n"
            "r = p->value;"},
        {1, "p = top;\nif (p != NULL) {\ntop = p->next;\nr = p->value;\n}"},
        {1, "p = xchg(&top, NULL);\nif (p != NULL && !cas(&top, NULL, p)) {\nr = 1;\n}"},
        {1, "p = top;\nif (p != NULL) {\nt = p->value;\nr = t != p->value;\n}"},
        {1, "p = top;\nq = top;\nr = p != NULL && q != NULL && p != q;"},
        {1, "p = top;\nwhile (p != NULL && p->value == 0) {\np->value = 1;\n}"}}},

      {"tick",
       {{3, "do {\nt = n;\n} while (!cas(&n, t, t + 1));"},
        {2, "fetch_add(&n, 1);"},
        {1, "n = n + 1;"}}},
      {"counting",
       {{4, "$tick"},
        {2, "r = n >= $many;"},
        {1, "t = n;\nr = n - t >= 2;"},
        {1, "if (n >= $many) {\n$helping\n}"},
        {1, "if (n >= $many) {\n$publishing\n}"},
        {1, "if (fetch_add(&n, 1) >= $many) {\nx = 1;\nx = 0;\n}"},
        {1, "r = x;"}}},

      {"number", {{1, "1"}, {1, "2"}, {1, "3"}}},
      {"scan",
       {{3, "for (u = 1; u <= 3; u++) {\nif (u != tid && seat[u] != 0) {\nr = 1;\n}\n}"},
        {1, "for (u = 1; u <= 3; u++) {\nt = t + seat[u];\n}\nr = t >= $many;"},
        {1, "for (u = 1; u < tid; u++) {\nr = r || seat[u];\n}"},
        {1, "t = seat[1];\nu = seat[2];\nr = t < u;"}}},
      {"naming",
       {{3, "seat[tid] = 1;\n$scan\nseat[tid] = 0;"},
        {2, "seat[tid] = seat[tid] + 1;\nr = seat[tid] >= $many;"},
        {2, "t = xchg(&slot, tid);\nif (t != 0 && t != tid) {\nr = xchg(&seat[t], 1);\n}"},
        {2, "if (cas(&flag, 0, tid)) {\nx = tid;\nr = x != flag;\nflag = 0;\n}"},
        {1, "lock(seat[tid]);\nt = y;\ny = tid;\nr = y != tid;\nunlock(seat[tid]);"},
        {1, "t = slot;\nr = t != 0 && t < tid;\nslot = tid;"},
        {1, "r = seat[$number] >= $many;"},
        {1, "seat[$number] = $bit;"},
        {1, "r = tid == $number && seat[tid] != 0;"},
        {1, "x = $number;\nr = x == slot;"},
        {1, "$scan"}}},

      {"take", {{4, "lock(flag);"}, {1, "while (!cas(&flag, 0, 1)) {\n}"}, {1, "lock(y);"}}},
      {"guarded",
       {{2, "x = 1;\nx = 0;"},
        {2, "r = x;"},
        {1, "t = x;\nx = 1 - t;\nr = x == t;"},
        {2, "p = new Node;\np->value = 0;\np->next = top;\ntop = p;"},
        {2, "p = top;\nif (p != NULL) {\nlock(p->value);\ntop = p->next;\np->next = "
            "NULL;\nunlock(p->value);\n}"}}},
      {"locking",
       {{6, "lock(flag);\n$guarded\nunlock(flag);"},
        {2, "$take\n$guarded\nflag = 0;"},
        {1, "$guarded"},
        {1, "unlock(flag);"},
        {2, "p = top;\nif (p != NULL) {\nlock(p->value);\nq = p->next;\nr = q != "
            "p->next;\nunlock(p->value);\n}"},
        {1, "p = top;\nif (p != NULL) {\nq = p->next;\nr = q != NULL && top == NULL && p->next == "
            "NULL;\n}"}}},

      {"retiring",
       {{4, "$push"},
        {3, "do {\np = top;\nif (p == NULL) {\nreturn 0;\n}\n} while (!cas(&top, p, "
            "p->next));\n$retire"},
        {1, "q = xchg(&spare, NULL);\nif (q != NULL) {\nr = q->next != NULL;\n}"},
        {1, "if (fetch_add(&n, 1) >= 1) {\nq = spare;\nr = q != NULL && q->next == top;\n}"}}},
      {"retire",
       {{3, "x = 1;\nq = xchg(&spare, p);\nif (q != NULL) {\nq->next = NULL;\n}"},
        {2, "x = 1;\nq = xchg(&spare, p);\nif (q != NULL) {\ndelete q;\n}"},
        {1, "x = 1;\nif (nondet()) {\np->next = NULL;\n}\nspare = p;"}}},

      {"tokens",
       {{3, "p = xchg(&top, NULL);\nif (p == NULL) {\np = new Node;\n}\nr = (int)p;"},
        {2, "r = (int)(new Node);"},
        {2, "r = nondet();\nassume(r > 0 && r < 1000);"},
        {1, "r = 64 + 2 * fetch_add(&n, $bit);"},
        {1, "p = new Node;\ndelete p;\nr = (int)p;"},
        {1, "if (n >= $many) {\nr = 64;\n}\n$tick"},
        {1, "r = (int)top;"}}},
      {"lending",
       {{3, "top = lent;"}, {1, "if (n >= 1) {\ntop = lent;\n}"}, {1, "lent->value = 1;"}}},
      {"fresh",
       {{2, "return (int)(new Node);"},
        {2, "if (nondet()) {\nreturn 0;\n}\nreturn (int)(new Node);"},
        {1, "Node *p = new Node;\nif (nondet()) {\ndelete p;\n}\nreturn (int)p;"}}},
  };
}

class ProtocolWriter {
public:
  explicit ProtocolWriter(std::uint64_t seed)
      : grammar_(protocol_rules(), seed), theme_(pick({{5, "$helping"},
                                                       {5, "$publishing"},
                                                       {4, "$linking"},
                                                       {3, "$counting"},
                                                       {4, "$naming"},
                                                       {3, "$locking"},
                                                       {2, "$retiring"},
                                                       {3, "$tokens"}})),
        has_tokens_(theme_ == "$tokens"),
        claim_(has_tokens_ ? Claim::written : Claim(grammar_.below(3))) {
    // A finding in a linked list is a value, which no assertion or constant could describe.
    if (theme_ == "$linking" && grammar_.chance(75)) claim_ = Claim::atomic;
  }

  std::string write() {
    const std::size_t methods = has_tokens_ ? 1 + grammar_.below(2) : 2 + grammar_.below(2);
    if (has_tokens_ && grammar_.chance(40)) add_idler();
    for (std::size_t index = 0; index < methods; ++index) add_method(index);
    if (has_tokens_ && grammar_.chance(50)) add_lender();

    std::string text = "struct Node { Node *next; int value; };\ncontract Api {\n" + contract_ +
                       "}\nlibrary Lib {\nint flag, x, y, n, slot, seat[4];\nNode *top, *spare;\n" +
                       library_ + "}\n";
    if (claim_ == Claim::written) text += "library Spec {\n" + specification_ + "}\n";
    text += claim_ == Claim::safe     ? "check it: Lib safe"
            : claim_ == Claim::atomic ? "check it: Lib refines atomic Lib"
                                      : "check it: Lib refines Spec";
    text += " under Api\n" + bounds() + " unroll 2;\n";
    return indented(lines_of(text));
  }

private:
  enum class Claim : std::uint8_t { safe, atomic, written };

  std::string pick(const std::vector<Production>& options) { return grammar_.pick(options).text; }

  void add_method(std::size_t index) {
    std::string body = grammar_.expand(theme_);
    if (!has_tokens_ && grammar_.chance(20))
      body += "\n" + grammar_.expand(pick({{3, theme_}, {1, "$helping"}, {1, "$tick"}}));
    if (claim_ == Claim::safe) body += "\nassert(r == 0);";
    const bool has_argument = !has_tokens_ || grammar_.chance(30);
    const std::string head = fmt::format("int m{}({})", index, has_argument ? "int v" : "");
    contract_ += head + ";\n";
    library_ += head + " {\nint r = 0, t = 0, u = 0;\nNode *p = NULL, *q = NULL;\n" + body +
                "\nreturn r;\n}\n";
    const std::string answer =
        has_tokens_ ? grammar_.expand("$fresh") : pick({{6, "return 0;"}, {1, "return nondet();"}});
    specification_ += head + " {\n" + answer + "\n}\n";
  }

  void add_idler() {
    contract_ += "void idle();\n";
    library_ += "void idle() {\nint t = 0;\n" + grammar_.expand("$tick") + "\n}\n";
    specification_ += "void idle() {\n}\n";
  }

  /// The library sees a block of the client's for the length of one call.
  void add_lender() {
    const std::string head = "void lend(Node *lent)";
    contract_ += head + "\nrequires owns(lent)\nensures owns(lent);\n";
    library_ += head + " {\n" + grammar_.expand("$lending") + "\n}\n";
    specification_ += head + " {\nlent->value = nondet();\n}\n";
  }

  std::string bounds() {
    if (theme_ == "$counting")
      return pick({{2, "threads 1 calls 6"}, {2, "threads 2 calls 5"}, {1, "threads 2 calls 4"}});
    if (theme_ == "$retiring") return "threads 2 calls 4";
    if (has_tokens_) return pick({{2, "threads 1 calls 4"}, {2, "threads 2 calls 3"}});
    return pick({{2, "threads 2 calls 2"},
                 {4, "threads 2 calls 3"},
                 {3, "threads 3 calls 3"},
                 {1, "threads 2 calls 4"}});
  }

  Grammar grammar_;
  std::string theme_;
  bool has_tokens_;
  Claim claim_;
  std::string contract_;
  std::string library_;
  std::string specification_;
};

} // namespace

std::string generate_protocol(std::uint64_t seed) { return ProtocolWriter(seed).write(); }

} // namespace handoff::differential
