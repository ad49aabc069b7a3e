// Errors in a model file. They are thrown where they are found, and load_model returns the first.
#pragma once

#include "models/ir/source.h"

#include <fmt/core.h>

#include <string_view>
#include <vector>

namespace handoff::language {

struct Remark {
  SourcePos pos;
  std::string message;
};

struct SourceError {
  Remark error;
  std::vector<Remark> notes;
  /// A finished message about a C file or a history. `error` is then only a note on it.
  std::string imported;
};

[[noreturn]] void fail_with(SourcePos pos, fmt::string_view format, fmt::format_args arguments);

template <class... Arguments>
[[noreturn]] void fail(SourcePos pos, fmt::format_string<Arguments...> format,
                       Arguments&&... arguments) {
  fail_with(pos, format, fmt::make_format_args(arguments...));
}

[[noreturn]] void fail_duplicate(std::string_view name, SourcePos pos, SourcePos earlier);

/// "unknown WHAT 'NAME'", and the nearest of the known names if one is near.
[[noreturn]] void fail_unknown(SourcePos pos, std::string_view what, std::string_view name,
                               const std::vector<std::string_view>& known);

/// "; did you mean 'x'?", or nothing.
std::string suggestion(std::string_view name, const std::vector<std::string_view>& known);
template <class Names>
std::string suggestion(std::string_view name, const Names& known) {
  return suggestion(name, std::vector<std::string_view>(known.begin(), known.end()));
}

/// "1 argument" or "2 arguments".
std::string argument_count(std::size_t count);

/// file:line:column, the cause, the line and a caret, for the error and for each note.
std::string render(const SourceError& error, const std::vector<SourceFile>& files);

} // namespace handoff::language
