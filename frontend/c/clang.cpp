// Runs Clang: with an argument vector, and with its files in a temporary folder.
#include "frontend/c/clang.h"

#include "frontend/c/options/flags.h"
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

namespace handoff {

/// The files of stdlib/c/, by name. The build embeds them.
const std::map<std::string_view, std::string_view>& c_headers();

} // namespace handoff

namespace handoff::c {
namespace {

constexpr std::chrono::seconds max_clang_time{120};
/// C++ whose options name no standard gets the one that GCC 12 would use, or failing that the next.
constexpr llvm::StringLiteral usual_standard = "-std=gnu++17";
constexpr llvm::StringLiteral newer_standard = "-std=gnu++20";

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

/// Such as "adapter.c:3:13", or nothing.
std::string place_of_unused_init(llvm::StringRef errors) {
  const auto [before, after] = errors.split(": warning: unused function 'init'");
  return after.empty() ? "" : before.substr(before.rfind('\n') + 1).str();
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

/// Handoff's <pthread.h> must come before the system's, and its <handoff.h> after a user's own.
llvm::Error write_headers(const std::string& folder) {
  for (const auto& [name, text] : c_headers()) {
    const std::string place = folder + (name == "pthread.h" ? "/first" : "/last");
    if (const std::error_code problem = llvm::sys::fs::create_directory(place))
      return file_error(place, "cannot make a temporary folder: " + problem.message());
    if (llvm::Error error = write_file(place + "/" + std::string(name), text)) return error;
  }
  return llvm::Error::success();
}

/// Clang would look for the header of an `-include` in Handoff's working directory first. Through a
/// file that includes it, only the include path is searched.
llvm::Error search_forced_headers(std::vector<std::string>& flags, const std::string& folder) {
  for (std::size_t index = 0; index < flags.size(); ++index)
    for (const char* option : {"-include", "-imacros"}) {
      llvm::StringRef header = flags[index];
      if (!header.consume_front(option) || llvm::sys::path::is_absolute(header)) continue;
      const std::string place = folder + "/forced";
      if (const std::error_code problem = llvm::sys::fs::create_directory(place))
        return file_error(place, "cannot make a temporary folder: " + problem.message());
      const std::string path = fmt::format("{}/{}.{}", place, option, index);
      if (llvm::Error error = write_file(path, "#include \"" + header.str() + "\"\n")) return error;
      flags[index] = option + path;
    }
  return llvm::Error::success();
}

class Compilation {
public:
  Compilation(std::string clang, std::string source, std::function<void()> poll,
              std::vector<std::string> flags, std::string folder)
      : clang_(std::move(clang)), source_(std::move(source)), poll_(std::move(poll)),
        flags_(std::move(flags)), folder_(std::move(folder)) {}

  llvm::Expected<CompiledUnit> run(bool is_first) {
    if (bytes_of(source_).find('\0') != std::string::npos)
      if (llvm::Error error = present_as_utf8(source_)) return error;
    const auto count_of = [](llvm::StringRef errors) { return errors.count(" error: "); };
    for (std::string fewest_errors;;) {
      llvm::Expected<int> status = run_once();
      if (!status)
        return file_error(source_,
                          "cannot run " + clang_ + ": " + llvm::toString(status.takeError()));
      const std::string errors = decode_text(bytes_of(folder_ + "/errors"));
      // Clang drops an unused static function, and the library would silently start without it.
      if (const std::string place = place_of_unused_init(errors); is_first && !place.empty())
        return failure(place + ": error: 'init' must not be static, or it cannot be run");
      if (*status == 0)
        return CompiledUnit{source_, bytes_of(folder_ + "/bitcode"),
                            bytes_of(folder_ + "/layouts")};
      if (errors.empty()) return file_error(source_, clang_ + " failed without a message");
      // Programs for other verifiers often count on these being declared for them.
      if (errors.find("function '__VERIFIER_") != std::string::npos &&
          !std::exchange(includes_handoff_, true))
        continue;
      const std::string wide = wide_file_in(errors);
      if (wide.empty() || llvm::is_contained(recoded_, wide)) {
        if (fewest_errors.empty() || count_of(errors) < count_of(fewest_errors))
          fewest_errors = errors;
        if (may_choose_standard() && std::exchange(standard_, newer_standard) != newer_standard)
          continue;
        return failure(llvm::StringRef(fewest_errors).rtrim().str() +
                       typography_notes(fewest_errors));
      }
      if (llvm::Error error = present_as_utf8(wide)) return error;
    }
  }

private:
  bool is_cpp() const { return language_of(source_) == Language::cpp; }

  bool may_choose_standard() const {
    return is_cpp() && llvm::none_of(flags_, [](const std::string& flag) {
             return flag.starts_with("-std=") || flag == "-ansi";
           });
  }

  llvm::Expected<int> run_once() const {
    // Even -O1 merges stores and peels loops, which changes the steps that threads can see.
    std::vector<llvm::StringRef> arguments{clang_, "-c", "-emit-llvm", "-O0", "-g"};
    arguments.insert(arguments.end(),
                     {"-Xclang", "-disable-llvm-passes", "-fno-discard-value-names",
                      "-fdebug-compilation-dir=.", "-fno-crash-diagnostics",
                      "-fno-color-diagnostics", "-Wno-atomic-alignment", "-Wunused-function",
                      "-Wno-unused-command-line-argument", "-fsanitize=array-bounds",
                      "-fno-sanitize-recover=array-bounds", "-Werror=implicit-function-declaration",
                      "-Werror=atomic-memory-ordering"});
    arguments.insert(arguments.end(), {"-Xclang", "-fdump-record-layouts-simple"});

    if (is_cpp())
      arguments.insert(arguments.end(), {standard_, "-fstandalone-debug", "-fsized-deallocation",
                                         "-D_GLIBCXX_ASSERTIONS"});
    const std::string first = folder_ + "/first";
    const std::string last = folder_ + "/last";
    const std::string header = last + "/handoff.h";
    arguments.insert(arguments.end(), {"-I", first});
    arguments.insert(arguments.end(), flags_.begin(), flags_.end());
    arguments.insert(arguments.end(), {"-idirafter", last});
    if (includes_handoff_)
      arguments.insert(arguments.end(), {"-DHANDOFF_NO_MACROS", "-include", header});
    const std::string overlay = folder_ + "/overlay";
    if (!recoded_.empty()) arguments.insert(arguments.end(), {"-ivfsoverlay", overlay});
    const std::string output = folder_ + "/bitcode";
    const std::string source =
        source_.starts_with('-') || source_.starts_with('@') ? "./" + source_ : source_;
    arguments.insert(arguments.end(), {"-o", output, "-x", is_cpp() ? "c++" : "c", source});
    const std::string errors = folder_ + "/errors";
    llvm::sys::fs::remove(errors);
    const std::string layouts = folder_ + "/layouts";
    llvm::sys::fs::remove(layouts);
    return run_program(arguments, layouts, errors, max_clang_time, poll_);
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
  bool includes_handoff_ = false;
  llvm::StringRef standard_ = usual_standard;
};

llvm::Expected<CompiledUnit> compile_file(const CImportRequest& request, const std::string& path,
                                          const std::string& folder) {
  if (auto text = read_text_file(path, max_source_bytes); !text) return text.takeError();
  // Clang's driver passes the bare name on, where it would stand for a file of options.
  if (llvm::sys::path::filename(path).front() == '@')
    return file_error(path, "Clang cannot compile a file whose name begins with @");
  auto flags = vetted_flags(request, path);
  if (!flags) return flags.takeError();
  if (llvm::Error error = search_forced_headers(*flags, folder)) return error;
  auto clang = find_clang(path);
  if (!clang) return clang.takeError();
  return Compilation(std::move(*clang), path, request.poll, std::move(*flags), folder)
      .run(path == request.path);
}

/// It has no debug information, so traces show its steps at the lines that call it.
llvm::Expected<CompiledUnit> compile_runtime(const CImportRequest& request,
                                             const std::string& folder) {
  auto clang = find_clang(request.path);
  if (!clang) return clang.takeError();
  auto unit = Compilation(std::move(*clang), folder + "/last/libstdcxx.c", request.poll,
                          {"-g0", "-fno-builtin"}, folder)
                  .run(false);
  if (unit) *unit = {request.path, std::move(unit->bitcode), "", true};
  return unit;
}

} // namespace

llvm::Expected<std::vector<CompiledUnit>> compile_to_bitcode(const CImportRequest& request) {
  llvm::SmallString<256> folder;
  if (const std::error_code problem = llvm::sys::fs::createUniqueDirectory("handoff", folder))
    return file_error(request.path, "cannot make a temporary folder: " + problem.message());
  const auto remove = llvm::make_scope_exit([&] { llvm::sys::fs::remove_directories(folder); });
  if (llvm::Error error = write_headers(folder.str().str())) return error;

  std::vector<CompiledUnit> units{{request.path}};
  for (const std::string& path : request.more_paths) units.push_back({path});
  llvm::Error errors = llvm::Error::success();
  for (CompiledUnit& unit : units) {
    if (auto compiled = compile_file(request, unit.path, folder.str().str()))
      unit = std::move(*compiled);
    else
      errors = llvm::joinErrors(std::move(errors), compiled.takeError());
  }
  if (errors) return errors;
  if (llvm::none_of(
          units, [](const CompiledUnit& unit) { return language_of(unit.path) == Language::cpp; }))
    return units;
  auto runtime = compile_runtime(request, folder.str().str());
  if (!runtime) return runtime.takeError();
  units.push_back(std::move(*runtime));
  return units;
}

} // namespace handoff::c
