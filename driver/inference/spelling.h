// Names, paths and flags from the user's source, as a model must write them.
#pragma once

#include <llvm/Support/Error.h>

#include <string>
#include <vector>

namespace handoff::inference {

/// In backquotes, unless the parser can only take it for a name.
std::string spell_name(std::string_view name);
/// Its ASCII letters and digits, with an underscore for each run of anything else.
std::string plain_name(std::string_view text);
/// A string literal. The text must have passed require_spellable().
std::string spell_string(std::string_view text);
/// One word of a command line, for `flags` or a shell.
std::string spell_word(std::string_view word);
std::string spell_words(const std::vector<std::string>& words);
/// Refuses what no string of a model can hold.
llvm::Error require_spellable(const std::string& text);

/// A path that starts from the working directory, as one that starts from `folder`.
std::string path_from(const std::string& folder, const std::string& path);
/// The same for each path among Clang's flags.
std::vector<std::string> flags_from(const std::string& folder, std::vector<std::string> flags);

} // namespace handoff::inference
