// The strings of a log, and those that a library builds from them with `concat`.
//
// Appending can only lead to a logged string from one of its prefixes. All other strings are
// "unlogged", and a search need not tell them apart, which folds the orders of concurrent appends.
#pragma once

#include "models/ir/log_words.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringRef.h>

#include <string>
#include <vector>

namespace handoff::logs {

class Strings {
public:
  /// `logged[i]` is the text of word `string_words.first + i`. It must outlive the table.
  explicit Strings(const std::vector<std::string>& logged);

  /// Throws Undecided unless both are strings, and the right one is not unlogged.
  Word concat(Word left, Word right);
  /// While this is set, each unlogged string gets a word of its own, whose text is known.
  void keep_unlogged(bool keep) { keeps_unlogged_ = keep; }
  /// Until concat() is first called, no word is an unlogged string, whatever its value.
  bool has_joined() const { return !sorted_.empty(); }
  bool is_string(Word word) const;
  std::string text(Word word) const;

private:
  const std::vector<std::string>& logged_;
  std::vector<llvm::StringRef> sorted_;
  std::vector<llvm::StringRef> texts_; ///< The logged strings, and then prefixes of them.
  llvm::DenseMap<llvm::StringRef, Word> words_;
  llvm::DenseMap<std::pair<Word, Word>, Word> joined_;
  std::vector<std::pair<Word, Word>> unlogged_{{string_words.first, string_words.first}};
  bool keeps_unlogged_ = false;
};

/// Throws Undecided: the answer would depend on the text of an unlogged string.
[[noreturn]] void refuse_unlogged_string();

} // namespace handoff::logs
