#include "property_brute_force.h"

#include "question.h"
#include "step_graph.h"

#include <algorithm>
#include <utility>

namespace handoff::differential {
namespace {

/// Pairs each configuration with all those that the specification can be in after the same history.
class PropertyProduct {
public:
  PropertyProduct(const Problem& problem, std::size_t effort)
      : problem_(problem), property_(problem.property.value()), effort_(effort),
        subject_(under_sc(problem), property_, effort_) {
    if (problem.specification != nullptr)
      specification_.emplace(specification_safety(problem), property_, effort_);
  }

  PropertyBruteForce run() {
    try {
      Layer layer;
      const Set first = close(specification_ ? specification_->first_nodes() : Nodes());
      for (const Node node : subject_.first_nodes()) layer.emplace_back(node, first);
      for (int calls = 0; !layer.empty(); ++calls) {
        if (has_violation(layer)) {
          result_.calls = calls;
          break;
        }
        layer = problem_.offers != nullptr && calls < problem_.bounds.calls ? after_calls(layer)
                                                                            : Layer();
      }
      result_.is_exhaustive = subject_.is_complete();
      if (specification_ && !specification_->is_complete()) return {};
    } catch (const OutOfEffort&) {
      return {};
    }
    return result_;
  }

private:
  using Node = StepGraph::Node;
  using Nodes = std::vector<Node>;
  using Set = const std::set<Node>*;
  using Layer = std::vector<std::pair<Node, Set>>;

  static Problem under_sc(Problem problem) {
    problem.memory_model = MemoryModel::sc;
    return problem;
  }

  Set close(Nodes work) {
    std::set<Node> members;
    while (!work.empty()) {
      const Node node = work.back();
      work.pop_back();
      if (!members.insert(node).second) continue;
      for (const StepGraph::Step& step : specification_.value().steps_from(node))
        if (!step.action) work.push_back(step.to);
    }
    return &*sets_.insert(std::move(members)).first;
  }

  Set after(Set before, const std::optional<InterfaceAction>& action) {
    if (!action || !specification_) return before;
    for (const auto& [known, set] : successors_[before])
      if (known == *action) return set;
    Nodes next;
    for (const Node node : *before) {
      if (const auto called =
              action->is_call ? specification_->after_call(node, *action) : std::nullopt)
        next.push_back(*called);
      for (const StepGraph::Step& step : specification_->steps_from(node))
        if (step.action == action) next.push_back(step.to);
    }
    return successors_[before].emplace_back(*action, close(std::move(next))).second;
  }

  bool is_violation(Node node, Set allowed) {
    if (property_ == Property::leak_free) return subject_.has_leak(node);
    if (!subject_.is_endless(node)) return false;
    const bool is_excused = std::ranges::any_of(
        *allowed, [&](Node other) { return specification_.value().is_endless(other); });
    result_.has_excused |= is_excused;
    return !is_excused;
  }

  /// Leaves in the layer all that is new and needs no further call.
  bool has_violation(Layer& layer) {
    for (Layer work = std::exchange(layer, {}); !work.empty();) {
      const auto [node, allowed] = work.back();
      work.pop_back();
      if (!seen_.emplace(node, allowed).second) continue;
      effort_.spend();
      if (is_violation(node, allowed)) return true;
      layer.emplace_back(node, allowed);
      for (const StepGraph::Step& step : subject_.steps_from(node))
        work.emplace_back(step.to, after(allowed, step.action));
    }
    return false;
  }

  Layer after_calls(const Layer& layer) {
    Layer next;
    for (const auto& [node, allowed] : layer)
      for (const StepGraph::Step& call : subject_.calls_from(node))
        next.emplace_back(call.to, after(allowed, call.action));
    return next;
  }

  const Problem& problem_;
  Property property_;
  Effort effort_;
  StepGraph subject_;
  std::optional<StepGraph> specification_;
  std::set<std::set<Node>> sets_;
  std::map<Set, std::vector<std::pair<InterfaceAction, Set>>> successors_;
  std::set<std::pair<Node, Set>> seen_;
  PropertyBruteForce result_;
};

} // namespace

PropertyBruteForce brute_force_property(const Problem& problem, std::size_t effort) {
  return PropertyProduct(problem, effort).run();
}

} // namespace handoff::differential
