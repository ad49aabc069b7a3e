// Reads, parses and lowers a model, and turns the first error into a message.
#include "frontend/load.h"

#include "frontend/file_kind.h"
#include "frontend/own/lower/lower_model.h"
#include "frontend/own/syntax/limits.h"
#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"
#include "support/failure.h"

namespace handoff {
namespace {

llvm::Expected<Model> load_decoded(const std::string& path, std::string text,
                                   const LoadOptions& options) {
  Model model;
  try {
    language::Sources sources(model.files);
    sources.load(path, std::move(text));
    ModelConstants declared = language::lower_program(sources, model, options);
    if (options.constants != nullptr) *options.constants = std::move(declared);
  } catch (const language::SourceError& error) {
    return explain_wrong_kind(failure(language::render(error, model.files)), model.files.front(),
                              FileKind::model);
  }
  return model;
}

} // namespace

llvm::Expected<Model> load_model(const std::string& path, const LoadOptions& options) {
  auto text = read_text_file(path, language::max_source_bytes);
  if (!text) return text.takeError();
  return load_decoded(path, std::move(*text), options);
}

llvm::Expected<Model> load_model_text(const std::string& path, const std::string& text,
                                      const LoadOptions& options) {
  return load_decoded(path, decode_text(text), options);
}

} // namespace handoff
