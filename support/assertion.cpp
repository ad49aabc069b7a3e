// What a failed `assert` does; see checked/assert.h.
#include <fmt/core.h>

#include <cassert>
#include <stdexcept>

namespace handoff {

[[noreturn]] void fail_assertion(const char* condition, const char* file, int line) {
  throw std::logic_error(fmt::format("the assertion `{}` fails at {}:{}", condition, file, line));
}

} // namespace handoff
