// Wording and printing of errors in a model file.
#include "frontend/text/diagnostic.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SourceMgr.h>
#include <llvm/Support/Unicode.h>
#include <llvm/Support/raw_ostream.h>

namespace handoff::language {
namespace {

using llvm::StringRef;

StringRef line_at(StringRef text, int number) {
  for (int line = 1; line < number; ++line) text = text.split('\n').second;
  return text.split('\n').first;
}

/// Columns count characters, so a line is cut only between them.
StringRef first_characters(StringRef text, int count) {
  std::size_t size = 0;
  while (count-- > 0 && size < text.size()) do
      ++size;
    while (size < text.size() && (text[size] & 0xC0) == 0x80);
  return text.take_front(size);
}

/// Control characters would act on the user's terminal.
std::string without_controls(StringRef text) {
  std::string shown = text.str();
  for (char& byte : shown)
    if (llvm::isASCII(byte) && !llvm::isPrint(byte)) byte = ' ';
  return shown;
}

/// For the lines that LLVM prints badly: it omits the caret beyond ASCII, and never shortens.
void print_excerpt(llvm::raw_ostream& out, StringRef line, int column) {
  constexpr int context = 60;
  const StringRef before = first_characters(line, column - 1);
  const StringRef skipped = first_characters(before, column - 1 - context);
  const StringRef after = first_characters(line.drop_front(before.size()), context);
  const std::string lead =
      (skipped.empty() ? "" : "...") + without_controls(before.drop_front(skipped.size()));
  const int width = llvm::sys::unicode::columnWidthUTF8(lead);
  out << lead << without_controls(after) << (after.end() == line.end() ? "\n" : "...\n");
  out.indent(width < 0 ? lead.size() : width) << "^\n";
}

void print_remark(llvm::raw_ostream& out, const Remark& remark, llvm::SourceMgr::DiagKind kind,
                  const std::vector<SourceFile>& files) {
  const SourcePos pos = remark.pos;
  const SourceFile& file = files[pos.file];
  const StringRef line = line_at(file.text, pos.line);
  const bool is_plain = line.size() <= 200 &&
                        llvm::all_of(line, [](char c) { return llvm::isPrint(c) || c == '\t'; });
  if (is_plain) {
    const llvm::SourceMgr sources;
    llvm::SMDiagnostic(sources, {}, file.path, pos.line, pos.column - 1, kind, remark.message, line,
                       {})
        .print(nullptr, out, /*ShowColors=*/false);
    return;
  }
  const std::string place = fmt::format("{}:{}:{}", file.path, pos.line, pos.column);
  llvm::SMDiagnostic(place, kind, remark.message).print(nullptr, out, /*ShowColors=*/false);
  print_excerpt(out, line, pos.column);
}

} // namespace

void fail_with(SourcePos pos, fmt::string_view format, fmt::format_args arguments) {
  throw SourceError{{pos, fmt::vformat(format, arguments)}};
}

void fail_duplicate(std::string_view name, SourcePos pos, SourcePos earlier) {
  if (pos.file == earlier.file && pos.line < earlier.line) std::swap(pos, earlier);
  throw SourceError{{pos, fmt::format("'{}' is declared twice", name)},
                    {{earlier, "the other declaration is here"}}};
}

void fail_unknown(SourcePos pos, std::string_view what, std::string_view name,
                  const std::vector<std::string_view>& known) {
  fail(pos, "unknown {} '{}'{}", what, name, suggestion(name, known));
}

std::string suggestion(std::string_view name, const std::vector<std::string_view>& known) {
  const std::string wanted = StringRef(name).lower();
  const auto limit = unsigned(name.size() < 4 ? name.size() / 2 : 2 + (name.size() >= 10 ? 1 : 0));
  std::string_view nearest;
  std::pair best(limit + 1, false);
  for (const std::string_view candidate : known) {
    const std::string lower = StringRef(candidate).lower();
    const unsigned distance = StringRef(wanted).edit_distance(lower, true, limit + 1);
    if (candidate == name || distance > limit) continue;
    // Among equals, the same letters in another order are the likeliest slip.
    const std::pair rank(
        distance, !std::is_permutation(wanted.begin(), wanted.end(), lower.begin(), lower.end()));
    if (rank >= best) continue;
    nearest = candidate;
    best = rank;
  }
  return nearest.empty() ? "" : fmt::format("; did you mean '{}'?", nearest);
}

std::string argument_count(std::size_t count) {
  return fmt::format("{} argument{}", count, count == 1 ? "" : "s");
}

std::string render(const SourceError& error, const std::vector<SourceFile>& files) {
  std::string text;
  llvm::raw_string_ostream out(text);
  const bool is_imported = !error.imported.empty();
  if (is_imported) out << StringRef(error.imported).rtrim('\n') << '\n';
  print_remark(out, error.error, is_imported ? llvm::SourceMgr::DK_Note : llvm::SourceMgr::DK_Error,
               files);
  for (const Remark& note : error.notes) print_remark(out, note, llvm::SourceMgr::DK_Note, files);
  return StringRef(out.str()).rtrim('\n').str();
}

} // namespace handoff::language
