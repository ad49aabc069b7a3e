#include "contract_generator.h"

#include "grammar.h"

namespace handoff::differential {
namespace {

constexpr std::string_view predicates =
    "predicate List(int *a) = a == NULL ? emp : a |-> ?n &*& List(n);\n"
    "predicate Segment(int *a, int *b) = a == b || a |-> ?n &*& Segment(n, b);\n"
    "predicate Pointer(int *a) = a |-> ?n &*& (n == 0 || n |->[1/2] _);\n";

/// The rule `name` is what the assertion can mention beside the arguments.
Rules assertion_rules() {
  return {
      {"address", {{4, "p"}, {3, "q"}, {3, "$name"}, {1, "p + 1"}, {1, "2"}}},
      {"word", {{3, "0"}, {2, "1"}, {2, "$address"}}},
      {"part", {{3, ""}, {2, "[1/2]"}}},
      {"condition", {{3, "$address == $word"}, {3, "$address != $word"}, {1, "$address < 2"}}},
      {"cell", {{3, "$address |->$part _"}, {2, "$address |->$part $word"}}},
      {"piece",
       {{12, "$cell"},
        {1, "List($address)"},
        {1, "Segment($address, $address)"},
        {1, "Pointer($address)"},
        {1, "p .. q |-> _"}}},
      {"case",
       {{3, "$piece"}, {3, "$condition &*& $piece"}, {2, "$piece &*& $piece"}, {2, "$condition"}}},
      {"assertion",
       {{2, "$case"},
        {5, "($case || $case)"},
        {2, "($condition ? $case : $case)"},
        {1, "$cell &*& ($case || $case)"},
        {1, "($address |-> 0 &*& $case || $address |-> 1 &*& $case)"}}},
      {"more", {{3, ""}, {4, " &*& $piece"}, {1, " &*& $condition"}, {1, " || $case"}}},
  };
}

std::string contract_text(const std::string& name, const std::string& precondition,
                          const std::string& postcondition) {
  return "contract " + name + " {\nint m(int *p, int *q)\nrequires " + precondition + "\nensures " +
         postcondition + "\n;\n}\n";
}

} // namespace

std::string generate_contracts(std::uint64_t seed) {
  Grammar grammar(assertion_rules(), seed);
  const bool binds = grammar.chance(30);
  grammar.define("name", "p");
  const std::string needs = grammar.expand(binds                ? "p |->$part ?w"
                                           : grammar.chance(50) ? "$assertion"
                                                                : "$case");
  const std::string needs_more =
      binds ? needs + grammar.expand(" &*& $piece") : needs + grammar.expand("$more");
  grammar.define("name", binds && grammar.chance(70) ? "w" : "result");
  const std::string gives = grammar.expand(grammar.chance(60) ? "$assertion" : "$case");

  std::string text(predicates);
  if (grammar.chance(40))
    return text + contract_text("Api", needs, gives) + "check it: Api precise;";
  text += contract_text("Api", needs_more, gives + grammar.expand("$more"));
  text += contract_text("Base", needs, grammar.chance(70) ? gives : grammar.expand("$case"));
  return text + "check it: Api extends Base;";
}

} // namespace handoff::differential
