// Takes the place of <assert.h> in Handoff's own build, so that a failed assertion throws. It then
// ends one check as `unknown`, and not the process. This also covers those in LLVM's containers.
#pragma GCC system_header
#include_next <assert.h>

#if defined(__cplusplus) && !defined(NDEBUG)

#ifndef HANDOFF_CHECKED_ASSERT
#define HANDOFF_CHECKED_ASSERT
extern "C++" {
namespace handoff {
/// Throws std::logic_error.
[[noreturn]] void fail_assertion(const char* condition, const char* file, int line);
} // namespace handoff
}
#endif

#undef assert
#define assert(...)                                                                                \
  (static_cast<bool>(__VA_ARGS__) ? void(0)                                                        \
                                  : ::handoff::fail_assertion(#__VA_ARGS__, __FILE__, __LINE__))

#endif
