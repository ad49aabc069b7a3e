// The Clang options that a model file may choose: none of them loads code or writes a file.
#include "frontend/c/flags.h"

#include "frontend/text/text_file.h"
#include "support/failure.h"

#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/StringSaver.h>

#include <array>
#include <set>

namespace handoff::c {
namespace {

using Arguments = std::vector<std::string>;

constexpr std::size_t max_database_bytes = std::size_t{1} << 28;

/// An option whose value is attached or is the next argument.
struct ValuedOption {
  std::string_view name;
  std::string_view joined; ///< How it is passed on, before the value.
  bool is_path;
};

constexpr std::array<ValuedOption, 16> valued_options{{
    {"-D", "-D", false},
    {"-U", "-U", false},
    {"-I", "-I", true},
    {"-isystem", "-isystem", true},
    {"-iquote", "-iquote", true},
    {"-idirafter", "-idirafter", true},
    {"-include", "-include", true},
    {"-imacros", "-imacros", true},
    {"-isysroot", "-isysroot", true},
    {"--sysroot=", "--sysroot=", true},
    {"--sysroot", "--sysroot=", true},
    {"-std=", "-std=", false},
    {"--target=", "--target=", false},
    {"-target", "--target=", false},
    {"-march=", "-march=", false},
    {"-mcpu=", "-mcpu=", false},
}};

constexpr std::string_view plain_options =
    " -ansi -pthread -nostdinc -undef -m64 -mcx16 -mno-cx16 -msse2 -msse4.2 -mavx -mavx2 -mbmi"
    " -mbmi2 -mpopcnt -mlzcnt -fsigned-char -funsigned-char -fshort-enums -fpack-struct -fwrapv"
    " -fno-strict-aliasing -fgnu89-inline -fms-extensions -mms-bitfields ";

/// Options of a build whose next argument may look like one of ours.
constexpr std::string_view forwarding_options = " -Xclang -Xlinker -Xassembler -mllvm -o -MF -MT ";

bool is_listed(std::string_view list, const std::string& word) {
  return word.find(' ') == std::string::npos && list.find(' ' + word + ' ') != std::string::npos;
}

std::string absolute_from(const std::string& folder, llvm::StringRef path) {
  llvm::SmallString<256> result(path);
  if (!folder.empty() && llvm::sys::path::is_relative(path)) result = folder + "/" + path.str();
  llvm::sys::fs::make_absolute(result);
  return result.str().str();
}

Arguments split_like_a_shell(llvm::StringRef text) {
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(text, saver, words);
  return {words.begin(), words.end()};
}

/// Reads the option at `next`, and gives it as one argument if it is allowed.
std::optional<std::string> vet_option(const Arguments& words, std::size_t& next,
                                      const std::string& folder) {
  const std::string& word = words[next++];
  if (is_listed(plain_options, word)) return word;
  if (is_listed(forwarding_options, word)) ++next;
  if (word.starts_with("-include-") || word.starts_with("-isystem-")) return std::nullopt;
  for (const auto& [name, joined, is_path] : valued_options) {
    if (!word.starts_with(name)) continue;
    std::string value = word.substr(name.size());
    if (value.empty() && !name.ends_with('=') && next < words.size()) value = words[next++];
    // Clang would read more options from the file after an @.
    if (value.empty() || (!is_path && (value[0] == '@' || value[0] == '-'))) return std::nullopt;
    // What is not beside the model may be a header on the include path.
    const bool is_header = name == "-include" || name == "-imacros";
    const bool is_searched = is_header && llvm::isAlnum(value[0]) &&
                             !llvm::sys::fs::exists(absolute_from(folder, value));
    return std::string(joined) + (is_path && !is_searched ? absolute_from(folder, value) : value);
  }
  return std::nullopt;
}

Arguments flags_of_entry(const llvm::json::Object& entry, const std::string& folder) {
  Arguments words;
  if (const llvm::json::Array* arguments = entry.getArray("arguments")) {
    for (const llvm::json::Value& argument : *arguments)
      if (const auto text = argument.getAsString()) words.push_back(text->str());
  } else if (const auto command = entry.getString("command")) {
    words = split_like_a_shell(*command);
  }
  Arguments flags;
  for (std::size_t next = 1; next < words.size();)
    if (auto flag = vet_option(words, next, folder)) flags.push_back(std::move(*flag));
  return flags;
}

/// An adapter is seldom part of the build, so it may borrow the flags that all C files share.
llvm::Expected<Arguments> flags_of_database(const std::string& path, const std::string& source) {
  auto text = read_text_file(path, max_database_bytes);
  if (!text) return text.takeError();
  auto json = llvm::json::parse(*text);
  if (!json) return file_error(path, "this is not JSON: " + llvm::toString(json.takeError()));
  if (json->getAsArray() == nullptr) return file_error(path, "expected an array of commands");

  std::set<Arguments> of_c_files;
  for (const llvm::json::Value& value : *json->getAsArray()) {
    const llvm::json::Object* entry = value.getAsObject();
    if (entry == nullptr || !entry->getString("directory") || !entry->getString("file"))
      return file_error(path, R"(every command needs a "directory" and a "file")");
    const std::string folder =
        absolute_from(llvm::sys::path::parent_path(path).str(), *entry->getString("directory"));
    const std::string file = absolute_from(folder, *entry->getString("file"));
    if (llvm::sys::fs::equivalent(file, source)) return flags_of_entry(*entry, folder);
    if (file.ends_with(".c")) of_c_files.insert(flags_of_entry(*entry, folder));
  }
  if (of_c_files.size() == 1) return *of_c_files.begin();
  return file_error(path, "there is no command for " + source +
                              ", and no one set of options that all C files share; add the file "
                              "to the build, or use `flags`");
}

} // namespace

llvm::Expected<Arguments> vetted_flags(const CImportRequest& request) {
  Arguments flags;
  if (request.compile_commands) {
    auto of_build = flags_of_database(*request.compile_commands, request.path);
    if (!of_build) return of_build.takeError();
    flags = std::move(*of_build);
  }
  Arguments words;
  for (const std::string& text : request.flags) llvm::append_range(words, split_like_a_shell(text));
  for (std::size_t next = 0; next < words.size();) {
    const std::string& word = words[next];
    auto flag = vet_option(words, next, request.base_folder);
    if (!flag)
      return file_error(request.path,
                        "the flag '" + word + "' of library " + request.library_name +
                            " is not allowed: `flags` takes only preprocessor, language-standard "
                            "and target options with their values, such as -I, -D and -std=");
    flags.push_back(std::move(*flag));
  }
  return flags;
}

} // namespace handoff::c
