// Whether a part of a model can tell threads apart. Where none can, threads are interchangeable.
#pragma once

#include "models/model.h"

namespace handoff {

bool mentions_tid(const Routine& routine);
/// In its contracts, or in a predicate that they use.
bool mentions_tid(const Model& model, const Contract& contract);

} // namespace handoff
