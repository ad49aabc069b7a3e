// Who could reach a cell, which decides whether an access to it is a step of its own.
#pragma once

#include "solver/search/state/state.h"
#include "solver/search/symbolic/path.h"

namespace handoff::search {

enum class Sharing : std::uint8_t {
  own,           ///< Only the running thread.
  other_threads, ///< Others too, but only through their locals.
  shared,
};

/// Variables below `published` count as shared, whatever points to them.
Sharing sharing_of(const State& state, const Thread& running, const Path& path, Term address,
                   std::uint32_t published);

} // namespace handoff::search
