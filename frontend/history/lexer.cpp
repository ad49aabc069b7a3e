// Splits a line of a history file into tokens.
#include "frontend/history/lexer.h"

#include "frontend/own/syntax/lexer.h"
#include "frontend/text/diagnostic.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <charconv>

namespace handoff {
namespace {

constexpr std::size_t max_history_word = 1000;

bool continues_history_word(char byte) { return llvm::isAlnum(byte) || byte == '_'; }

/// The longest punctuation that `text` starts with, or nothing.
std::string_view history_punctuation(std::string_view text) {
  if (std::string_view("()[],:@").find(text[0]) != text.npos) return text.substr(0, 1);
  if (text.starts_with("|->")) return text.substr(0, 3);
  for (const std::string_view pair : {"==", "!=", "<=", ">=", "<<", ">>", "&&", "||"})
    if (text.starts_with(pair)) return pair;
  const bool is_single = std::string_view("+-*/%<>!~&|^=").find(text[0]) != text.npos;
  return text.substr(0, is_single ? 1 : 0);
}

/// The length of the character that `text` starts with, if it is a space. Otherwise refuses it in
/// the words of the model language, which give the ASCII spelling of a typographic one.
std::size_t skip_typographic_space(std::string_view text, std::size_t offset) {
  if (llvm::isPrint(text[0]))
    throw HistorySyntaxError(offset, fmt::format("unexpected character '{}'{}", text[0],
                                                 text[0] == '.' ? "; write a share as 1/2" : ""));
  const std::string_view character = text.substr(0, llvm::getNumBytesForUTF8(text[0]));
  try {
    language::tokenize(character, 0);
  } catch (const language::SourceError& refusal) {
    throw HistorySyntaxError(offset, refusal.error.message);
  }
  return character.size();
}

Word history_number(const HistoryLexer::Token& token) {
  const bool is_hexadecimal = token.text.starts_with("0x") || token.text.starts_with("0X");
  const std::string_view digits = token.text.substr(is_hexadecimal ? 2 : 0);
  const char* last = digits.data() + digits.size();
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), last, value, is_hexadecimal ? 16 : 10);
  if (error == std::errc::result_out_of_range)
    throw HistorySyntaxError(token.offset, "this number does not fit in 64 bits");
  if (error != std::errc() || end != last)
    throw HistorySyntaxError(token.offset, fmt::format("'{}' is not a number", token.text));
  return Word(value);
}

} // namespace

HistoryLexer::Token HistoryLexer::take() {
  const Token taken = token_;
  advance();
  return taken;
}

bool HistoryLexer::accept(std::string_view text) {
  if (!token_.is(text)) return false;
  advance();
  return true;
}

void HistoryLexer::expect(std::string_view text) {
  if (!accept(text)) expected(fmt::format("'{}'", text));
}

void HistoryLexer::expected(std::string_view what) const {
  const std::string found =
      token_.kind == Token::Kind::end ? "the end of the line" : fmt::format("'{}'", token_.text);
  throw HistorySyntaxError(token_.offset, fmt::format("expected {}, found {}", what, found));
}

void HistoryLexer::advance() {
  do {
    while (next_ < line_.size() && llvm::isSpace(line_[next_])) ++next_;
    token_ = {.offset = next_};
    const std::string_view rest = line_.substr(next_);
    if (rest.empty() || rest[0] == '#' || rest.starts_with("//")) return;
    if (continues_history_word(rest[0]))
      read_word();
    else
      read_punctuation();
  } while (token_.text.empty());
}

void HistoryLexer::read_word() {
  while (next_ < line_.size() && continues_history_word(line_[next_])) ++next_;
  token_.text = line_.substr(token_.offset, next_ - token_.offset);
  if (token_.text.size() > max_history_word)
    throw HistorySyntaxError(token_.offset, fmt::format("a name or number may have at most {} "
                                                        "characters",
                                                        max_history_word));
  token_.kind = llvm::isDigit(token_.text[0]) ? Token::Kind::number : Token::Kind::name;
  if (token_.kind != Token::Kind::number) return;
  token_.value = history_number(token_);
  if (token_.text.size() > 1 && !llvm::isDigit(token_.text[1]))
    hexadecimal_.push_back(token_.value);
}

/// Leaves the text empty after a typographic space.
void HistoryLexer::read_punctuation() {
  const std::string_view rest = line_.substr(next_);
  token_.kind = Token::Kind::punctuation;
  token_.text = history_punctuation(rest);
  next_ += token_.text.size();
  if (!token_.text.empty()) return;
  next_ += skip_typographic_space(rest, next_);
}

} // namespace handoff
