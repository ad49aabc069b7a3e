// A temporary folder in which tests write C files, import them, and compile and run them.
#pragma once

#include "frontend/c/import.h"

namespace handoff {

struct Imported {
  Model model;
  CImport result;
  std::string error; ///< Empty if the import succeeded, and the initialiser was not refused.
  std::map<std::string, std::string> refused; ///< What is reported for each refused function.
};

Imported import_file(const CImportRequest& request);

/// The C and C++ files in a folder of the source tree, sorted.
std::vector<std::string> c_files_in(const std::string& folder);

class Workshop {
public:
  Workshop();
  ~Workshop();
  Workshop(const Workshop&) = delete;
  Workshop& operator=(const Workshop&) = delete;

  const std::string& folder() const { return folder_; }
  /// Gives the file's path.
  std::string write(const std::string& name, const std::string& bytes) const;
  /// What the program prints. Throws unless it compiles, and exits with 0.
  std::string compile_and_run(const std::string& source) const;
  /// The same under AddressSanitizer and UBSan, which leave signed overflow and alignment alone.
  std::string run_sanitized(const std::string& source) const;

private:
  std::string run(const std::vector<std::string>& command) const;

  std::string folder_;
};

} // namespace handoff
