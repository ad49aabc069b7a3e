// All that is known of a library's memory. Lowering its methods adds to this and relies on it, so
// they are lowered again until it no longer changes.
#pragma once

#include "frontend/c/analysis/shapes.h"
#include "frontend/c/analysis/summary.h"

namespace handoff::c {

struct Analysis {
  Analysis(const Program& program, bool is_linked) : areas(program, is_linked) {}

  const Types& types() const { return areas.types(); }

  Areas areas;
  Summary summary{areas};
  Cells cells{areas};
  Stamps stamps{areas, summary};
  Shapes shapes{areas, cells, stamps};
  /// Whether some load sees the padding of a local variable, so that copies must keep it.
  bool reads_padding = false;
};

} // namespace handoff::c
