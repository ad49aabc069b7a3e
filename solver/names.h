// The words that reports use for verdicts and their kin. Scripts depend on these spellings.
#pragma once

#include "models/ir/problem.h"
#include "solver/budget.h"

namespace handoff {

std::string_view name_of(Verdict verdict);
/// Such as "unsafe-access".
std::string_view name_of(ViolationKind kind);
/// Such as "specification-cut".
std::string_view name_of(UnknownReason reason);
std::string_view name_of(MemoryModel model);
std::string_view name_of(Property property);

/// The inverse of name_of(), for any of these types.
template <class Enum>
std::optional<Enum> from_name(std::string_view name);

/// "1 call" or "4 calls".
std::string counted(std::int64_t count, std::string_view noun);
/// "2 threads, 4 calls, unroll 4".
std::string describe(const Bounds& bounds);

} // namespace handoff
