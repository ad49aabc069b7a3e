// What code scanning shows about each kind of result.
#pragma once

#include "models/ir/problem.h"

namespace handoff {

struct RuleText {
  const char* summary;
  const char* description;
  const char* help; ///< What to do about it.
};

RuleText rule_text(ViolationKind kind);
RuleText unknown_rule_text();
RuleText warning_rule_text();

} // namespace handoff
