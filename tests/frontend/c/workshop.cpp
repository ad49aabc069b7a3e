// A temporary folder in which tests write C files, import them, and compile and run them.
#include "workshop.h"

#include "frontend/text/text_file.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Program.h>

#include <fstream>

namespace handoff {

Imported import_file(const CImportRequest& request) {
  Imported imported;
  if (auto result = import_c(request, imported.model))
    imported.result = std::move(*result);
  else
    imported.error = llvm::toString(result.takeError());
  imported.error += c::describe_refusals(imported.model, imported.result.refusals);
  for (const auto& [name, refusals] : imported.result.refused_methods)
    imported.refused[name] = c::describe_refusals(imported.model, refusals);
  return imported;
}

std::vector<std::string> c_files_in(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code failure;
  for (llvm::sys::fs::directory_iterator file(HANDOFF_SOURCE_DIR "/" + folder, failure), end;
       file != end && !failure; file.increment(failure))
    if (file->path().ends_with(".c") || c::language_of(file->path()) == c::Language::cpp)
      paths.push_back(file->path());
  if (paths.empty()) throw std::runtime_error("no C files in " + folder);
  std::sort(paths.begin(), paths.end());
  return paths;
}

Workshop::Workshop() {
  llvm::SmallString<128> path;
  if (llvm::sys::fs::createUniqueDirectory("handoff-test", path))
    throw std::runtime_error("cannot make a temporary folder");
  folder_ = path.str().str();
}

Workshop::~Workshop() { llvm::sys::fs::remove_directories(folder_); }

std::string Workshop::write(const std::string& name, const std::string& bytes) const {
  std::string path = folder_ + "/" + name;
  llvm::sys::fs::create_directories(llvm::sys::path::parent_path(path));
  std::ofstream(path, std::ios::binary) << bytes;
  return path;
}

std::string Workshop::run(const std::vector<std::string>& command) const {
  const std::string log = write("log", "");
  const int status = llvm::sys::ExecuteAndWait(
      command[0], std::vector<llvm::StringRef>(command.begin(), command.end()), {},
      {llvm::StringRef(), llvm::StringRef(log), llvm::StringRef(log)}, 120);
  std::string output = llvm::cantFail(read_text_file(log, 1 << 24));
  if (status != 0) throw std::runtime_error(command[0] + " failed: " + output);
  return output;
}

std::string Workshop::run_sanitized(const std::string& source) const {
  const std::string program = folder_ + "/program";
  run({std::string(HANDOFF_LLVM_TOOLS) + "/clang", "-w", "-fwrapv", "-fsanitize=address,undefined",
       "-fno-sanitize=alignment", "-fsanitize-trap=undefined", source, "-o", program});
  return run({program});
}

std::string Workshop::compile_and_run(const std::string& source) const {
  const std::string program = folder_ + "/program";
  const bool is_cpp = c::language_of(source) == c::Language::cpp;
  run({is_cpp ? HANDOFF_CXX_COMPILER : HANDOFF_C_COMPILER, is_cpp ? "-std=gnu++17" : "-std=gnu17",
       "-w", "-fwrapv", "-pthread", "-mcx16", source, "-o", program, "-latomic"});
  return run({program});
}

} // namespace handoff
