// The claim of a `check`, and the clauses that follow it.
#include "frontend/own/syntax/parser.h"

#include <algorithm>

namespace handoff::language {
namespace {

SpecificationSyntax parse_specification(Parser& parser) {
  const bool atomic = parser.accept("atomic");
  return {parser.expect_name("the name of a specification"), atomic};
}

void parse_inner_library(Parser& parser, CheckSyntax& check) {
  if (check.inner || !parser.accept("with")) return;
  check.inner = parser.expect_name("the name of a library");
  if (parser.accept("via")) check.via = parse_specification(parser);
}

void parse_under(Parser& parser, CheckSyntax& check) {
  parser.expect("under");
  check.contract = parser.expect_name("the name of a contract");
}

void parse_refinement(Parser& parser, CheckSyntax& check) {
  check.claim = Check::Claim::refines;
  check.specification = parse_specification(parser);
  parse_under(parser, check);
  if (!parser.accept("by")) return;
  parser.expect("frame");
  parser.expect("from");
  check.base = parser.expect_name("the name of a contract");
  if (parser.accept("with")) check.extra_state = parse_conditional(parser);
}

void parse_claim(Parser& parser, CheckSyntax& check) {
  check.subject = parser.expect_name("the name of a library, client or contract");
  parse_inner_library(parser, check);
  if (parser.accept("safe")) {
    parse_inner_library(parser, check);
    if (!check.inner || check.via || parser.at("under")) parse_under(parser, check);
  } else if (parser.accept("refines")) {
    parse_refinement(parser, check);
  } else if (check.inner) {
    parser.fail_expected("'safe' or 'refines'", {"safe", "refines", "via"});
  } else if (parser.accept("precise")) {
    check.claim = Check::Claim::precise;
  } else if (parser.accept("extends")) {
    check.claim = Check::Claim::extends;
    check.base = parser.expect_name("the name of a contract");
  } else {
    parser.fail_expected("'safe', 'refines', 'precise' or 'extends'",
                         {"safe", "refines", "precise", "extends", "with"});
  }
}

void parse_memory_model(Parser& parser, CheckSyntax& check) {
  constexpr std::pair<std::string_view, MemoryModel> models[] = {
      {"sc", MemoryModel::sc}, {"c11", MemoryModel::c11}, {"tso", MemoryModel::tso}};
  const Name word = parser.expect("on");
  if (check.memory_model) fail(word.pos, "'on' is given twice");
  const Name name = parser.expect_name("a memory model (sc, c11 or tso)");
  for (const auto& [text, model] : models)
    if (name.text == text) check.memory_model = model;
  if (!check.memory_model)
    fail(name.pos, "unknown memory model '{}'; choose sc, c11 or tso", name.text);
}

void parse_property(Parser& parser, CheckSyntax& check) {
  constexpr std::pair<std::string_view, Property> properties[] = {
      {"terminates", Property::terminates},
      {"lock_free", Property::lock_free},
      {"leak_free", Property::leak_free}};
  parser.expect("and");
  const Name name = parser.expect_name("a property (terminates, lock_free or leak_free)");
  const auto* found = std::ranges::find(properties, name.text, [](auto it) { return it.first; });
  if (found == std::end(properties))
    fail(name.pos, "unknown property '{}'; choose terminates, lock_free or leak_free", name.text);
  if (check.claim == Check::Claim::precise || check.claim == Check::Claim::extends)
    fail(name.pos, "'{}' is a property of code, and this check is about contracts", name.text);
  if (!check.properties.insert(found->second).second)
    fail(name.pos, "'{}' is given twice", name.text);
}

void parse_bound(Parser& parser, CheckSyntax& check) {
  const Name word = parser.take();
  check.bounds.push_back({word, parse_conditional(parser)});
}

/// Gives whether one was next. Clauses come in any order.
bool parse_clause(Parser& parser, CheckSyntax& check) {
  if (parser.at("on"))
    parse_memory_model(parser, check);
  else if (parser.at("and"))
    parse_property(parser, check);
  else if (parser.at_any({"threads", "calls", "unroll", "depth"}))
    parse_bound(parser, check);
  else
    return false;
  return true;
}

} // namespace

CheckSyntax parse_check(Parser& parser) {
  parser.expect("check");
  CheckSyntax check{parser.expect_name("the name of the check")};
  parser.expect(":");
  const std::string_view first = parser.peek().text;
  parse_claim(parser, check);
  check.text = parser.text_from(first);
  while (parse_clause(parser, check)) {
  }
  if (parser.at_name() && !parser.at("check"))
    parser.fail_expected("a bound, 'and', 'on' or ';'", {"threads", "calls", "unroll", "depth"});
  parser.expect(";");
  return check;
}

} // namespace handoff::language
