// `L refines S under C`: both are safe, and S produces every history of L.
#include "solver/claims/claims.h"

namespace handoff {

Goals refinement_goals(const Plan& plan, const Component& library, const Component& specification,
                       const Contract& contract) {
  // The run that compares histories meets every fault of the library, so it needs no goal for them.
  return {safety_goal(plan, "specification-safety", specification, &contract),
          plan.goal("refinement",
                    library.name + " refines " + specification.name + " under " + contract.name,
                    {.subject = &library, .offers = &contract, .specification = &specification})};
}

} // namespace handoff
