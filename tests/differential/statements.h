// The statements of generated models.
//
// Every method and thread has the locals r, t, v and p, and every library the same globals, so any
// statement is well typed anywhere. A statement has a line to itself, for the shrinker's sake.
#pragma once

#include "grammar.h"

namespace handoff::differential {

Rules statement_rules();

} // namespace handoff::differential
