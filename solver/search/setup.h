// A Problem, prepared for the search.
#pragma once

#include "solver/engine.h"
#include "solver/search/program.h"

#include <optional>

namespace handoff::search {

/// Shared by all threads and passes.
struct Setup {
  Setup(const Problem& question, const Reductions& allowed);

  Problem problem;
  Reductions reductions;
  mutable Terms terms;
  Program subject;
  std::optional<Program> specification;
  std::vector<MethodCases> offers;
  std::vector<MethodCases> uses;
  std::vector<MethodCases> frame_base;
  Cases extra_state;
  /// Nothing mentions `tid`, and the reduction is on.
  bool is_symmetric = false;
  /// The specification may have to refuse a call that the library accepts, because the library
  /// deletes or the specification allocates. Otherwise only a return can make a history
  /// inexplicable.
  bool calls_need_explaining = false;
  bool transfers_memory = false;
};

} // namespace handoff::search
