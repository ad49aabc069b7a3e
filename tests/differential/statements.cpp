#include "statements.h"

namespace handoff::differential {
namespace {

Rules value_rules() {
  return {
      {"constant", {{3, "0"}, {4, "1"}, {2, "2"}}},
      {"global", {{6, "x"}, {3, "y"}}},
      {"place", {{12, "$global"}, {1, "row[$index]"}}},
      {"index", {{2, "r & 1"}, {2, "v & 1"}, {1, "$thread & 1"}}},
      {"thread", {{1, "tid"}, {5, "1"}}},
      {"value",
       {{4, "$constant"}, {4, "v"}, {2, "r"}, {1, "r + 1"}, {1, "$arithmetic"}, {2, "$thread"}}},
      {"arithmetic", {{2, "v + 1"}, {1, "r - v"}, {1, "v & 1"}, {1, "r < v"}}},
      {"relation", {{4, "=="}, {4, "!="}, {1, "<"}}},
      {"test",
       {{4, "$global $relation $constant"},
        {1, "$global $relation $value"},
        {2, "r $relation $constant"},
        {1, "v $relation $constant"}}},
      {"share", {{3, "1/2"}, {1, "1/3"}, {1, "2/3"}}},
  };
}

Rules scalar_rules() {
  return {
      {"write",
       {{5, "$place = $value;"},
        {2, "$global = $global + 1;"},
        {1, "x = y;"},
        {1, "t = fetch_add(&$global, 1);"},
        {1, "cas(&$global, $constant, $value);"}}},
      {"read", {{4, "r = $place;"}, {3, "r = r + $place;"}, {1, "r = r == $global;"}}},
      {"update",
       {{2, "r = fetch_add(&$global, 1);"},
        {2, "r = xchg(&$place, $value);"},
        {2, "r = cas(&$global, $constant, $value);"},
        {3, "r = x;\nx = r + 1;"},
        {2, "x = $value;\nx = $value;"},
        {1, "r = cas2(&row[0], $constant, $constant, $value, $value);"},
        {2, "do {\nr = x;\n} while (!cas(&x, r, $value));"}}},
      {"simple", {{4, "$write"}, {4, "$read"}, {4, "$update"}}},
      {"wait",
       {{2, "assume($test);"},
        {2, "await($test);"},
        {2, "while ($test) {}"},
        {2, "$write\nassume($test);"},
        {1, "fetch_add(&y, 1);\nawait(y >= 2);"},
        {1, "atomic {\n$write\nassume($test);\n}"},
        {1, "while (xchg(&y, 1) != 0) {}\n$simple\ny = 0;"}}},
      {"loop",
       {{2, "for (int i = 0; i < 2; i++) {\n$simple\n}"},
        {2, "do {\nt = x;\nr = y;\n} while (t != x);"},
        {1, "for (t = 0; t < x; t++) {\nr = r + 1;\n}"},
        {1, "while (nondet()) {\n$write\n}"},
        {1, "do {\nwhile (y == 1) {}\nt = xchg(&y, 1);\n} while (t == 1);\n$simple\ny = 0;"},
        {1, "for (t = 0; t < size(log); t++) {\nr = r + 1;\n}"}}},
      {"choice",
       {{3, "if (nondet()) {\n$simple\n}"},
        {1, "r = nondet();"},
        {1, "$global = nondet();"},
        {1, "t = nondet();\nassume(t == $value || t == $constant);\nr = t;"}}},
      {"collect",
       {{2, "add_to_tail(log, $value);"},
        {1, "r = size(log);"},
        {2, "if (!isEmpty(log)) {\nr = head(log);\nlog = tail(log);\n}"},
        {1, "put(table, $value, $value);"},
        {1, "if (contains(table, v)) {\nr = get(table, v);\n}"},
        {1, "r = contains(table, $value);\nremove(table, v);"}}},
      {"statement",
       {{16, "$simple"},
        {4, "if ($test) {\n$simple\n}"},
        {1, "if ($test) {\n$simple\n} else {\n$simple\n}"},
        {2, "atomic {\n$simple\n$simple\n}"},
        {4, "$wait"},
        {2, "$loop"},
        {2, "$choice"},
        {2, "$collect"}}},
      {"sometimes", {{1, "$statement"}, {1, ""}}},
      {"seldom", {{4, "$statement"}, {15, ""}, {1, "assert($test);"}}},
      {"probe", {{3, "assert(r != $constant);"}, {2, "assert(r == $constant);"}}},
      // What a layer makes of a call. It may look again at a node that it has given away.
      {"observation",
       {{6, ""},
        {1, "r = xchg(&seen, r);"},
        {1, "r = p == xchg(&kept, p);"},
        {2, "p = new Node;\nr = p == xchg(&kept, p);"},
        {1, "if (p != NULL) {\nkept = p;\nassert(p->value == $constant);\n}"},
        {3, "if (p != NULL) {\nkept = p;\nassert(p->next == 2);\n}"}}},
      {"claim",
       {{3, "assert(r != $constant);"}, {1, "assert(r == $constant || r == v);"}, {3, ""}}},
  };
}

Rules node_rules() {
  return {
      {"use",
       {{3, "p->value = $value;"},
        {3, "t = p->value;"},
        {1, "p->value = p->value + 1;"},
        {1, "x = p->value;"},
        {1, "p->value = x;"}}},
      {"maybe_use", {{1, "$use"}, {2, ""}}},
      {"slip", {{1, "$use"}, {12, ""}}},
      // These tell whether an address has come again, or a block overlaps an earlier one.
      {"compare",
       {{3, "x = p == last;\nlast = p;"},
        {1, "x = p == (int *)last + 1;\nlast = p;"},
        {1, "assert(p != last);\nlast = p;"},
        {1, "assume(p == last || last == NULL);\nlast = p;"},
        {1, "x = last < p;\nlast = p;"},
        {20, ""}}},
      {"seldom_write", {{1, "$write"}, {4, ""}}},
      {"maybe_write", {{1, "if (r) {\n*q = $value;\n}"}, {1, ""}}},
      {"token", {{3, "2"}, {2, "&config"}, {1, "tid + 1"}}},
      {"first_token",
       {{3, "initially 2 |-> _ &*& &config |-> _;"},
        {1, "initially 2 |-> 0 &*& 3 |-> 0 &*& &config |-> 0;"},
        {1, ""}}},
      {"block", {{3, "new Node"}, {1, "&mine"}}},
      {"fill", {{5, "p->value = v;"}, {1, "p->value = $value;"}, {1, ""}}},
      {"dispose", {{4, "delete p;\n$slip"}, {3, ""}}},
      {"node", {{4, "owns(p)"}, {2, "Whole(p)"}, {1, "p .. p |-> _"}}},
      {"validate", {{1, "if (top != p) {\nr = 0;\n}"}, {1, ""}}},
      {"spare",
       {{1, "initially owns(&spare);\ninit {\nspare.next = NULL;\ntop = &spare;\n}"},
        {1, "initially owns(&spare);"},
        {1, "init {\ntop = new Node;\ntop->next = NULL;\n}"},
        {10, ""}}},
      {"config",
       {{5, "initially &config |-> 0;"},
        {3, "initially &config |-> _;"},
        {1, "initially &config |-> ?w &*& w > 0;"},
        {1, "initially &config |->[1/2] _;"},
        {1, "initially &config |->[1/2] 0;"}}},
      {"footprint",
       {{1, "$config"},
        {1, "init {\nx = $constant;\n}"},
        {1, "init {\nx = nondet();\nassume(x $relation $constant);\n}"},
        {8, ""}}},
  };
}

} // namespace

Rules statement_rules() {
  Rules rules = value_rules();
  rules.merge(scalar_rules());
  rules.merge(node_rules());
  return rules;
}

} // namespace handoff::differential
