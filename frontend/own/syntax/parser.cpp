// Moving through the tokens, and saying what was expected.
#include "frontend/own/syntax/parser.h"

#include "frontend/own/syntax/limits.h"

namespace handoff::language {

Parser::Parser(std::vector<Token> tokens, const TypeNames& type_names)
    : tokens_(std::move(tokens)), type_names_(type_names) {
  for (std::size_t index = 0; index < tokens_.size(); ++index)
    declares_atomic_ |= at("_Atomic", index) && at_any({";", "=", ",", "[", "{"}, index + 1);
}

std::size_t Parser::skip_stars(std::size_t ahead) const {
  while (at_any({"*", "const", "volatile"}, ahead) || at_atomic(ahead)) ++ahead;
  return ahead;
}

bool Parser::at_any(std::initializer_list<std::string_view> texts, std::size_t ahead) const {
  return std::find(texts.begin(), texts.end(), peek(ahead).text) != texts.end();
}

Name Parser::take() {
  const Token& token = peek();
  if (token.kind != Token::Kind::end) ++next_;
  const bool is_quoted = token.text.starts_with('`');
  return {is_quoted ? token.text.substr(1, token.text.size() - 2) : token.text, token.pos};
}

bool Parser::accept(std::string_view text) {
  if (!at(text)) return false;
  ++next_;
  return true;
}

Name Parser::expect(std::string_view text) {
  if (at(text)) return take();
  if (text == ";" && next_ > 0 && tokens_[next_ - 1].pos.line < peek().pos.line) {
    SourcePos line_end = tokens_[next_ - 1].pos;
    line_end.column += int(tokens_[next_ - 1].text.size());
    fail(line_end, "expected ';' at the end of the line");
  }
  fail_expected(fmt::format("'{}'", text), {text});
}

Name Parser::expect_name(std::string_view what) {
  if (!at_name()) fail_expected(what);
  return take();
}

PathSyntax Parser::expect_string(std::string_view what) {
  if (peek().kind != Token::Kind::string) fail_expected(fmt::format("{} in double quotes", what));
  std::string value = string_value(peek());
  return {std::move(value), take().pos};
}

bool Parser::accept_close(const Name& open) {
  if (peek().kind == Token::Kind::end) fail(open.pos, "this '{{' has no closing '}}'");
  refuse_top_level();
  return accept("}");
}

void Parser::refuse_top_level() const {
  const bool is_declaration =
      at_name(1) && ((at_any({"contract", "library", "client", "interface"}) &&
                      at_any({"{", "from", "extends", "uses", "under"}, 2)) ||
                     (at("check") && at(":", 2)));
  if (is_declaration)
    fail(peek().pos, "'{}' belongs at the top level; is a '}}' missing before it?", peek().text);
}

void Parser::fail_expected(std::string_view what,
                           const std::vector<std::string_view>& words) const {
  if (peek().kind == Token::Kind::end)
    fail(tokens_[next_ > 0 ? next_ - 1 : 0].pos, "expected {} before the end of the file", what);
  const bool is_misspelt = at_name() && peek().text.size() > 2;
  fail(peek().pos, "expected {}, not '{}'{}", what, spelling(peek().text),
       is_misspelt ? suggestion(peek().text, words) : "");
}

std::string_view Parser::text_from(std::string_view first) const {
  const std::string_view last = tokens_[next_ - 1].text;
  return {first.data(), last.data() + last.size()};
}

Parser::Nested::Nested(Parser& parser) : parser_(parser) {
  if (++parser.depth_ > max_nesting)
    fail(parser.peek().pos, "this is nested deeper than the limit of {} levels", max_nesting);
}

} // namespace handoff::language
