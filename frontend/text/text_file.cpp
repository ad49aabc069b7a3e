// Reading files as people save them.
#include "frontend/text/text_file.h"

#include "support/failure.h"

#include <llvm/ADT/ScopeExit.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FileSystem.h>

#include <array>
#include <optional>
#include <vector>

namespace handoff {
namespace {

using llvm::StringRef;

struct Encoding {
  std::size_t unit = 1; ///< Bytes in a code unit.
  bool big_endian = false;
};

/// By the byte-order mark, or else by the zero bytes around an ASCII first character.
Encoding encoding_of(StringRef bytes) {
  if (bytes.size() < 2) return {};
  if (bytes.size() >= 4 && bytes.size() % 4 == 0) {
    if (bytes[0] != 0 && bytes[2] == 0 && bytes[3] == 0) return {4, false};
    if (bytes[0] == 0 && bytes[1] == 0 && bytes[3] != 0) return {4, true};
  }
  if (std::string_view(bytes).starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0))
    return {2, false};
  if (std::string_view(bytes).starts_with("\xFE\xFF") || (bytes[0] == 0 && bytes[1] != 0))
    return {2, true};
  return {};
}

void append_code_point(std::string& text, unsigned code_point) {
  std::array<char, UNI_MAX_UTF8_BYTES_PER_CODE_POINT> bytes{};
  char* end = bytes.data();
  if (llvm::ConvertCodePointToUTF8(code_point, end))
    text.append(bytes.data(), end);
  else
    text += "\uFFFD";
}

unsigned code_unit(StringRef bytes, Encoding encoding) {
  unsigned value = 0;
  for (std::size_t i = 0; i < encoding.unit; ++i)
    value = value << 8 | bytes.bytes_begin()[encoding.big_endian ? i : encoding.unit - 1 - i];
  return value;
}

/// Unlike LLVM's converters, this survives a lone surrogate, which may well be in a comment.
std::string from_wide(StringRef bytes, Encoding encoding) {
  std::string text;
  while (bytes.size() >= encoding.unit) {
    unsigned value = code_unit(bytes, encoding);
    bytes = bytes.drop_front(encoding.unit);
    const bool opens_pair = value >> 10 == 0xD800 >> 10 && bytes.size() >= encoding.unit;
    if (opens_pair && code_unit(bytes, encoding) >> 10 == 0xDC00 >> 10) {
      value = 0x10000 + ((value & 0x3FF) << 10 | (code_unit(bytes, encoding) & 0x3FF));
      bytes = bytes.drop_front(encoding.unit);
    }
    append_code_point(text, value);
  }
  return text;
}

std::string from_narrow(StringRef bytes) {
  std::string text;
  text.reserve(bytes.size());
  for (const llvm::UTF8* next = bytes.bytes_begin(); next != bytes.bytes_end();) {
    const llvm::UTF8* start = next;
    const bool reached_end = llvm::isLegalUTF8String(&next, bytes.bytes_end());
    text.append(start, next);
    if (!reached_end) append_code_point(text, *next++);
  }
  return text;
}

void normalise_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

/// Nothing once past `max_bytes`, so that an endless pipe or device is refused like a large file.
llvm::Expected<std::optional<std::string>> read_bytes(const std::string& path,
                                                      std::size_t max_bytes) {
  auto file = llvm::sys::fs::openNativeFileForRead(path);
  if (!file) return file.takeError();
  const auto close = llvm::make_scope_exit([&] { llvm::sys::fs::closeFile(*file); });
  std::vector<std::string> chunks; // One growing string would touch twice the memory.
  std::array<char, 1 << 16> chunk{};
  for (std::size_t size = 0; size <= max_bytes; size += chunks.back().size()) {
    auto count = llvm::sys::fs::readNativeFile(*file, chunk);
    if (!count) return count.takeError();
    if (*count == 0) return llvm::join(chunks, "");
    chunks.emplace_back(chunk.data(), *count);
  }
  return std::nullopt;
}

} // namespace

std::string decode_text(StringRef bytes) {
  const Encoding encoding = encoding_of(bytes);
  std::string text = encoding.unit == 1 ? from_narrow(bytes) : from_wide(bytes, encoding);
  const std::string_view byte_order_mark = "\uFEFF";
  if (text.starts_with(byte_order_mark)) text.erase(0, byte_order_mark.size());
  normalise_line_ends(text);
  return text;
}

llvm::Expected<std::string> read_text_file(const std::string& path, std::size_t max_bytes) {
  const auto too_large = [&] {
    return file_error(path, "the file is larger than the limit of " + std::to_string(max_bytes) +
                                " bytes");
  };
  if (llvm::sys::fs::is_directory(path)) return file_error(path, "this is a folder, not a file");
  if (std::uint64_t size = 0; !llvm::sys::fs::file_size(path, size) && size > max_bytes)
    return too_large();
  auto bytes = read_bytes(path, max_bytes);
  if (!bytes) return file_error(path, "cannot read the file: " + llvm::toString(bytes.takeError()));
  if (!*bytes) return too_large();
  return decode_text(**bytes);
}

} // namespace handoff
