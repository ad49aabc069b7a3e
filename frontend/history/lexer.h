// The tokens of one line of a history file.
#pragma once

#include "models/theory/word.h"

#include <llvm/ADT/SmallVector.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace handoff {

/// Unwinds the parser to the loop over the lines.
struct HistorySyntaxError : std::runtime_error {
  HistorySyntaxError(std::size_t at, const std::string& cause)
      : std::runtime_error(cause), offset(at) {}
  std::size_t offset; ///< In bytes, from the start of the text that was being read.
};

class HistoryLexer {
public:
  struct Token {
    enum class Kind : std::uint8_t { end, number, name, punctuation };

    Kind kind = Kind::end;
    std::string_view text;
    std::size_t offset = 0;
    Word value = 0; ///< Of a number.

    /// Most comparisons end at the first character, which saves a call.
    bool is(std::string_view spelling) const {
      return text.size() == spelling.size() && text[0] == spelling[0] && text == spelling;
    }
  };

  explicit HistoryLexer(std::string_view line) : line_(line) { advance(); }

  const Token& peek() const { return token_; }
  Token take();
  /// Takes the next token if it is spelt so.
  bool accept(std::string_view text);
  void expect(std::string_view text);
  /// Says what should have come instead of the next token.
  [[noreturn]] void expected(std::string_view what) const;
  /// Those that have been read so far.
  const llvm::SmallVector<Word, 4>& hexadecimal_numbers() const { return hexadecimal_; }

private:
  void advance();
  void read_word();
  void read_punctuation();

  std::string_view line_;
  std::size_t next_ = 0;
  Token token_;
  llvm::SmallVector<Word, 4> hexadecimal_;
};

} // namespace handoff
