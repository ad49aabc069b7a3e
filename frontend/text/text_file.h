// Reading files as people save them.
#pragma once

#include <llvm/Support/Error.h>

#include <string>

namespace handoff {

/// The file as UTF-8 with line feeds, whatever its byte-order mark, encoding and line ends.
/// Refuses a folder, a missing file and one of more than `max_bytes`.
llvm::Expected<std::string> read_text_file(const std::string& path, std::size_t max_bytes);

/// What read_text_file makes of a file's bytes. Bytes that are not UTF-8 are read as Latin-1.
std::string decode_text(llvm::StringRef bytes);

} // namespace handoff
