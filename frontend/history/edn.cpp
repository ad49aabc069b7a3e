#include "frontend/history/edn.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>

#include <algorithm>
#include <charconv>

namespace handoff {
namespace {

constexpr int max_edn_nesting = 100;

bool is_edn_blank(char byte) { return llvm::isSpace(byte) || byte == ','; }

bool ends_edn_token(char byte) {
  return is_edn_blank(byte) || byte == '(' || byte == ')' || byte == '[' || byte == ']' ||
         byte == '{' || byte == '}' || byte == '"' || byte == ';';
}

void classify_edn_token(EdnValue& value) {
  using Kind = EdnValue::Kind;
  std::string_view text = value.text;
  const bool is_signed = text.size() > 1 && (text[0] == '-' || text[0] == '+');
  if (!llvm::isDigit(text[is_signed ? 1 : 0])) {
    value.number = text == "true" ? 1 : 0;
    value.kind = text[0] == ':'                      ? Kind::keyword
                 : text == "nil"                     ? Kind::nil
                 : text == "true" || text == "false" ? Kind::boolean
                 : text[0] == '\\' || text[0] == '#' ? Kind::other
                                                     : Kind::symbol;
    return;
  }
  if (text[0] == '+') text.remove_prefix(1);
  if (text.ends_with('N')) text.remove_suffix(1);
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value.number);
  value.kind =
      error == std::errc() && end == text.data() + text.size() ? Kind::integer : Kind::other;
}

} // namespace

const EdnValue* EdnValue::field(std::string_view keyword) const {
  for (std::size_t index = 0; index < items.size(); index += 2)
    if (items[index].text == keyword) return &items[index + 1];
  return nullptr;
}

std::string EdnValue::characters() const {
  if (text.find('\\') == std::string_view::npos)
    return std::string(text.substr(1, text.size() - 2));
  std::string decoded;
  for (std::size_t at = 1; at + 1 < text.size(); ++at) {
    if (text[at] != '\\') {
      decoded += text[at];
      continue;
    }
    std::vector<llvm::UTF16> units;
    for (llvm::UTF16 unit = 0; text.substr(at, 2) == "\\u" &&
                               !llvm::StringRef(text.substr(at + 2, 4)).getAsInteger(16, unit);
         at += 6)
      units.push_back(unit);
    if (!units.empty()) {
      units.insert(units.begin(), UNI_UTF16_BYTE_ORDER_MARK_NATIVE);
      std::string part;
      if (!llvm::convertUTF16ToUTF8String(units, part))
        throw HistorySyntaxError(offset, "this string has half of a surrogate pair");
      decoded += part;
      --at;
      continue;
    }
    const std::size_t escape = std::string_view("tnrbf\"\\").find(text[++at]);
    if (escape == std::string_view::npos)
      throw HistorySyntaxError(offset + at - 1, "unknown escape in a string");
    decoded += "\t\n\r\b\f\"\\"[escape];
  }
  return decoded;
}

char EdnReader::skip_blanks(int depth) {
  while (next_ < text_.size()) {
    if (is_edn_blank(text_[next_])) {
      ++next_;
    } else if (text_[next_] == ';') {
      next_ = std::min(text_.find('\n', next_), text_.size());
    } else if (text_[next_] == '#' && text_.substr(next_).starts_with("#_")) {
      next_ += 2;
      read(depth + 1);
    } else {
      return text_[next_];
    }
  }
  return 0;
}

EdnValue EdnReader::read(int depth) {
  if (depth > max_edn_nesting)
    throw HistorySyntaxError(next_,
                             fmt::format("values may nest at most {} deep", max_edn_nesting));
  const char first = skip_blanks(depth);
  EdnValue value{.offset = next_};
  const std::string_view rest = text_.substr(next_);
  if (rest.empty()) throw HistorySyntaxError(next_, "expected a value, and there is no more");
  if (first == '[' || first == '(') {
    value.kind = EdnValue::Kind::sequence;
    read_items(value, first == '[' ? ']' : ')', depth);
  } else if (first == '{') {
    value.kind = EdnValue::Kind::map;
    read_items(value, '}', depth);
    if (value.items.size() % 2 != 0)
      throw HistorySyntaxError(value.offset, "a key of this map has no value");
  } else if (first == '"') {
    value.kind = EdnValue::Kind::string;
    read_string();
  } else if (rest.starts_with("#{")) {
    value.kind = EdnValue::Kind::other;
    skip();
    read_items(value, '}', depth);
  } else if (ends_edn_token(first)) {
    throw HistorySyntaxError(next_, fmt::format("expected a value, found '{}'", first));
  } else {
    read_token();
    const bool is_tag = first == '#' && !rest.starts_with("##");
    if (is_tag) return read(depth + 1);
    value.text = rest.substr(0, next_ - value.offset);
    classify_edn_token(value);
  }
  value.text = rest.substr(0, next_ - value.offset);
  return value;
}

void EdnReader::read_items(EdnValue& value, char closer, int depth) {
  skip();
  value.items.reserve(closer == '}' ? 16 : 2); // Most are operations and pairs.
  while (skip_blanks(depth) != closer) {
    if (at_end())
      throw HistorySyntaxError(value.offset,
                               fmt::format("the '{}' that ends this is missing", closer));
    value.items.push_back(read(depth + 1));
  }
  skip();
}

void EdnReader::read_string() {
  const std::size_t start = next_++;
  while (next_ < text_.size() && text_[next_] != '"') next_ += text_[next_] == '\\' ? 2 : 1;
  if (next_ >= text_.size()) throw HistorySyntaxError(start, "this string has no end");
  skip();
}

void EdnReader::read_token() {
  next_ = std::min(next_ + (text_[next_] == '\\' ? 2 : 1), text_.size());
  while (next_ < text_.size() && !ends_edn_token(text_[next_])) ++next_;
}

} // namespace handoff
