// What each instruction but a jump does.
#pragma once

#include "frontend/c/assembly/processor.h"

namespace handoff::c::x86 {

void execute(Processor& processor, const Line& line);

} // namespace handoff::c::x86
