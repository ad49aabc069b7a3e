// The parser's entry point.
#pragma once

#include "frontend/own/syntax/tree.h"

namespace handoff::language {

using TypeNames = std::set<std::string_view>;

/// Declarations come in any order, so the parser tells types from values by the tokens around
/// them. It needs `type_names` only where FileSyntax::assumed_values says so.
FileSyntax parse_file(std::string_view text, int file, const TypeNames& type_names);

} // namespace handoff::language
