// The cells through which an interface set's `initially` tells its `init` which history it picked.
//
// A library can learn what it starts with only by reading it. So where the histories of a set
// differ in their footprints, its library also starts with a region that names its choice. That
// region is no part of any history's footprint, so whatever is compared with the set gets it too.
#pragma once

#include "models/ir/model.h"

namespace handoff {

/// A star of whole cells, the first part of the set's `initially`. It is `emp` where there is only
/// one footprint, and for any other component.
Assertion choice_cells(const Component& component);

/// `subject`, starting also with the choice cells of `specification`, which it never touches.
Component with_choice_cells(Component subject, const Component& specification);

} // namespace handoff
