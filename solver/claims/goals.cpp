// The goals of the basic claims: precision, extension, safety and refinement.
#include "models/ir/interface_choice.h"
#include "models/passes/compose.h"
#include "models/passes/movable_globals.h"
#include "solver/claims/claims.h"
#include "solver/claims/globals.h"

namespace handoff {

Goal precision_goal(const Contract& contract, const Bounds& bounds) {
  return {"precision/" + contract.name, contract.name + " is precise", Precision{&contract},
          bounds};
}

Goal extension_goal(const Contract& contract, const Contract& base, const Bounds& bounds) {
  return {"extension", contract.name + " extends " + base.name, Extension{&contract, &base},
          bounds};
}

Goal safety_goal(const Plan& plan, std::string key, const Component& subject,
                 const Contract* contract) {
  Problem problem{.subject = &subject};
  (subject.is_client ? problem.uses : problem.offers) = contract;
  return plan.goal(std::move(key),
                   subject.name + " is safe" + (contract ? " under " + contract->name : ""),
                   problem);
}

Goals refinement_goals(Plan& plan, const Component& library, const Component& specification,
                       const Contract& contract) {
  const Component& subject = plan.keep(with_choice_cells(library, specification));
  const Component& placed = plan.keep(on_globals_of(specification, library, plan.model));
  Goal refinement = plan.goal(
      "refinement", library.name + " refines " + specification.name + " under " + contract.name,
      {.subject = &subject, .offers = &contract, .specification = &placed});
  if (auto movable = with_movable_globals(placed, plan.model.statics)) {
    refinement.movable_specification = &plan.keep(std::move(*movable));
    refinement.overhanging_specification =
        &plan.keep(with_movable_globals(placed, plan.model.statics, /*may_overhang=*/true).value());
  }
  // The run that compares histories meets every fault of the library, so it needs no goal for them.
  Goal safety = safety_goal(plan, "specification-safety",
                            plan.keep(with_parameters_of(specification, library)), &contract);
  std::get<Problem>(safety.question).memory_model = MemoryModel::sc;
  return {safety, refinement};
}

} // namespace handoff
