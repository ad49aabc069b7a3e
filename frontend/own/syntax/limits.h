// The limits of the modelling language, which docs/limits.md lists.
#pragma once

#include "models/theory/word.h"

#include <cstddef>

namespace handoff::language {

/// The size of a model file together with all that it includes.
constexpr std::size_t max_source_bytes = 512 << 10;
constexpr std::size_t max_name_length = 255;
constexpr int max_include_depth = 64;
/// How deep brackets, operators, statements and types may nest, as written.
constexpr int max_nesting = 256;
/// The same through inlined helpers, and through definitions that refer to later ones.
constexpr int max_expanded_nesting = 1024;

constexpr Word max_object_cells = 65'536;
constexpr Word max_local_cells = 256;
constexpr Word max_array_collections = 256;
constexpr Word max_range_cells = 4096;
/// The product of two such numbers, and the sum of two products, fit in a word.
constexpr Word max_share_denominator = 1'000'000'000;

constexpr int max_routine_instructions = 20'000;
constexpr int max_routine_loops = 256; ///< Labels count too.
/// Expressions, statements, instructions and cells in all, with helpers inlined.
constexpr Word max_expansion = 500'000;

constexpr int max_threads = 64;
constexpr int max_calls = 256;
constexpr int max_unroll = 1000;
constexpr int max_predicate_depth = 1000;

} // namespace handoff::language

namespace handoff {

struct Range {
  int least;
  int most;

  constexpr bool contains(int value) const { return least <= value && value <= most; }
};

constexpr Range thread_range{1, language::max_threads};
constexpr Range call_range{0, language::max_calls};
constexpr Range unroll_range{0, language::max_unroll};
constexpr Range depth_range{1, language::max_predicate_depth};

} // namespace handoff
