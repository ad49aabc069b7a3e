// The options with which one file of a library is compiled: from a database, and from `flags`.
#include "frontend/c/options/flags.h"

#include "frontend/c/options/command.h"
#include "frontend/text/text_file.h"
#include "support/failure.h"

#include <fmt/core.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>

namespace handoff::c {
namespace {

constexpr std::size_t max_database_bytes = std::size_t{1} << 28;

Arguments split_all(const std::vector<std::string>& texts) {
  Arguments words;
  for (const std::string& text : texts) llvm::append_range(words, split_like_a_shell(text));
  return words;
}

/// Whether the line has a `$` or a backtick outside single quotes, with no backslash before it.
bool has_expansion(llvm::StringRef line) {
  char quote = 0;
  for (std::size_t index = 0; index < line.size(); ++index) {
    const char letter = line[index];
    if (letter == quote || (quote == 0 && (letter == '\'' || letter == '"')))
      quote = letter == quote ? char{0} : letter;
    else if (quote != '\'' && (letter == '$' || letter == '`'))
      return true;
    else if (quote != '\'' && letter == '\\')
      ++index;
  }
  return false;
}

bool is_source(std::string_view path) {
  return path.ends_with(".c") || language_of(path) == Language::cpp;
}

/// Empty if the entry has no proper command.
Arguments words_of(const llvm::json::Object& entry) {
  const llvm::json::Value* arguments = entry.get("arguments");
  const auto line = entry.getString("command");
  if (arguments == nullptr) return line ? split_like_a_shell(*line) : Arguments{};
  Arguments words;
  llvm::json::Path::Root root;
  return llvm::json::fromJSON(*arguments, words, root) ? words : Arguments{};
}

llvm::Expected<CompilerCommand> command_of(const std::string& path, const llvm::json::Object& entry,
                                           const std::string& folder, CompilerCommand command) {
  const Arguments words = words_of(entry);
  if (words.empty())
    return file_error(path, "the entry for " + entry.getString("file")->str() +
                                R"( needs "arguments", an array of strings, or a "command")");
  // The compiler may come after a launcher such as ccache.
  for (const std::string& word : words) {
    if (word.starts_with('-') || word.starts_with('@') || is_source(word)) break;
    command.add_compiler(word);
  }
  const bool is_for_shell =
      entry.get("arguments") == nullptr && has_expansion(*entry.getString("command"));
  command.add(words, folder, is_for_shell ? OptionSource::shell : OptionSource::build);
  return command;
}

/// An adapter is seldom part of the build, so it may borrow the options that all files in its
/// language share.
llvm::Expected<CompilerCommand> command_in_database(const std::string& path,
                                                    const std::string& source,
                                                    const CompilerCommand& blank) {
  auto text = read_text_file(path, max_database_bytes);
  if (!text) return text.takeError();
  auto json = llvm::json::parse(*text);
  if (!json) return file_error(path, "this is not JSON: " + llvm::toString(json.takeError()));
  if (json->getAsArray() == nullptr) return file_error(path, "expected an array of commands");

  std::vector<std::pair<const llvm::json::Object*, std::string>> of_its_language;
  for (const llvm::json::Value& value : *json->getAsArray()) {
    const llvm::json::Object* entry = value.getAsObject();
    if (entry == nullptr || !entry->getString("directory") || !entry->getString("file"))
      return file_error(path, R"(every command needs a "directory" and a "file")");
    const std::string folder =
        absolute_from(llvm::sys::path::parent_path(path).str(), *entry->getString("directory"));
    const std::string file = absolute_from(folder, *entry->getString("file"));
    if (llvm::sys::fs::equivalent(file, source)) return command_of(path, *entry, folder, blank);
    if (is_source(file) && language_of(file) == language_of(source))
      of_its_language.emplace_back(entry, folder);
  }
  std::optional<CompilerCommand> shared;
  for (const auto& [entry, folder] : of_its_language) {
    auto command = command_of(path, *entry, folder, blank);
    if (!command || !command->refusals().empty()) return command;
    if (!shared) shared = *command;
    if (shared->essential_arguments() == command->essential_arguments()) continue;
    shared.reset();
    break;
  }
  if (shared) return *shared;
  return file_error(path, "there is no command for " + source +
                              ", and no one set of options that all " +
                              (language_of(source) == Language::c ? "C" : "C++") +
                              " files share; add the file to the build, or use `flags`");
}

} // namespace

llvm::Expected<Arguments> vetted_flags(const CImportRequest& request, const std::string& source) {
  CompilerCommand command(language_of(source), split_all(request.ignored_flags));
  if (request.compile_commands) {
    auto of_build = command_in_database(*request.compile_commands, source, command);
    if (!of_build) return of_build.takeError();
    command = std::move(*of_build);
  }
  const std::size_t of_build = command.refusals().size();
  command.add(split_all(request.flags), request.base_folder, OptionSource::flags);

  llvm::Error errors = llvm::Error::success();
  for (std::size_t index = 0; const std::string& refusal : command.refusals()) {
    llvm::Error error =
        index++ < of_build
            ? file_error(*request.compile_commands,
                         fmt::format("in the command for {}, {}; to check the code without it, "
                                     "name it in `ignore_flags`",
                                     source, refusal))
            : file_error(source, fmt::format("in the flags of library {}, {}; leave it out",
                                             request.library_name, refusal));
    errors = llvm::joinErrors(std::move(errors), std::move(error));
  }
  if (errors) return errors;
  return command.arguments();
}

} // namespace handoff::c
