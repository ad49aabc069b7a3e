// Writing output so that a failure is reported and never leaves half a file.
#pragma once

#include <llvm/Support/Error.h>

#include <string>
#include <string_view>

namespace handoff {

/// Whether write_file() could write there. It leaves nothing behind.
llvm::Error check_writable(const std::string& path);

/// Whether writing to `path` would replace the file `other`.
bool would_replace(const std::string& path, const std::string& other);

/// Replaces the file atomically. A link is followed; a device or a pipe is written in place.
llvm::Error write_file(const std::string& path, std::string_view contents);

/// Whether create_file() could write there.
llvm::Error check_creatable(const std::string& path);
/// Fails if anything is at `path`, even a link to nothing.
llvm::Error create_file(const std::string& path, std::string_view contents);

/// Writes to standard output at once.
llvm::Error print(std::string_view text);
/// Writes to standard error, about which nothing can be done if it fails.
void print_error(std::string_view text);

} // namespace handoff
