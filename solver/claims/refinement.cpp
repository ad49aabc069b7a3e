// `L refines S under C`: both are safe, and S produces every history of L.
#include "models/compose.h"
#include "models/interface_choice.h"
#include "models/walk.h"
#include "solver/claims/claims.h"

#include <map>

namespace handoff {
namespace {

/// Where its globals lie is a specification's own choice, but the engines leave every address to
/// the adversary. So a global is put where the library has its namesake, and both can return it.
Component on_globals_of(Component specification, const Component& library, const Model& model) {
  std::map<Word, StaticId> moved;
  std::vector<StaticId> free = library.globals;
  for (StaticId& own : specification.globals) {
    const Static& wanted = model.statics[own];
    const auto twin = std::ranges::find_if(free, [&](StaticId id) {
      const Static& found = model.statics[id];
      return found.is_private && wanted.is_private && found.name == wanted.name &&
             found.size == wanted.size && found.shape.offsets == wanted.shape.offsets &&
             found.shape.alignment >= wanted.shape.alignment;
    });
    if (twin == free.end() || std::ranges::count(specification.globals, *twin) > 0) continue;
    own = moved[own] = *twin;
    free.erase(twin);
  }
  const auto move_address = [&](Expr& node) {
    if (node.kind == Expr::Kind::address && moved.contains(node.value))
      node.value = moved[node.value];
  };
  const auto move_within = [&](Routine& routine) {
    for (Instruction& instruction : routine.code)
      for_each_operand(instruction.command, [&](Expr& expr) { for_each_node(expr, move_address); });
  };
  std::ranges::for_each(specification.methods, move_within);
  if (specification.init) move_within(*specification.init);
  return specification;
}

} // namespace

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
