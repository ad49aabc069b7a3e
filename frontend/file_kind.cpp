#include "frontend/file_kind.h"

#include "frontend/c/sources.h"
#include "frontend/history/jepsen.h"
#include "support/failure.h"

#include <llvm/Support/Regex.h>

namespace handoff {
namespace {

bool has_line(const SourceFile& file, const char* pattern) {
  constexpr std::size_t inspected_bytes = 1 << 16;
  return llvm::Regex(pattern, llvm::Regex::Newline)
      .match(llvm::StringRef(file.text).take_front(inspected_bytes));
}

std::optional<FileKind> kind_of(const SourceFile& file) {
  const bool is_model =
      has_line(file, "^[ \t]*((contract|library|client) +[A-Za-z_0-9]+ *"
                     "([{]|from|extends|uses)|check +[A-Za-z_0-9]+ *:|include *[<\"])");
  if (is_model) return FileKind::model;
  if (file.text.find('\0') != std::string::npos) return FileKind::binary;
  if (file.path.ends_with(".c") || file.path.ends_with(".h") ||
      c::language_of(file.path) == c::Language::cpp)
    return FileKind::c_source;
  if (has_line(file, "^[ \t]*([A-Za-z_0-9]+ +(call|ret) +[A-Za-z_0-9]+ *[(]|footprint *[[])") ||
      history_format(file.text) != HistoryFormat::hist)
    return FileKind::history;
  llvm::StringRef text = llvm::StringRef(file.text).ltrim("[ \t\n");
  if (text.consume_front("{") && text.ltrim().consume_front("\"")) return FileKind::json;
  return std::nullopt;
}

std::string advice_for(FileKind kind, FileKind wanted) {
  switch (kind) {
  case FileKind::model:
    return "this is a model, not a history; give it with --model, or to `handoff check`";
  case FileKind::history:
    return "this is a history, not a model; run `handoff history check` on it, with --model or "
           "--like";
  case FileKind::c_source:
    return wanted == FileKind::model
               ? "this is C or C++, not a model; a model imports it with 'library L from \"FILE\";'"
               : "this is C or C++, not a history";
  case FileKind::json:
    return wanted == FileKind::model
               ? "this is JSON, not a model; `handoff replay` reads a saved counterexample, and "
                 "`handoff merge` the results of shards"
               : "this is JSON; a history is a .hist file, or Jepsen's EDN or text log";
  case FileKind::binary: break;
  }
  return "this is not a text file; if it is compressed, unpack it first";
}

} // namespace

llvm::Error explain_wrong_kind(llvm::Error error, const SourceFile& file, FileKind wanted) {
  const std::optional<FileKind> kind = kind_of(file);
  // A stray zero byte in a text has a place, which says more.
  if (!kind || *kind == wanted ||
      (*kind == FileKind::binary && std::ranges::count(file.text, '\0') < 3))
    return error;
  llvm::consumeError(std::move(error));
  return file_error(file.path, advice_for(*kind, wanted));
}

} // namespace handoff
