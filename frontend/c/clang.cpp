// Runs Clang: with an argument vector, and with its files in a temporary folder.
#include "frontend/c/clang.h"

#include "frontend/c/flags.h"
#include "frontend/c/sources.h"
#include "frontend/c/subprocess.h"
#include "frontend/own/syntax/lexer.h"
#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"
#include "support/output_file.h"

#include <fmt/core.h>
#include <llvm/ADT/ScopeExit.h>
#include <llvm/Config/llvm-config.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Program.h>

#include <cstdlib>

namespace handoff::c {
namespace {

constexpr std::chrono::seconds max_clang_time{120};

/// Bitcode is read by the LLVM that is linked, so Clang must have its version.
llvm::Expected<std::string> find_clang(const std::string& source) {
  const std::string name = fmt::format("clang-{}", LLVM_VERSION_MAJOR);
  const char* chosen = std::getenv("HANDOFF_CLANG");
  for (const std::string& candidate :
       chosen != nullptr && *chosen != 0
           ? std::vector<std::string>{chosen}
           : std::vector<std::string>{name, HANDOFF_LLVM_TOOLS "/clang"}) {
    const auto path = llvm::sys::findProgramByName(candidate);
    if (path && llvm::sys::fs::can_execute(*path)) return *path;
  }
  return file_error(source, fmt::format("importing C needs Clang {}, which was not found. Install "
                                        "it (apt install {}), or set HANDOFF_CLANG to its path",
                                        LLVM_VERSION_MAJOR, name));
}

std::string bytes_of(const std::string& path) {
  const auto buffer = llvm::MemoryBuffer::getFile(path);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

/// The file that Clang refused for its byte-order mark, or nothing.
std::string wide_file_in(llvm::StringRef errors) {
  const llvm::StringRef rest = errors.split("byte order mark detected in '").second;
  return rest.split("', but encoding is not supported").first.str();
}

/// Clang quotes the lines that it rejects, and our own lexer knows what was meant by a pasted
/// typographic character in them.
std::string typography_notes(llvm::StringRef errors) {
  std::string notes;
  while (!errors.empty()) {
    const llvm::StringRef letter =
        errors.take_front(llvm::getNumBytesForUTF8(errors.bytes_begin()[0]));
    errors = errors.drop_front(letter.size());
    try {
      if (letter.size() > 1) language::tokenize(letter, -1);
    } catch (const language::SourceError& rejected) {
      const std::string note = "\nnote: " + rejected.error.message;
      if (note.find("; write '") != std::string::npos && notes.find(note) == std::string::npos)
        notes += note;
    }
  }
  return notes;
}

class Compilation {
public:
  Compilation(std::string clang, const CImportRequest& request, std::vector<std::string> flags,
              std::string folder)
      : clang_(std::move(clang)), source_(request.path), poll_(request.poll),
        flags_(std::move(flags)), folder_(std::move(folder)) {}

  llvm::Expected<std::string> run() {
    if (bytes_of(source_).find('\0') != std::string::npos)
      if (llvm::Error error = present_as_utf8(source_)) return error;
    while (true) {
      llvm::Expected<int> status = run_once();
      if (!status)
        return file_error(source_,
                          "cannot run " + clang_ + ": " + llvm::toString(status.takeError()));
      const std::string errors = decode_text(bytes_of(folder_ + "/errors"));
      // Clang drops an unused static function, and the library would silently start without it.
      if (*status == 0 && errors.find("unused function 'init'") != std::string::npos)
        return file_error(source_, "'init' must not be static, or it cannot be run");
      if (*status == 0) return bytes_of(folder_ + "/bitcode");
      if (errors.empty()) return file_error(source_, clang_ + " failed without a message");
      const std::string wide = wide_file_in(errors);
      if (wide.empty() || llvm::is_contained(recoded_, wide))
        return failure(llvm::StringRef(errors).rtrim().str() + typography_notes(errors));
      if (llvm::Error error = present_as_utf8(wide)) return error;
    }
  }

private:
  llvm::Expected<int> run_once() const {
    // Even -O1 merges stores and peels loops, which changes the steps that threads can see.
    std::vector<llvm::StringRef> arguments{clang_, "-c", "-emit-llvm", "-O0", "-g"};
    arguments.insert(arguments.end(),
                     {"-Xclang", "-disable-llvm-passes", "-fno-discard-value-names",
                      "-fdebug-compilation-dir=.", "-fno-crash-diagnostics",
                      "-fno-color-diagnostics", "-Wno-atomic-alignment", "-Wunused-function",
                      "-Wno-unused-command-line-argument",
                      "-Werror=implicit-function-declaration"});
#ifdef __x86_64__
    arguments.emplace_back("-mcx16");
#endif
    arguments.insert(arguments.end(), flags_.begin(), flags_.end());
    const std::string overlay = folder_ + "/overlay";
    if (!recoded_.empty()) arguments.insert(arguments.end(), {"-ivfsoverlay", overlay});
    const std::string output = folder_ + "/bitcode";
    const std::string source =
        source_.starts_with('-') || source_.starts_with('@') ? "./" + source_ : source_;
    arguments.insert(arguments.end(), {"-o", output, "-x", "c", source});
    const std::string errors = folder_ + "/errors";
    llvm::sys::fs::remove(errors);
    return run_program(arguments, errors, max_clang_time, poll_);
  }

  /// Clang reads no UTF-16, so a virtual file system shows it a copy under the file's own name.
  llvm::Error present_as_utf8(const std::string& path) {
    auto text = read_text_file(path, max_source_bytes);
    if (!text) return text.takeError();
    const std::string copy = folder_ + "/" + std::to_string(recoded_.size());
    if (llvm::Error error = write_file(copy, *text)) return error;
    recoded_.push_back(path);
    llvm::SmallString<256> name(path);
    llvm::sys::fs::make_absolute(name);
    llvm::sys::path::remove_dots(name, true);
    roots_.push_back(llvm::json::Object{
        {"type", "file"}, {"name", name.str().str()}, {"external-contents", copy}});
    std::string overlay;
    llvm::raw_string_ostream(overlay) << llvm::json::Value(llvm::json::Object{
        {"version", 0}, {"use-external-names", false}, {"roots", llvm::json::Array(roots_)}});
    return write_file(folder_ + "/overlay", overlay);
  }

  std::string clang_;
  std::string source_;
  std::function<void()> poll_;
  std::vector<std::string> flags_;
  std::string folder_;
  std::vector<std::string> recoded_;
  llvm::json::Array roots_;
};

} // namespace

llvm::Expected<std::string> compile_to_bitcode(const CImportRequest& request) {
  if (auto text = read_text_file(request.path, max_source_bytes); !text) return text.takeError();
  // Clang's driver passes the bare name on, where it would stand for a file of options.
  if (llvm::sys::path::filename(request.path).front() == '@')
    return file_error(request.path, "Clang cannot compile a file whose name begins with @");
  auto flags = vetted_flags(request);
  if (!flags) return flags.takeError();
  auto clang = find_clang(request.path);
  if (!clang) return clang.takeError();

  llvm::SmallString<256> folder;
  if (const std::error_code problem = llvm::sys::fs::createUniqueDirectory("handoff", folder))
    return file_error(request.path, "cannot make a temporary folder: " + problem.message());
  const auto remove = llvm::make_scope_exit([&] { llvm::sys::fs::remove_directories(folder); });
  return Compilation(std::move(*clang), request, std::move(*flags), folder.str().str()).run();
}

} // namespace handoff::c
