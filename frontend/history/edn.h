// Reads Clojure's extensible data notation, in which Jepsen writes its histories.
#pragma once

#include "frontend/history/lexer.h"

#include <vector>

namespace handoff {

struct EdnValue {
  enum class Kind : std::uint8_t {
    nil,
    boolean,
    integer,
    string,
    keyword,
    symbol,
    sequence, ///< A vector or a list.
    map,
    other, ///< A set, a character, or a number that is no word.
  };

  Kind kind = Kind::nil;
  std::size_t offset = 0;
  std::string_view text;       ///< As it is written, without any tag.
  Word number = 0;             ///< Of a boolean or an integer.
  std::vector<EdnValue> items; ///< In a map, keys and values alternate.

  /// Of a map: the value of this keyword, or null.
  const EdnValue* field(std::string_view keyword) const;
  /// Of a string: its characters, without the quotes and escapes.
  std::string characters() const;
};

/// Its members throw HistorySyntaxError, with an offset into the whole text.
class EdnReader {
public:
  explicit EdnReader(std::string_view text, std::size_t offset = 0) : text_(text), next_(offset) {}

  /// Skips blanks and comments, and gives the next byte; zero at the end.
  char peek() { return skip_blanks(0); }
  bool at_end() { return peek() == 0 && next_ == text_.size(); }
  void skip() { ++next_; }
  std::size_t offset() const { return next_; }
  EdnValue read() { return read(0); }

private:
  char skip_blanks(int depth);
  EdnValue read(int depth);
  void read_items(EdnValue& value, char closer, int depth);
  void read_string();
  void read_token();

  std::string_view text_;
  std::size_t next_;
};

} // namespace handoff
