// The text of an `asm` statement, in AT&T's syntax, as instructions.
#include "frontend/c/assembly/syntax.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Regex.h>

namespace handoff::c::x86 {
namespace {

using llvm::StringRef;

std::string replace_all(std::string text, StringRef pattern, StringRef replacement) {
  const llvm::Regex regex(pattern);
  while (regex.match(text)) text = regex.sub(replacement, text);
  return text;
}

/// Without comments, with AT&T's side of each `{att|intel}`, and with a name for `%=`.
std::string plain_text(std::string text) {
  if (text.find_first_of("#/$") == std::string::npos) return text;
  text = replace_all(std::move(text),
                     R"(/\*([^*]|\*+[^*/])*\*+/|#[^)"
                     "\n]*",
                     " ");
  text = replace_all(std::move(text), R"(\$\{:uid\})", "0");
  std::string chosen;
  bool is_intel = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string pair = text.substr(at, text[at] == '$' ? 2 : 1);
    at += pair.size() - 1;
    if (pair == "$(" || pair == "$|" || pair == "$)")
      is_intel = pair == "$|";
    else if (!is_intel)
      chosen += pair;
  }
  return chosen;
}

/// With `%0` and `$1` for LLVM's `$0` and `$$1`.
std::string as_written(StringRef text) {
  std::string written;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.substr(at, 2) == "$$")
      written += text[at++];
    else
      written += text[at] == '$' ? '%' : llvm::isSpace(text[at]) ? ' ' : text[at];
  }
  return written;
}

bool is_name_letter(char letter) { return llvm::isAlnum(letter) || letter == '_' || letter == '.'; }

class LineParser {
public:
  explicit LineParser(StringRef text) : whole_(text), rest_(text) {}

  std::vector<Argument> arguments() {
    std::vector<Argument> all;
    if (rest_.empty()) return all;
    do all.push_back(argument());
    while (accept(","));
    if (!rest_.trim().empty()) fail();
    return all;
  }

private:
  [[noreturn]] void fail() const {
    throw Unsupported{"the operands '" + as_written(whole_) +
                      "' are not understood; use the statement's own operands, registers and "
                      "numbers"};
  }

  bool accept(StringRef token) {
    rest_ = rest_.ltrim();
    return rest_.consume_front(token);
  }

  StringRef name() {
    const StringRef taken = rest_.take_while(is_name_letter);
    rest_ = rest_.drop_front(taken.size());
    return taken;
  }

  Atom atom() {
    if (accept("%")) return {Atom::Kind::machine_register, 0, name().lower()};
    if (accept("$")) {
      Atom operand{Atom::Kind::operand};
      const bool is_braced = rest_.consume_front("{");
      if (rest_.consumeInteger(10, operand.value)) fail();
      if (is_braced && rest_.consume_front(":")) operand.name = name().str();
      if (is_braced && !rest_.consume_front("}")) fail();
      return operand;
    }
    const bool is_negative = accept("-");
    const StringRef word = name();
    if (std::uint64_t value = 0; !word.getAsInteger(0, value))
      return {Atom::Kind::number, Word(is_negative ? -value : value)};
    if (is_negative) fail();
    return {word.empty() ? Atom::Kind::none : Atom::Kind::label, 0, word.str()};
  }

  Argument argument() {
    if (accept("$$")) return {Argument::Kind::immediate, atom()};
    Argument result{Argument::Kind::plain, atom()};
    if (!accept("(")) return result;
    result.kind = Argument::Kind::address;
    result.base = atom();
    if (accept(",")) result.index = atom();
    if (accept(",")) {
      const Atom scale = atom();
      if (scale.kind != Atom::Kind::number) fail();
      result.scale = scale.value;
    }
    if (!accept(")")) fail();
    return result;
  }

  StringRef whole_;
  StringRef rest_;
};

/// Headers spell as bytes what old assemblers did not know.
std::string mnemonic_of_bytes(StringRef bytes) {
  std::string squeezed = bytes.lower();
  std::erase_if(squeezed, llvm::isSpace);
  if (squeezed == "0xf3,0x90") return "pause";
  if (squeezed == "0x0f,0x1c,0x06") return "cldemote";
  if (squeezed == "0x0f,0x31") return "rdtsc";
  throw Unsupported{"the bytes " + as_written(bytes) +
                    " are not decoded (hardware transactions are not supported); use a variant of "
                    "the function without them, or a stand-in"};
}

} // namespace

std::vector<Line> parse_assembly(const std::string& text) {
  std::string statements = plain_text(text);
  std::replace(statements.begin(), statements.end(), '\n', ';');
  std::vector<Line> lines;
  std::string prefix; // It may stand alone, as in "lock; incl".
  for (StringRef rest : llvm::split(statements, ';'))
    while (!(rest = rest.trim()).empty()) {
      const StringRef statement = rest;
      const StringRef word = rest.take_while(is_name_letter);
      std::string mnemonic = word.lower();
      rest = rest.drop_front(word.size()).ltrim();
      if (rest.consume_front(":")) {
        lines.push_back({.text = word.str(), .label = word.str()});
        continue;
      }
      if (mnemonic == "lock" || mnemonic == "rep" || mnemonic == "repz" || mnemonic == "repe") {
        prefix += mnemonic == "lock" ? "lock " : "rep ";
        continue;
      }
      if (mnemonic == ".byte") mnemonic = mnemonic_of_bytes(std::exchange(rest, ""));
      if (mnemonic == ".align" || mnemonic == ".p2align" || mnemonic == ".balign") break;
      Line line{prefix + as_written(statement), "", mnemonic, prefix == "lock "};
      if (prefix == "rep " && mnemonic == "nop")
        line.mnemonic = "pause";
      else if (!line.is_locked)
        line.mnemonic = prefix + mnemonic;
      if (!mnemonic.starts_with('.')) line.arguments = LineParser(rest).arguments();
      lines.push_back(std::move(line));
      prefix.clear();
      break;
    }
  if (!prefix.empty()) throw Unsupported{"a prefix has no instruction; put both in one statement"};
  return lines;
}

std::optional<std::size_t> find_label(const std::vector<Line>& lines, std::size_t from) {
  const std::vector<Argument>& arguments = lines[from].arguments;
  if (arguments.size() != 1 || arguments[0].kind != Argument::Kind::plain ||
      arguments[0].atom.kind != Atom::Kind::label)
    return std::nullopt;
  StringRef name = arguments[0].atom.name;
  const bool is_local = llvm::isDigit(name[0]);
  if (is_local && name.consume_back("b")) {
    for (std::size_t at = from; at-- > 0;)
      if (lines[at].label == name) return at;
  } else if (!is_local || name.consume_back("f")) {
    for (std::size_t at = is_local ? from : 0; at < lines.size(); ++at)
      if (lines[at].label == name) return at;
  }
  return std::nullopt;
}

} // namespace handoff::c::x86
