// Splits UTF-8 text into tokens, and names the characters that word processors leave behind.
#include "frontend/own/syntax/lexer.h"

#include "frontend/own/syntax/limits.h"
#include "frontend/text/diagnostic.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

#include <algorithm>
#include <optional>

namespace handoff::language {
namespace {

using llvm::StringRef;

constexpr std::string_view reserved_words[] = {
    "atomic", "break",  "case",   "const",  "continue", "default",  "do",
    "else",   "enum",   "for",    "goto",   "if",       "inline",   "return",
    "sizeof", "static", "struct", "switch", "typedef",  "volatile", "while"};

/// Longest first.
constexpr std::string_view long_punctuation[] = {
    "|->", "&*&", "<<=", ">>=", "->", "..", "++", "--", "<<", ">>", "<=", ">=",
    "==",  "!=",  "&&",  "||",  "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="};
constexpr std::string_view short_punctuation = "{}()[];:,.?=<>+-*/%&|^~!";

constexpr char32_t replacement_character = 0xFFFD;

struct Lookalike {
  std::u32string_view characters;
  std::string_view ascii;
};

constexpr Lookalike lookalikes[] = {
    {U"\u201C\u201D\u201E\u00AB\u00BB", "\""},
    {U"\u2018\u2019\u201A\u2032\u00B4", "'"},
    {U"\u2212\u2010\u2011\u2012\u2013\u2014", "-"},
    {U"\u21A6\u27FC", "|->"},
    {U"\u2192", "->"},
    {U"\u2217\u204E\u22C6", "&*&' in an assertion, or '*"},
    {U"\u00D7\u00B7", "*"},
    {U"\u00F7\u2215\u2044", "/"},
    {U"\u2264", "<="},
    {U"\u2265", ">="},
    {U"\u2260", "!="},
    {U"\u2227", "&&"},
    {U"\u2228", "||"},
    {U"\u00AC", "!"},
    {U"\u2026\u2025", ".."},
    {U"\u00BD", "1/2"},
    {U"\u00BC", "1/4"},
    {U"\u00BE", "3/4"},
    {U"\u037E", ";"},
};

bool is_blank(char32_t c) {
  constexpr std::u32string_view others = U" \u00A0\u00AD\u2028\u2029\u202F\u205F\u2060\u3000\uFEFF";
  return (U'\t' <= c && c <= U'\r') || (0x2000 <= c && c <= 0x200D) ||
         others.find(c) != std::u32string_view::npos;
}

bool is_name_character(char c) { return llvm::isAlnum(c) || c == '_'; }

/// The length of the comment at the start of `text`: zero if there is none, npos if it never ends.
std::size_t comment_length(StringRef text) {
  if (std::string_view(text).starts_with("//")) return std::min(text.find('\n'), text.size());
  if (!std::string_view(text).starts_with("/*")) return 0;
  const std::size_t close = text.find("*/", 2);
  return close == StringRef::npos ? close : close + 2;
}

class Lexer {
public:
  Lexer(std::string_view text, int file) : rest_(text), pos_{file, 1, 1} {}

  Token next() {
    skip_blanks();
    if (rest_.empty()) return take(Token::Kind::end, 0);
    if (llvm::isDigit(rest_[0])) return number();
    if (is_name_character(rest_[0])) return word();
    if (rest_[0] == '"') return take(Token::Kind::string, quoted_length("string"));
    if (rest_[0] == '\'') return character();
    if (rest_[0] == '`') return quoted_name();
    for (const std::string_view mark : long_punctuation)
      if (mark[0] == rest_[0] && std::string_view(rest_).starts_with(mark))
        return take(Token::Kind::punctuation, mark.size());
    if (short_punctuation.find(rest_[0]) == std::string_view::npos) refuse_character();
    return take(Token::Kind::punctuation, 1);
  }

private:
  /// The next character, and its length in bytes.
  std::pair<char32_t, std::size_t> peek() const {
    if (llvm::isASCII(rest_[0])) return {rest_[0], 1};
    const llvm::UTF8* end = rest_.bytes_begin();
    llvm::UTF32 code_point = 0;
    if (llvm::convertUTF8Sequence(&end, rest_.bytes_end(), &code_point, llvm::strictConversion) !=
        llvm::conversionOK)
      return {replacement_character, 1};
    return {code_point, end - rest_.bytes_begin()};
  }

  void advance(std::size_t length) {
    for (const char byte : rest_.take_front(length)) {
      if (byte == '\n')
        pos_ = {pos_.file, pos_.line + 1, 1};
      else if ((byte & 0xC0) != 0x80)
        ++pos_.column;
    }
    rest_ = rest_.drop_front(length);
  }

  Token take(Token::Kind kind, std::size_t length, Word value = 0) {
    const Token token{kind, rest_.take_front(length), pos_, value};
    advance(length);
    return token;
  }

  void skip_blanks() {
    while (!rest_.empty()) {
      const auto [first, size] = peek();
      const std::size_t length = is_blank(first) ? size : comment_length(rest_);
      if (length == 0) return;
      if (length == StringRef::npos) fail(pos_, "this comment has no closing '*/'");
      advance(length);
    }
  }

  StringRef name_characters() const {
    const StringRef text = rest_.take_while(is_name_character);
    if (text.size() > max_name_length)
      fail(pos_, "this word is longer than the limit of {} characters", max_name_length);
    return text;
  }

  Token word() {
    std::string_view text = name_characters();
    // A name from C++ may be qualified, as in `detail::node`.
    while (rest_.substr(text.size(), 2) == "::") {
      const StringRef next = rest_.drop_front(text.size() + 2).take_while(is_name_character);
      if (next.empty() || text.size() + 2 + next.size() > max_name_length) break;
      text = rest_.take_front(text.size() + 2 + next.size());
    }
    const bool is_reserved = llvm::is_contained(reserved_words, text);
    return take(is_reserved ? Token::Kind::keyword : Token::Kind::name, text.size());
  }

  Token quoted_name() {
    const std::size_t length = quoted_length("name");
    if (length == 2) fail(pos_, "expected a name between the backquotes");
    if (length > max_name_length)
      fail(pos_, "this word is longer than the limit of {} characters", max_name_length);
    return take(Token::Kind::name, length);
  }

  Token number() {
    const StringRef text = name_characters();
    const StringRef after = rest_.drop_front(text.size());
    if (after.size() > 1 && after[0] == '.' && llvm::isDigit(after[1]))
      fail(pos_, "numbers are whole; write a share as a fraction, such as 1/2");
    llvm::APInt value;
    if (text.rtrim("uUlL").getAsInteger(0, value)) fail(pos_, "'{}' is not a number", text.str());
    // The least word is written as the negation of 2^63.
    const bool is_decimal = text[0] != '0';
    if (value.getActiveBits() > 64 || (is_decimal && value.ugt(std::uint64_t{1} << 63)))
      fail(pos_, "this number does not fit in a signed 64-bit word");
    return take(Token::Kind::number, text.size(), Word(value.getZExtValue()));
  }

  std::size_t quoted_length(std::string_view what) const {
    for (std::size_t i = 1; i < rest_.size() && rest_[i] != '\n'; ++i) {
      if (rest_[i] == rest_[0]) return i + 1;
      if (llvm::isASCII(rest_[i]) && !llvm::isPrint(rest_[i]) && rest_[i] != '\t')
        fail(pos_, "this {} holds a control character", what);
      if (rest_[i] == '\\' && i + 1 < rest_.size() && llvm::isPrint(rest_[i + 1])) ++i;
    }
    fail(pos_, "this {} has no closing {}", what, rest_[0]);
  }

  Token character() {
    const std::size_t length = quoted_length("character");
    const std::optional<Word> value = character_value(rest_.slice(1, length - 1));
    if (!value) fail(pos_, "expected one ASCII character or escape between the single quotes");
    return take(Token::Kind::number, length, *value);
  }

  static std::optional<Word> character_value(StringRef body) {
    if (!body.consume_front("\\"))
      return body.size() == 1 ? std::optional<Word>(body[0]) : std::nullopt;
    const std::size_t escape = StringRef("abfnrtv\\'\"?").find(body[0]);
    if (body.size() == 1 && escape != StringRef::npos) return "\a\b\f\n\r\t\v\\'\"?"[escape];
    const unsigned radix = body.consume_front("x") ? 16 : 8;
    std::uint8_t code = 0;
    return body.getAsInteger(radix, code) ? std::nullopt : std::optional<Word>(code);
  }

  [[noreturn]] void refuse_character() const {
    const auto [found, size] = peek();
    if (found == U'#')
      fail(pos_, "there is no preprocessor; write 'const N = 1;' or 'include \"file\";'. C's "
                 "headers are not needed");
    if (found == 0x1B)
      fail(pos_, "unexpected escape character; remove the terminal's colour codes");
    std::string shown = fmt::format("U+{:04X}", unsigned(found));
    if (llvm::sys::unicode::isPrintable(int(found)) && found != replacement_character)
      shown = fmt::format("'{}' ({})", rest_.take_front(size).str(), shown);
    for (const Lookalike& lookalike : lookalikes)
      if (lookalike.characters.find(found) != std::u32string_view::npos)
        fail(pos_, "unexpected character {}; write '{}'", shown, lookalike.ascii);
    if (0xFF01 <= found && found <= 0xFF5E) // The full-width forms of ASCII.
      fail(pos_, "unexpected character {}; write '{}'", shown, char(found - 0xFF01 + '!'));
    fail(pos_, "unexpected character {}{}", shown,
         found < 0x80 ? "" : "; only comments and strings may go beyond ASCII");
  }

  StringRef rest_;
  SourcePos pos_;
};

} // namespace

std::vector<Token> tokenize(std::string_view text, int file) {
  Lexer lexer(text, file);
  std::vector<Token> tokens;
  do tokens.push_back(lexer.next());
  while (tokens.back().kind != Token::Kind::end);
  return tokens;
}

std::string string_value(const Token& token) {
  std::string value;
  for (std::size_t i = 1; i + 1 < token.text.size(); ++i) {
    if (token.text[i] == '\\' && (token.text[i + 1] == '\\' || token.text[i + 1] == '"')) ++i;
    value += token.text[i];
  }
  return value;
}

std::string spelling(std::string_view source) {
  constexpr std::size_t longest = 200;
  // Looking no further keeps the cost of one instruction's text constant.
  StringRef rest = StringRef(source).take_front(5 * longest);
  bool is_whole = rest.size() == source.size();
  std::string text;
  while (!rest.empty() && text.size() < longest) {
    const std::size_t comment = comment_length(rest);
    // Among tokens, whatever is not printable ASCII is some kind of space.
    const char shown = comment == 0 && llvm::isPrint(rest[0]) ? rest[0] : ' ';
    if (shown != ' ' || !text.ends_with(' ')) text += shown;
    rest = rest.substr(std::max<std::size_t>(comment, 1));
  }
  is_whole &= rest.empty();
  return is_whole ? text : text + "...";
}

} // namespace handoff::language
