// The text of an `asm` statement, in AT&T's syntax, as instructions.
#pragma once

#include "models/theory/word.h"

#include <optional>
#include <string>
#include <vector>

namespace handoff::c::x86 {

/// Thrown for assembly that has no meaning here. Each sentence ends with a way out.
struct Unsupported {
  std::string cause;
};

/// A number, a register such as `%eax`, an operand of the statement such as `${1:w}`, or a label.
struct Atom {
  enum class Kind : std::uint8_t { none, number, machine_register, operand, label };

  Kind kind = Kind::none;
  Word value = 0;   ///< The number, or the operand's index.
  std::string name; ///< Of the register or the label, or the operand's modifier.
};

struct Argument {
  enum class Kind : std::uint8_t { plain, immediate, address };

  Kind kind = Kind::plain;
  Atom atom; ///< Of an address, its displacement.
  Atom base;
  Atom index;
  Word scale = 1;
};

/// A label, or an instruction.
struct Line {
  std::string text; ///< As the user would know it.
  std::string label;
  std::string mnemonic; ///< With its size suffix, in lower case.
  bool is_locked = false;
  std::vector<Argument> arguments; ///< The destination is last.
};

std::vector<Line> parse_assembly(const std::string& text);

/// The index of the label that the jump at `from` names. `1f` and `1b` are the nearest `1:` after
/// and before it.
std::optional<std::size_t> find_label(const std::vector<Line>& lines, std::size_t from);

} // namespace handoff::c::x86
