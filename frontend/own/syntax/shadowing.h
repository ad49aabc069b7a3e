// Lets a model declare a name that a standard include declares too.
#pragma once

#include "frontend/own/syntax/tree.h"

namespace handoff::language {

/// A shadowed name N becomes `standard::N` throughout the standard includes, so they keep their
/// meaning. A constant is the exception: they use the model's, which is how it sets their
/// parameters.
class Shadowing {
public:
  /// All of the user's files come first.
  void add_user_file(const FileSyntax& file);
  void add_standard_file(const FileSyntax& file);
  /// `text` is that of a standard file that was added.
  std::string rename_in(std::string_view text) const;

private:
  std::set<std::string_view> constants_, values_, predicates_, contracts_, components_;
  std::set<std::string_view> hidden_;
  std::set<const char*> replaced_; ///< Where the standard text declares each such constant.
};

} // namespace handoff::language
