// A compiler's command line, reduced to what decides the program that it compiles.
//
// Only options that are known to be harmless reach Clang, each rebuilt as one argument. So no
// command can make it load code or write a file.
#include "frontend/c/options/command.h"

#include "frontend/c/options/known.h"
#include "frontend/c/sources.h"
#include "frontend/text/text_file.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>
#include <llvm/Support/StringSaver.h>

#include <utility>

namespace handoff::c {
namespace {

constexpr int max_response_files = 64;
constexpr const char* why_expanded = "stands for what a shell would put in its place";
constexpr const char* why_renaming = "makes a name stand for another function or variable";

/// Clang would read more options from the file after an @, and may take a - for an option.
bool is_inert(llvm::StringRef value) {
  return !value.empty() && value[0] != '@' && value[0] != '-';
}

std::string resolve_path(const ValuedOption& option, const std::string& value,
                         const std::string& folder) {
  // What is not in the folder may be a header on the include path. An = stands for the sysroot.
  const bool is_header = option.joined == "-include" || option.joined == "-imacros";
  const bool is_searched = is_header ? (llvm::isAlnum(value[0]) || value[0] == '_') &&
                                           value.find_first_of("\"\n") == std::string::npos &&
                                           !llvm::sys::fs::exists(absolute_from(folder, value))
                                     : value[0] == '=';
  return is_searched ? value : absolute_from(folder, value);
}

/// Whether a shell would make something else of the word, such as other options.
bool is_expanded(llvm::StringRef word, OptionSource source) {
  const std::size_t first = word.find_first_of("$`");
  if (source != OptionSource::shell) return source == OptionSource::build && first == 0;
  return first != llvm::StringRef::npos && treatment_of(word) != Treatment::ignored;
}

} // namespace

Arguments split_like_a_shell(llvm::StringRef text) {
  llvm::BumpPtrAllocator allocator;
  llvm::StringSaver saver(allocator);
  llvm::SmallVector<const char*> words;
  llvm::cl::TokenizeGNUCommandLine(text, saver, words);
  return {words.begin(), words.end()};
}

std::string absolute_from(const std::string& folder, llvm::StringRef path) {
  llvm::SmallString<256> result(path);
  if (!folder.empty() && llvm::sys::path::is_relative(path)) result = folder + "/" + path.str();
  llvm::sys::fs::make_absolute(result);
  return result.str().str();
}

struct CompilerCommand::Scan {
  Arguments words;
  const std::string& folder;
  OptionSource source;
  bool is_forwarded = false;
  std::size_t next = 0;
  Arguments to_forward = {};
};

void CompilerCommand::add(const Arguments& words, const std::string& folder, OptionSource source) {
  llvm::append_range(passed_, std::exchange(forwarded_, {}));
  int files_left = max_response_files;
  Scan outer{expand_files(words, folder, files_left), folder, source};
  scan(outer);
  Scan inner{expand_files(outer.to_forward, folder, files_left), folder, source, true};
  scan(inner);
}

void CompilerCommand::add_compiler(llvm::StringRef path) {
  static const llvm::Regex prefixed(
      "^(.+)-(gcc|cc|clang|[gc]\\+\\+|clang\\+\\+)(-[^-]+)*(\\.exe)?$");
  static const llvm::Regex native("^(musl|llvm|afl|afl-[a-z]+|hfuzz|scan|c89|c99)$");
  static const llvm::Regex target(
      "-|^(x86_64|i[3-6]86|aarch64|arm|riscv|powerpc|ppc|mips|s390|sparc|loongarch|wasm)");
  const llvm::StringRef name = llvm::sys::path::filename(path);
  llvm::SmallVector<llvm::StringRef> parts;
  if (is_ignored(name)) return;
  if (name.contains("++") && language_ == Language::c)
    refuse(name.str(), "compiles the file as C++, though its name is not that of a C++ file");
  else if (name.split('.').first == "cl" || name.contains("clang-cl"))
    refuse(name.str(), "takes Microsoft's options, which are not read");
  else if (path.contains('=') || !prefixed.match(name, &parts) || native.match(parts[1]))
    return;
  else if (target.match(parts[1]))
    passed_.push_back("--target=" + parts[1].str());
  else
    refuse(name.str(), "may compile for another processor");
}

Arguments CompilerCommand::expand_files(const Arguments& words, const std::string& folder,
                                        int& files_left) {
  Arguments expanded;
  for (const std::string& word : words) {
    if (!word.starts_with('@')) {
      expanded.push_back(word);
    } else if (is_ignored(word)) {
      continue;
    } else if (--files_left < 0) {
      if (files_left == -1) refuse(word, "names files of options without end");
    } else if (auto text =
                   read_text_file(absolute_from(folder, word.substr(1)), max_source_bytes)) {
      llvm::append_range(expanded, expand_files(split_like_a_shell(*text), folder, files_left));
    } else {
      refuse(word, "cannot be read (" + llvm::toString(text.takeError()) + ")");
    }
  }
  return expanded;
}

void CompilerCommand::scan(Scan& scan) {
  while (scan.next < scan.words.size()) {
    const std::string word = scan.words[scan.next++];
    if (find_valued_option(word) != nullptr)
      take_valued(scan, word);
    else if (is_ignored(word))
      continue;
    else if (is_expanded(word, scan.source))
      refuse(word, why_expanded);
    else if (word.starts_with('-') && word != "--")
      take_plain(scan, word);
    else if (scan.source == OptionSource::flags)
      refuse(word, "is not an option; name every source file after `from`");
  }
}

void CompilerCommand::take_plain(Scan& scan, const std::string& option) {
  if (option.starts_with("-Wl,") && llvm::any_of(llvm::split(option, ','), renames_symbols))
    return refuse(option, why_renaming);
  const std::size_t equals = option.find('=');
  const Treatment treatment = treatment_of(option);
  // `flags` serve the files of both languages.
  if (option.starts_with("-std=") && is_for_other_language(option)) return;
  if (treatment == Treatment::only_cpp && language_ == Language::c) return;
  switch (treatment) {
  case Treatment::passed:
  case Treatment::only_cpp:
  case Treatment::incidental:
    if (equals != std::string::npos && !is_inert(option.substr(equals + 1))) return refuse(option);
    return (scan.is_forwarded ? forwarded_ : passed_).push_back(option);
  case Treatment::ignored: return;
  case Treatment::output:
    if (scan.source == OptionSource::flags) refuse(option, "would write a file");
    return;
  case Treatment::optimises: optimisation_ = option; return;
  case Treatment::sanitises: return note_sanitizers(option);
  case Treatment::forwards:
    if (scan.is_forwarded) return refuse(option);
    for (const llvm::StringRef part : llvm::split(llvm::StringRef(option).split(',').second, ','))
      scan.to_forward.push_back(part.str());
    return;
  case Treatment::refused:
    const bool is_narrow = option == "-m32" || option == "-mx32" || option == "-m16";
    return refuse(option, is_narrow ? "asks for pointers of fewer than 64 bits" : "");
  }
}

void CompilerCommand::take_valued(Scan& scan, const std::string& first) {
  const ValuedOption& option = *find_valued_option(first);
  std::string value = first.substr(option.name.size());
  std::string written = first;
  if (value.empty() && scan.next < scan.words.size())
    written += " " + (value = scan.words[scan.next++]);
  else if (!value.empty() && option.name[1] == '-')
    value.erase(0, 1);
  if (is_ignored(first) || is_ignored(written)) return;
  if (option.name == "-Xlinker" && renames_symbols(value)) return refuse(written, why_renaming);
  if (option.treatment != Treatment::output && option.treatment != Treatment::ignored &&
      is_expanded(value, scan.source))
    return refuse(written, why_expanded);
  // These are the driver's own: to the compiler proper, -load is no library.
  if (option.treatment == Treatment::ignored && !scan.is_forwarded) return;
  if (option.name == "-x" && (value == (language_ == Language::c ? "c" : "c++") || value == "none"))
    return;
  if (option.name == "--std" && is_for_other_language(value)) return;
  // CMake names a precompiled header, and then includes the header itself.
  if (option.name == "-include-pch" && scan.is_forwarded &&
      llvm::is_contained(scan.words, "-include"))
    return;
  if (value.empty()) return refuse(written, "lacks its value");
  if (option.treatment == Treatment::output) {
    if (scan.source == OptionSource::flags) refuse(written, "would write a file");
  } else if (option.treatment == Treatment::forwards && !scan.is_forwarded) {
    scan.to_forward.push_back(value);
  } else if (option.treatment == Treatment::passed &&
             (option.is_path ? value != "-" : is_inert(value))) {
    (scan.is_forwarded ? forwarded_ : passed_)
        .push_back(option.joined.str() +
                   (option.is_path ? resolve_path(option, value, scan.folder) : value));
  } else {
    refuse(written);
  }
}

/// Only those that code can detect matter.
void CompilerCommand::note_sanitizers(llvm::StringRef option) {
  const auto [name, list] = option.split('=');
  for (const llvm::StringRef each : llvm::split(list, ','))
    for (const char* detectable : {"address", "thread", "memory"}) {
      if (name == "-fsanitize" && each == detectable) sanitizers_.insert(detectable);
      if (name != "-fsanitize" && (each == detectable || each == "all"))
        sanitizers_.erase(detectable);
    }
}

bool CompilerCommand::is_for_other_language(llvm::StringRef standard) const {
  return standard.contains("++") != (language_ == Language::cpp);
}

bool CompilerCommand::is_ignored(llvm::StringRef option) const {
  return llvm::any_of(ignored_, [&](llvm::StringRef pattern) {
    return pattern.consume_back("*") ? option.take_front(pattern.size()) == pattern
                                     : option == pattern;
  });
}

void CompilerCommand::refuse(const std::string& option, const std::string& why) {
  refusals_.push_back(
      "'" + option + "' is not allowed: it " +
      (why.empty() ? "may change the program, and Handoff cannot pass it on to Clang" : why));
}

Arguments CompilerCommand::arguments() const {
  // The code is never optimised, so a level only gives its macros. Later options may undefine them.
  Arguments all;
  if (optimisation_ != "-O0") {
    all.emplace_back("-D__OPTIMIZE__");
    if (!llvm::is_contained(passed_, "-fno-inline")) all.emplace_back("-U__NO_INLINE__");
  }
  if (optimisation_ == "-Os" || optimisation_ == "-Oz") all.emplace_back("-D__OPTIMIZE_SIZE__");
  if (optimisation_ == "-Ofast") all.emplace_back("-ffast-math");
  // A sanitizer's instrumentation is one of LLVM's passes, which are not run. GCC has macros for
  // it.
  for (const std::string& name : sanitizers_) {
    all.push_back("-fsanitize=" + name);
    if (name != "memory") all.push_back("-D__SANITIZE_" + llvm::StringRef(name).upper() + "__");
    if (name == "address") all.emplace_back("-fno-sanitize-address-use-after-scope");
  }
  for (const std::string& option : llvm::concat<const std::string>(passed_, forwarded_)) {
    // Clang's driver would take a precompiled header that it finds beside the file, even GCC's.
    if (option.starts_with("-include")) all.emplace_back("-Xclang");
    all.push_back(option);
  }
  if (LLVM_VERSION_MAJOR < 16 && llvm::is_contained(all, "-ftrivial-auto-var-init=zero"))
    all.emplace_back("-enable-trivial-auto-var-init-zero-knowing-it-will-be-removed-from-clang");
  return all;
}

Arguments CompilerCommand::essential_arguments() const {
  Arguments essential = arguments();
  std::erase_if(essential, [](const std::string& option) {
    return treatment_of(option) == Treatment::incidental;
  });
  return essential;
}

} // namespace handoff::c
