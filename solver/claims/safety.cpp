// `L safe under C`, `P safe under C` and `P safe with L`.
#include "solver/claims/claims.h"

namespace handoff {

Goal safety_goal(const Plan& plan, std::string key, const Component& subject,
                 const Contract* contract) {
  Problem problem{.subject = &subject};
  (subject.is_client ? problem.uses : problem.offers) = contract;
  return plan.goal(std::move(key),
                   subject.name + " is safe" + (contract ? " under " + contract->name : ""),
                   problem);
}

} // namespace handoff
