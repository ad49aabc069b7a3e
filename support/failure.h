// Errors whose messages are ready to print.
#pragma once

#include <llvm/Support/Error.h>

#include <string>

namespace handoff {

inline llvm::Error failure(const std::string& message) {
  return llvm::make_error<llvm::StringError>(message, llvm::inconvertibleErrorCode());
}

/// For a cause that has no place within the file.
inline llvm::Error file_error(const std::string& path, const std::string& cause) {
  return failure(path + ": error: " + cause);
}

} // namespace handoff
