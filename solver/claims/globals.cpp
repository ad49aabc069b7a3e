#include "solver/claims/globals.h"

#include "models/interpreter/history_layout.h"
#include "models/ir/walk.h"
#include "models/passes/movable_globals.h"

#include <map>
#include <set>

namespace handoff {
namespace {

using Globals = std::set<StaticId>;

bool can_lie_at(const Static& own, const Static& other) {
  return own.size == other.size && own.shape.offsets == other.shape.offsets &&
         other.shape.alignment >= own.shape.alignment;
}

/// From globals of the specification to those of the library.
std::map<Word, StaticId> counterparts(const Component& specification, const Component& library,
                                      const std::vector<Static>& statics) {
  Globals unplaced(specification.globals.begin(), specification.globals.end());
  Globals vacant;
  for (const StaticId global : library.globals)
    if (unplaced.erase(global) == 0) vacant.insert(global);

  std::map<Word, StaticId> found;
  for (const StaticId own : unplaced)
    if (const auto namesake =
            std::ranges::find_if(vacant,
                                 [&](StaticId other) {
                                   return statics[own].name == statics[other].name &&
                                          can_lie_at(statics[own], statics[other]);
                                 });
        namesake != vacant.end())
      found[own] = vacant.extract(namesake).value();

  Globals seeking = exposed_globals(specification);
  seeking.merge(globals_in_footprint(specification));
  std::erase_if(seeking,
                [&](StaticId own) { return found.contains(own) || !unplaced.contains(own); });
  Globals offered = exposed_globals(library);
  offered.merge(globals_in_footprint(library));
  std::erase_if(offered, [&](StaticId other) { return !vacant.contains(other); });
  for (const StaticId own : seeking)
    for (const StaticId other : offered) {
      const auto suits_own = [&](StaticId it) { return can_lie_at(statics[own], statics[it]); };
      const auto suits_other = [&](StaticId it) { return can_lie_at(statics[it], statics[other]); };
      if (suits_own(other) && std::ranges::count_if(offered, suits_own) == 1 &&
          std::ranges::count_if(seeking, suits_other) == 1)
        found[own] = other;
    }
  return found;
}

} // namespace

Component on_globals_of(Component specification, const Component& library, const Model& model) {
  const std::map<Word, StaticId> moved = counterparts(specification, library, model.statics);
  for (StaticId& own : specification.globals)
    if (moved.contains(own)) own = moved.at(own);
  const auto move_address = [&](Expr& node) {
    if (node.kind == Expr::Kind::address && moved.contains(node.value))
      node.value = moved.at(node.value);
  };
  for_each_assertion_node(specification.initially.body, move_address);
  for_each_command(specification,
                   [&](Command& command) { for_each_operand_node(command, move_address); });
  return specification;
}

std::optional<std::string> global_in_doubt(const Problem& problem, const History& history) {
  if (!mentions_a_global(history)) return std::nullopt;
  for (const StaticId own : globals_in_footprint(*problem.specification))
    if (std::ranges::count(problem.subject->globals, own) == 0)
      return problem.model->statics[own].name;
  return std::nullopt;
}

} // namespace handoff
