// Deals numbered pieces of work out to threads.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>

#include <cstddef>

namespace handoff::search {

/// Calls `work` once for each piece, with at most `jobs` calls at a time, which differ in `job`.
/// Throws what one of them threw.
void in_parallel(std::size_t jobs, std::size_t pieces,
                 llvm::function_ref<void(std::size_t job, std::size_t piece)> work);

} // namespace handoff::search
