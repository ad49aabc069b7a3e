// Tells a user who gave the wrong kind of file what it is, and which command reads it.
#pragma once

#include "models/ir/source.h"

#include <llvm/Support/Error.h>

namespace handoff {

enum class FileKind : std::uint8_t { model, history, c_source, json, binary };

/// `error` came from reading the file as one of kind `wanted`. If the file looks like another kind,
/// the result says so instead.
llvm::Error explain_wrong_kind(llvm::Error error, const SourceFile& file, FileKind wanted);

} // namespace handoff
