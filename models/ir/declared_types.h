// What is left of a model's types in the core form. It only affects how traces are worded.
#pragma once

#include "models/theory/word.h"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace handoff {

struct DeclaredTypes {
  /// The cells of a struct by their offsets, each with a suffix such as ".next".
  using Record = std::map<Word, std::string>;

  std::vector<Record> records;
  std::set<std::string> pointers; ///< The globals and fields of these names are all pointers.
  /// For each pointer in a contract, by method and index (-1 is the result): the record that it
  /// points to, or -1.
  std::map<std::pair<std::string, int>, int> pointees;
};

} // namespace handoff
