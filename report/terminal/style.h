// Colour and layout of text for a terminal.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace handoff {

enum class ColorChoice : std::uint8_t { automatic, always, never };
enum class Tone : std::uint8_t { plain, strong, faint, good, bad, doubtful, memory };

struct TerminalOptions {
  ColorChoice color = ColorChoice::automatic;
  bool unfold = false;
  bool statistics = false;
};

/// Builds the text for standard output.
class Page {
public:
  explicit Page(ColorChoice color);

  /// `text` in colour, and with its control characters made visible.
  std::string paint(Tone tone, std::string_view text) const;
  /// Adds a line, all of whose parts have been through paint().
  void line(std::string_view painted = {});
  /// Adds wrapped text. The first line begins with `lead`, and the rest align under its end,
  /// or are just indented if it is a label such as "warning: ".
  void paragraph(std::string_view lead, std::string_view text, Tone tone = Tone::plain,
                 Tone lead_tone = Tone::plain);
  /// Adds an entry of a list in the help.
  void term(std::string_view name, std::string_view meaning);
  const std::string& text() const { return text_; }
  /// That of the terminal within limits, and 80 columns for a pipe or a file.
  std::size_t width() const { return width_; }

private:
  bool colored_;
  std::size_t width_;
  std::string text_;
};

/// Whether the descriptor is a terminal that understands escape sequences.
bool is_terminal(int descriptor);
/// The columns of the descriptor's terminal, or 80 if it has none.
std::size_t terminal_width(int descriptor);
/// The text with a visible stand-in for each character that would command the terminal.
std::string printable(std::string_view text);
/// How many columns the text takes.
std::size_t width_of(std::string_view text);
/// The text in at most `width` columns, which is 6 or more: "michael_sc...ue.c".
std::string without_middle(std::string_view text, std::size_t width);
/// Lines of at most so many columns, broken at spaces where possible.
std::vector<std::string> wrap(std::string_view text, std::size_t first_width, std::size_t width);

} // namespace handoff
