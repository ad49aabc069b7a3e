// Components made from other components.
#pragma once

#include "models/ir/model.h"

namespace handoff {

/// `atomic L`: each method body is one step, and no read may be stale.
Component make_atomic(Component library);

/// One component with the state of both, in which every Call of `outer` runs the method of
/// `inner` between two Linked marks. The initialiser of `inner` runs first.
Component link(Component outer, const Component& inner);

/// The specification, for only those arguments that the library's parameters can take.
Component with_parameters_of(Component specification, const Component& library);

/// The component with its `assert`s skipped.
Component without_assertions(Component component);

} // namespace handoff
