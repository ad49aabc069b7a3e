// Atomic files by rename, and unbuffered standard streams.
#include "support/output_file.h"

#include "support/failure.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/Errno.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

#include <fcntl.h>
#include <unistd.h>

namespace handoff {
namespace {

namespace fs = llvm::sys::fs;

std::error_code last_error() { return {errno, std::generic_category()}; }

llvm::Error cannot_write(const std::string& path, std::error_code error) {
  if (!error) return llvm::Error::success();
  return failure("cannot write " + path + ": " + error.message());
}

/// LLVM's streams end the process on an error that they still hold, and llvm::writeToOutput takes
/// over its signal handlers, so neither is used here.
std::error_code write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written =
        llvm::sys::RetryAfterSignal(-1, ::write, descriptor, text.data(), text.size());
    if (written < 0) return last_error();
    text.remove_prefix(std::size_t(written));
  }
  return {};
}

std::error_code write_and_close(int descriptor, std::string_view text) {
  const std::error_code error = write_all(descriptor, text);
  return ::close(descriptor) != 0 && !error ? last_error() : error;
}

bool is_device_or_pipe(const std::string& path) {
  bool other = false;
  return !fs::is_other(path, other) && other;
}

/// Writes a sibling of the file, and renames it only if `keep`.
std::error_code write_sibling(const std::string& path, std::string_view contents, bool keep) {
  llvm::SmallString<128> target;
  if (fs::real_path(path, target)) target = path;
  // Every % in a pattern is replaced, so the pattern holds no part of the user's path.
  llvm::SmallString<128> name;
  fs::createUniquePath(".handoff-%%%%%%%%%%%%", name, /*MakeAbsolute=*/false);
  llvm::SmallString<128> sibling = llvm::sys::path::parent_path(target);
  llvm::sys::path::append(sibling, name);

  int descriptor = -1;
  if (auto error = fs::openFileForWrite(sibling, descriptor, fs::CD_CreateNew)) return error;
  std::error_code error = write_and_close(descriptor, contents);
  if (const auto mode = fs::getPermissions(target); mode && !error)
    error = fs::setPermissions(sibling, *mode);
  if (keep && !error) error = fs::rename(sibling, target);
  if (!keep || error) ::unlink(sibling.c_str());
  return error;
}

} // namespace

llvm::Error check_writable(const std::string& path) {
  if (fs::is_directory(path))
    return cannot_write(path, std::make_error_code(std::errc::is_a_directory));
  if (fs::exists(path))
    if (auto error = fs::access(path, fs::AccessMode::Write)) return cannot_write(path, error);
  if (is_device_or_pipe(path)) return llvm::Error::success();
  return cannot_write(path, write_sibling(path, "\n", /*keep=*/false));
}

bool would_replace(const std::string& path, const std::string& other) {
  return !is_device_or_pipe(path) && (path == other || fs::equivalent(path, other));
}

llvm::Error write_file(const std::string& path, std::string_view contents) {
  if (!is_device_or_pipe(path))
    return cannot_write(path, write_sibling(path, contents, /*keep=*/true));
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  return cannot_write(path, descriptor < 0 ? last_error() : write_and_close(descriptor, contents));
}

llvm::Error check_creatable(const std::string& path) {
  if (fs::file_status status; !fs::status(path, status, /*follow=*/false))
    return failure(path + " exists, and is left as it is");
  return check_writable(path);
}

llvm::Error create_file(const std::string& path, std::string_view contents) {
  int descriptor = -1;
  if (auto error = fs::openFileForWrite(path, descriptor, fs::CD_CreateNew))
    return cannot_write(path, error);
  const std::error_code error = write_and_close(descriptor, contents);
  if (error) ::unlink(path.c_str());
  return cannot_write(path, error);
}

llvm::Error print(std::string_view text) {
  return cannot_write("standard output", write_all(STDOUT_FILENO, text));
}

void print_error(std::string_view text) { write_all(STDERR_FILENO, text); }

} // namespace handoff
