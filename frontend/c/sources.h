// The C files of a model, and errors that point into them.
#pragma once

#include "models/ir/model.h"
#include "support/failure.h"

#include <llvm/Support/Error.h>

namespace handoff::c {

constexpr std::size_t max_source_bytes = std::size_t{1} << 24;

enum class Language : std::uint8_t { c, cpp };

/// By its extension. Whatever is not named as C++ is C.
Language language_of(std::string_view path);

/// The file's index in Model::files, to which it is added with its text if it is new.
int add_source(Model& model, const std::string& path);

/// Something that the importer cannot give a meaning.
struct Refusal {
  SourcePos pos;
  std::string cause;
};

/// For each: the place, the cause, the line with a caret, and the calls that lead there. A cause is
/// given once for a line, however many calls reach it.
std::string describe_refusals(const Model& model, const std::vector<Refusal>& refusals);

} // namespace handoff::c
