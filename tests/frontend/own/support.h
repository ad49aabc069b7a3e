// Loading models in tests, and the comments with which input files say what to expect.
#pragma once

#include "frontend/load.h"
#include "frontend/text/text_file.h"
#include "well_formed.h"

#include <catch2/catch.hpp>
#include <llvm/Support/FileSystem.h>

namespace handoff {

inline Model loaded(const std::string& text, const std::string& path = "test.own") {
  auto model = load_model_text(path, text);
  if (!model) FAIL(llvm::toString(model.takeError()));
  REQUIRE(model_defect(*model).empty());
  return std::move(*model);
}

/// The message of the error, or nothing if the model loads.
inline std::string error_of(llvm::Expected<Model> model) {
  return model ? "" : llvm::toString(model.takeError());
}

inline std::string error_in(const std::string& text) {
  return error_of(load_model_text("test.own", text));
}

/// The models in a folder of the source tree.
inline std::vector<SourceFile> models_in(const std::string& folder) {
  std::vector<SourceFile> files;
  std::error_code error;
  for (llvm::sys::fs::directory_iterator entry(HANDOFF_SOURCE_DIR "/" + folder, error), end;
       entry != end && !error; entry.increment(error))
    if (entry->path().ends_with(".own"))
      files.push_back({entry->path(), llvm::cantFail(read_text_file(entry->path(), 1 << 20))});
  REQUIRE(!files.empty());
  return files;
}

/// What follows `marker`, by line.
inline std::map<int, std::string> marked_lines(llvm::StringRef text, llvm::StringRef marker) {
  std::map<int, std::string> marked;
  for (int number = 1; !text.empty(); ++number) {
    const llvm::StringRef line = text.split('\n').first;
    if (line.contains(marker)) marked[number] = line.split(marker).second.str();
    text = text.split('\n').second;
  }
  return marked;
}

} // namespace handoff
