// The standard specifications that `--like` names, and the shapes of their methods.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace handoff::inference {

struct StandardOperation {
  enum class Gives : std::uint8_t {
    nothing,
    success_at_first, ///< A truth value, which is true on a new object.
    failure_at_first, ///< One that is false there.
    truth,            ///< One that depends on the arguments.
    item,             ///< A value, or that there is none.
    number,
  };

  std::string_view name;
  std::size_t parameters = 0;
  Gives gives = Gives::nothing;
  /// It can be repeated as often as StandardObject::limit says, and then fails or waits.
  bool is_limited = false;
  /// Predicates of its contract. One that fails ensures what it required.
  std::string_view required = {}, ensured = {};
};

struct StandardObject {
  struct Form {
    std::string_view include, library;
  };

  std::string_view name;
  Form strict, weak;
  std::vector<StandardOperation> operations;
  std::size_t least_operations = 2;
  std::string_view limit = {};     ///< The constant for that.
  std::string_view start = {};     ///< The constant for the first value of `read`.
  std::string_view initially = {}; ///< Of a lock, whose specification is not atomic.
  std::string_view bounded = {};   ///< The object to try first, of which this is the endless form.
  bool is_pool = false;
};

const std::vector<StandardObject>& standard_objects();

} // namespace handoff::inference
