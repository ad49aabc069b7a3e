#include "driver/inference/source_options.h"

#include "frontend/c/sources.h"
#include "frontend/own/syntax/parse.h"
#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"

#include <llvm/Support/FileSystem.h>

namespace handoff {

bool has_source_extension(std::string_view path) {
  return path.ends_with(".c") || path.ends_with(".h") || c::language_of(path) == c::Language::cpp;
}

bool is_source_file(const std::string& path) {
  if (!has_source_extension(path)) return false;
  if (!llvm::sys::fs::is_regular_file(path)) return true;
  auto text = read_text_file(path, c::max_source_bytes);
  if (!text) {
    llvm::consumeError(text.takeError());
    return true;
  }
  try {
    return language::parse_file(*text, 0, {}).checks.empty();
  } catch (const language::SourceError&) {
    return true;
  }
}

} // namespace handoff
