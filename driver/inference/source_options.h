// What a user may say about a C or C++ file that is checked without a model.
#pragma once

#include <string>
#include <vector>

namespace handoff {

struct SourceOptions {
  std::vector<std::string> flags;   ///< For Clang, and more source files to link with.
  std::string like;                 ///< A standard specification, or nothing.
  std::vector<std::string> roles;   ///< Each lists, with commas, methods whose calls never overlap.
  std::vector<std::string> skipped; ///< Exported functions that are no methods.
  bool stale_reads = false;

  bool operator==(const SourceOptions&) const = default;
};

bool has_source_extension(std::string_view path);
/// By its extension, unless the file holds a model.
bool is_source_file(const std::string& path);

} // namespace handoff
