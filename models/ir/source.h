// Places in the user's files.
#pragma once

#include <compare>
#include <string>

namespace handoff {

struct SourceFile {
  std::string path;
  std::string text; ///< Decoded to UTF-8, with line feeds only.
};

struct SourcePos {
  int file = -1; ///< Index into Model::files; -1 for code that has no source.
  int line = 0;
  int column = 0;
  int inlined = -1; ///< Index into Model::inlined_calls; -1 outside any helper.

  friend auto operator<=>(const SourcePos&, const SourcePos&) = default;
};

/// One frame of the call stack that inlining removed.
struct InlinedCall {
  std::string function;
  SourcePos called_at;
};

} // namespace handoff
