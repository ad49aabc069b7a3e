// The one question that engines and the reference interpreter answer. Claims reduce to it.
#pragma once

#include "models/ir/model.h"

namespace handoff {

/// Can `subject` fault, or produce a history that it must not, within the bounds?
///
/// A library runs under the most general client of `offers`. A client runs its own threads, and
/// the bounds on threads and calls do not apply to it.
struct Problem {
  const Model* model = nullptr;
  const Component* subject = nullptr;
  /// The contract under which the subject is called; null for a client.
  const Contract* offers = nullptr;
  /// The contract of the subject's own Calls, whose callee may do anything that it allows.
  const Contract* uses = nullptr;
  /// Must be able to produce every history, from no larger a footprint. It is known to be safe.
  const Component* specification = nullptr;
  /// Condition 4 of the frame rule: what `offers` transfers beyond this contract comes back
  /// unchanged.
  const Contract* frame_base = nullptr;
  /// The frame rule's I: more state that the subject starts with.
  const ClosedAssertion* extra_state = nullptr;
  Bounds bounds;
  /// Of the subject. The specification always runs under sequential consistency.
  MemoryModel memory_model = MemoryModel::sc;
  /// If set, the question is whether the subject has this property. A specification then only says
  /// where calls may wait for ever.
  std::optional<Property> property;

  bool is_about_progress() const { return property && property != Property::leak_free; }
};

enum class Verdict : std::uint8_t { verified, violated, unknown };

enum class ViolationKind : std::uint8_t {
  unsafe_access,
  missing_ownership,
  assertion,
  not_linearizable,
  footprint,
  imprecise,
  not_extension,
  frame,
  unbalanced,
  data_race,
  hang,
  not_lock_free,
  leak,
};

} // namespace handoff
