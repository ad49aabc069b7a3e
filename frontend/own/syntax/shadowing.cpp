#include "frontend/own/syntax/shadowing.h"

#include "frontend/own/syntax/lexer.h"

namespace handoff::language {

void Shadowing::add_user_file(const FileSyntax& file) {
  const auto add = [](std::set<std::string_view>& names, const auto& declarations) {
    for (const auto& declared : declarations) names.insert(declared.name.text);
  };
  add(constants_, file.definitions.constants);
  add(values_, file.definitions.constants);
  add(values_, file.regions);
  add(predicates_, file.predicates);
  add(contracts_, file.contracts);
  add(components_, file.components);
}

void Shadowing::add_standard_file(const FileSyntax& file) {
  const auto hide = [&](const std::set<std::string_view>& names, const auto& declarations) {
    for (const auto& declared : declarations)
      if (names.contains(declared.name.text)) hidden_.insert(declared.name.text);
  };
  for (const ConstantSyntax& constant : file.definitions.constants) {
    const std::string_view name = constant.name.text;
    if (constants_.contains(name))
      replaced_.insert(name.data());
    else if (values_.contains(name))
      hidden_.insert(name);
  }
  hide(values_, file.regions);
  hide(predicates_, file.predicates);
  // In an assertion, a value goes before a predicate of its name.
  hide(values_, file.predicates);
  hide(contracts_, file.contracts);
  hide(components_, file.components);
}

std::string Shadowing::rename_in(std::string_view text) const {
  std::string renamed;
  const char* copied = text.data();
  for (const Token& token : tokenize(text, -1)) {
    const std::string_view first_part = token.text.substr(0, token.text.find("::"));
    if (!hidden_.contains(first_part) && !replaced_.contains(token.text.data())) continue;
    renamed.append(copied, token.text.data()).append("standard::");
    copied = token.text.data();
  }
  return renamed.append(copied, text.data() + text.size());
}

} // namespace handoff::language
