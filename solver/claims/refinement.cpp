// `L refines S under C`: both are safe, and S produces every history of L.
#include "models/ir/interface_choice.h"
#include "models/passes/compose.h"
#include "solver/claims/claims.h"
#include "solver/claims/globals.h"

namespace handoff {

Goals refinement_goals(Plan& plan, const Component& library, const Component& specification,
                       const Contract& contract) {
  const Component& subject = plan.keep(with_choice_cells(library, specification));
  const Component& placed = plan.keep(on_globals_of(specification, library, plan.model));
  // The run that compares histories meets every fault of the library, so it needs no goal for them.
  return {safety_goal(plan, "specification-safety",
                      plan.keep(with_parameters_of(specification, library)), &contract),
          plan.goal("refinement",
                    library.name + " refines " + specification.name + " under " + contract.name,
                    {.subject = &subject, .offers = &contract, .specification = &placed})};
}

} // namespace handoff
