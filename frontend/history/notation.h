// How a file writes its threads and values, so that a report can show them the same way.
#pragma once

#include "models/theory/history.h"

#include <set>
#include <unordered_map>

namespace handoff {

struct Notation {
  int first_thread = 1;          ///< The file's number for thread 1.
  std::vector<Word> hexadecimal; ///< The numbers that it writes so, in ascending order.
  /// Words that it writes as a name, a keyword or a quoted string.
  std::unordered_map<Word, std::string> names;
  std::set<std::string, std::less<>> truthful; ///< Methods whose results are `true` and `false`.

  std::string word(Word value) const;
  /// The arguments or the result, with commas between them.
  std::string values(const InterfaceAction& action) const;
  int thread(int number) const { return number - 1 + first_thread; }
};

/// A string in double quotes, without its middle if it is longer than `longest` bytes.
std::string quoted_string(std::string_view text, std::size_t longest = 1000);

} // namespace handoff
