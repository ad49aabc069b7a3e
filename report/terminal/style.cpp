// Escape sequences and line breaking.
#include "report/terminal/style.h"

#include "report/report.h"

#include <llvm/ADT/StringRef.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/Unicode.h>

#include <array>
#include <sys/ioctl.h>
#include <unistd.h>

namespace handoff {
namespace {

constexpr std::size_t label_indent = 4;
constexpr std::size_t narrowest_page = 40;
constexpr std::size_t widest_page = 160;
/// Longer lines of prose are hard to read, though a trace can use them.
constexpr std::size_t widest_paragraph = 100;

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

/// The first character of text in UTF-8.
std::string_view first_character(std::string_view text) {
  return text.substr(0, llvm::getNumBytesForUTF8(llvm::UTF8(text.front())));
}

/// The longest start of the text that fits, or else its first character.
std::size_t fitting_bytes(std::string_view text, std::size_t width) {
  std::size_t bytes = 0;
  for (std::size_t used = 0; bytes < text.size();) {
    const std::string_view character = first_character(text.substr(bytes));
    used += width_of(character);
    if (used > width && bytes > 0) break;
    bytes += character.size();
  }
  return bytes;
}

/// Prefers the end of an item in a list, so that "x = 1" stays together.
std::size_t break_before(std::string_view text, std::size_t limit) {
  const std::size_t space = text.rfind(' ', limit);
  if (space == std::string_view::npos || space == 0) return limit;
  const std::size_t comma = text.rfind(", ", limit - 1);
  const bool splits_equation = text[space - 1] == '=' || text.substr(space).starts_with(" = ");
  return splits_equation && comma != std::string_view::npos ? comma + 1 : space;
}

} // namespace

bool is_terminal(int descriptor) {
  return isatty(descriptor) != 0 && environment("TERM") != "dumb";
}

std::size_t terminal_width(int descriptor) {
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string printable(std::string_view text) {
  const std::string valid = valid_utf8(text);
  std::string shown;
  for (std::string_view rest = valid; !rest.empty();) {
    const std::string_view character = first_character(rest);
    rest.remove_prefix(character.size());
    if (character == "\t" || character == "\n")
      shown += ' ';
    else
      shown += llvm::sys::unicode::columnWidthUTF8(character) < 0 ? "?" : character;
  }
  return shown;
}

std::size_t width_of(std::string_view text) {
  const int width = llvm::sys::unicode::columnWidthUTF8(text);
  return width < 0 ? text.size() : std::size_t(width);
}

std::string without_middle(std::string_view text, std::size_t width) {
  std::string shown = printable(text);
  if (width_of(shown) <= width) return shown;
  std::string_view end = shown;
  while (width_of(end) > width / 3) end.remove_prefix(first_character(end).size());
  return shown.substr(0, fitting_bytes(shown, width - width_of(end) - 3)) + "..." +
         std::string(end);
}

std::vector<std::string> wrap(std::string_view text, std::size_t first_width, std::size_t width) {
  const std::string shown = printable(text);
  std::vector<std::string> lines;
  for (std::string_view rest = shown; !rest.empty();) {
    std::size_t end = fitting_bytes(rest, lines.empty() ? first_width : width);
    if (end < rest.size()) end = break_before(rest, end);
    lines.emplace_back(rest.substr(0, end));
    rest.remove_prefix(std::min(rest.find_first_not_of(' ', end), rest.size()));
  }
  return lines;
}

Page::Page(ColorChoice color)
    : colored_(color == ColorChoice::always ||
               (color == ColorChoice::automatic && is_terminal(STDOUT_FILENO) &&
                environment("NO_COLOR").empty())),
      width_(std::clamp(terminal_width(STDOUT_FILENO), narrowest_page, widest_page)) {}

std::string Page::paint(Tone tone, std::string_view text) const {
  constexpr std::array codes{"", "1", "2", "1;32", "1;31", "1;33", "36"};
  if (!colored_ || tone == Tone::plain || text.empty()) return printable(text);
  return std::string("\x1b[") + codes.at(std::size_t(tone)) + "m" + printable(text) + "\x1b[0m";
}

void Page::line(std::string_view painted) {
  text_ += llvm::StringRef(painted).rtrim(' ');
  text_ += '\n';
}

void Page::paragraph(std::string_view lead, std::string_view text, Tone tone, Tone lead_tone) {
  // A lead that is padded belongs to a table; after a label, the text may come back to the left.
  const std::size_t indent = lead.ends_with(": ") ? label_indent : width_of(lead);
  std::string margin = paint(lead_tone, lead);
  const std::size_t width = std::max(std::min(width_, widest_paragraph), width_of(lead) + 1);
  for (const std::string& part : wrap(text, width - width_of(lead), width - indent)) {
    line(margin + paint(tone, part));
    margin.assign(indent, ' ');
  }
}

void Page::term(std::string_view name, std::string_view meaning) {
  constexpr std::size_t margin = 24;
  std::string lead = "  " + std::string(name);
  if (lead.size() + 2 > margin) line(std::exchange(lead, ""));
  lead.resize(margin, ' ');
  paragraph(lead, meaning);
}

} // namespace handoff
