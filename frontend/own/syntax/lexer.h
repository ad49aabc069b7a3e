// The text of a model file as tokens.
#pragma once

#include "models/ir/source.h"
#include "models/theory/word.h"

#include <string_view>
#include <vector>

namespace handoff::language {

struct Token {
  /// Most words are keywords only in some places, and so are names here.
  enum class Kind : std::uint8_t { name, keyword, number, string, punctuation, end };

  Kind kind = Kind::end;
  std::string_view text;
  SourcePos pos;
  Word value = 0; ///< Of a number or a character.
};

/// The tokens point into `text`, and the last is of kind `end`.
std::vector<Token> tokenize(std::string_view text, int file);

/// What a string token stands for.
std::string string_value(const Token& token);

/// A run of tokens on one line and without comments, shortened if it is very long.
std::string spelling(std::string_view source);

} // namespace handoff::language
