#include "driver/inference/spelling.h"

#include "frontend/c/options/known.h"
#include "report/report.h"
#include "report/terminal/style.h"
#include "support/failure.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Regex.h>

#include <filesystem>

namespace handoff::inference {

std::string spell_name(std::string_view name) {
  // The other reserved words are C's own, so no source has them as names.
  static const llvm::Regex special(
      "^(atomic|inline|new|delete|bool|_|_Atomic|Sequence|Set|Map|by|requires|ensures|init|"
      "initially|thread|stale_reads|memory|predicate|contract|library|client|check)$");
  static const llvm::Regex simple("^[A-Za-z_][A-Za-z0-9_]*(::[A-Za-z0-9_]+)*$");
  const std::string text(name);
  return simple.match(text) && !special.match(text) ? text : "`" + text + "`";
}

std::string plain_name(std::string_view text) {
  std::string name;
  for (const char letter : text)
    if (llvm::isAlnum(letter))
      name += letter;
    else if (!name.ends_with('_'))
      name += '_';
  return name;
}

std::string spell_string(std::string_view text) {
  std::string literal = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') literal += '\\';
    literal += letter;
  }
  return literal + '"';
}

std::string spell_word(std::string_view word) {
  std::string spelt;
  for (const char letter : word) {
    if (llvm::isASCII(letter) && !llvm::isAlnum(letter) &&
        !llvm::StringRef("-_=+,./:@%").contains(letter))
      spelt += '\\';
    spelt += letter;
  }
  return spelt;
}

std::string spell_words(const std::vector<std::string>& words) {
  std::string line;
  for (const std::string& word : words) line += (line.empty() ? "" : " ") + spell_word(word);
  return line;
}

llvm::Error require_spellable(const std::string& text) {
  const auto is_control = [](char letter) {
    return llvm::isASCII(letter) && !llvm::isPrint(letter);
  };
  if (valid_utf8(text) == text && llvm::none_of(text, is_control)) return llvm::Error::success();
  return failure("a model cannot name '" + printable(valid_utf8(text)) +
                 "', which has a control character or is not UTF-8");
}

std::string path_from(const std::string& folder, const std::string& path) {
  namespace fs = std::filesystem;
  const fs::path whole(path);
  if (folder.empty() || whole.is_absolute()) return path;
  // The last part may be a link, whose own name and place decide what Clang does.
  std::error_code error;
  const fs::path way = fs::relative(fs::path(".") / whole.parent_path(), folder, error);
  if (error || way.empty()) return fs::absolute(whole, error).string();
  return (way == "." ? whole.filename() : way / whole.filename()).string();
}

std::vector<std::string> flags_from(const std::string& folder, std::vector<std::string> flags) {
  // What does not exist here may be a header on the include path.
  const auto move_path = [&](std::string& word, std::size_t start) {
    if (std::error_code ignored; std::filesystem::exists(word.substr(start), ignored))
      word = word.substr(0, start) + path_from(folder, word.substr(start));
  };
  for (std::size_t index = 0; index < flags.size(); ++index) {
    std::string& word = flags[index];
    if (word.starts_with('@')) move_path(word, 1);
    const c::ValuedOption* option = c::find_valued_option(word);
    if (option == nullptr) continue;
    const bool is_apart = word == option->name;
    if (is_apart && ++index == flags.size()) break;
    if (!option->is_path) continue;
    const std::size_t attached = option->name.size() + (option->name[1] == '-' ? 1 : 0);
    move_path(flags[index], is_apart ? 0 : attached);
  }
  return flags;
}

} // namespace handoff::inference
