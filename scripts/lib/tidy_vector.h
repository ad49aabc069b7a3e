// Included first by scripts/lint, and by no build: a std::vector that is not constexpr.
//
// Clang 14 instantiates constexpr members at once, so in C++20 it rejects LLVM 14's JSON.h, which
// uses a vector of a type that is still incomplete.
#include <memory>
#include <string>

#include <bits/stl_algobase.h>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
// The overload for vector<bool> has been declared constexpr already.
#define __fill_a1 __fill_bits
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
