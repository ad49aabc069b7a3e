// What the parts of the lowering share.
#pragma once

#include "frontend/c/byte_ranges.h"
#include "frontend/c/lowering/variables.h"

namespace handoff::c {

/// Of all the methods of one library.
struct LibraryContext {
  const Program& program;
  Model& model;
  Analysis& analysis;
  std::vector<WideAccess>& wide_accesses;
  bool stale_reads;
};

/// Of one method.
struct MethodContext {
  explicit MethodContext(const LibraryContext& shared)
      : library(shared), analysis(shared.analysis), variables(code, analysis) {}

  const LibraryContext& library;
  Analysis& analysis;
  Code code;
  Variables variables;
  std::optional<Snapshot> snapshot; ///< Only in `init`.
};

} // namespace handoff::c
