// A standard specification under the names and results of a library's own methods.
#pragma once

#include "driver/inference/draft.h"
#include "driver/inference/standard_objects.h"

namespace handoff::inference {

/// A method of the library, and the standard one that it is taken for.
struct Counterpart {
  std::size_t method; ///< Index into Draft::methods.
  const StandardOperation* operation;
  /// What the method returns on a new object. Any other result stands for the opposite outcome.
  std::optional<Word> first_result;
  bool waits_at_first = false;
};

/// The value of StandardObject::limit if no call was seen to reach it.
constexpr Word no_limit = 1'000'000;

struct Likeness {
  const StandardObject* object;
  bool is_weak = false;
  std::vector<Counterpart> counterparts;
  Word limit = no_limit;
  /// The addresses, from `_item`, of the cells that come back as they went in.
  std::set<std::string> untouched;
};

/// Whether the method's last parameter is where it stores the item that the operation gives.
bool has_out_parameter(const Signature& method, const StandardOperation& operation);
/// The type of the object that goes out with the method's item, if one does.
const Pointee* given_object(const MethodDraft& method);

/// Methods without a counterpart are left out.
Draft with_specification(Draft draft, const Likeness& likeness);

} // namespace handoff::inference
