#include "brute_force.h"

#include "models/interpreter/layout.h"
#include "models/interpreter/witness.h"
#include "models/trace/replay.h"
#include "specification_states.h"

#include <unordered_set>

namespace handoff::differential {
namespace {

using interpreter::Configuration;
using interpreter::Effect;
using interpreter::SmallDomains;

SmallDomains with_regions(const Problem& problem, SmallDomains domains) {
  const std::vector<Word> layout = interpreter::default_layout(*problem.model);
  for (std::size_t index = 0; index < layout.size(); ++index)
    if (!problem.model->statics[index].is_private) domains.arguments.push_back(layout[index]);
  domains.fresh = SmallDomains::Fresh::if_none_is_free;
  return domains;
}

/// The specification may choose whatever the subject can come by, and blocks that nothing meets.
SmallDomains for_specification(SmallDomains domains) {
  std::set<Word> words(domains.arguments.begin(), domains.arguments.end());
  words.insert(domains.choices.begin(), domains.choices.end());
  words.insert(domains.contents.begin(), domains.contents.end());
  domains.choices.assign(words.begin(), words.end());
  domains.contents.push_back(0);
  domains.fresh = SmallDomains::Fresh::always;
  return domains;
}

class ProductSearch {
public:
  ProductSearch(const Problem& problem, const SmallDomains& domains, std::size_t effort,
                BruteForce& result)
      : problem_(problem), layout_(interpreter::default_layout(*problem.model)),
        explorer_(problem, layout_, domains), effort_(effort), result_(result),
        queues_(problem.bounds.calls + 1) {
    if (problem.specification != nullptr)
      specification_.emplace(problem, layout_, for_specification(domains), effort_);
  }

  /// Breadth first, fewest calls first. Returns whether it saw everything.
  bool run() {
    try {
      starts_ = explorer_.starts();
      for (std::size_t start = 0; start < starts_.size(); ++start)
        discover({.start = start}, starts_[start].configuration, 0,
                 specification_ ? specification_->initially(starts_[start].initial_state) : 0);
      for (int calls = 0; calls <= problem_.bounds.calls; ++calls)
        for (auto& queue = queues_[calls]; !queue.empty() && !result_.refutation; queue.pop_front())
          expand(queue.front(), calls);
    } catch (const OutOfEffort&) {
      return false;
    }
    return !has_pruned_ && !explorer_.has_cut();
  }

private:
  struct Edge {
    std::size_t start;
    int previous = -1;
    std::optional<Move> move;
  };

  struct Node {
    Configuration configuration;
    SpecificationStates::Set allowed;
    int edge;
  };

  void expand(const Node& node, int calls) {
    const auto follow = [&](const Move& move, Configuration&& next, const Effect& effect) {
      effort_.spend();
      if (result_.refutation) return;
      const Edge edge{edges_[node.edge].start, node.edge, move};
      if (!effect.is_done()) {
        result_.refutation = {effect.kind, schedule_to(edge)};
        return;
      }
      const bool is_visible = effect.action && !effect.is_of_callee;
      if (is_visible && !effect.action->is_call) result_.returning.insert(effect.action->method);
      discover(edge, std::move(next), calls + int(move.kind == Move::Kind::call),
               is_visible && specification_ ? specification_->after(node.allowed, *effect.action)
                                            : node.allowed);
    };
    explorer_.for_each_step(node.configuration, follow);
    if (problem_.offers != nullptr && calls < problem_.bounds.calls)
      for (int thread = 1; thread <= problem_.bounds.threads; ++thread)
        explorer_.for_each_call(thread, node.configuration, follow);
  }

  void discover(const Edge& edge, Configuration configuration, int calls,
                SpecificationStates::Set allowed) {
    if (specification_ && allowed == SpecificationStates::none) return confirm(edge);
    const std::string key = explorer_.key_of(configuration) + ":" + std::to_string(calls) + ":" +
                            std::to_string(allowed);
    if (!seen_.insert(key).second) return;
    queues_[calls].push_back({std::move(configuration), allowed, int(edges_.size())});
    edges_.push_back(edge);
  }

  /// The specification may only have lacked a value or another order, so it gets the words and the
  /// linearizations of this very history.
  void confirm(const Edge& edge) {
    Schedule schedule = schedule_to(edge);
    const History history = replay(problem_, schedule).trace.history;
    if (find_witness(problem_, layout_, history) == WitnessSearch::none &&
        find_witness(problem_, layout_, history, 3) != WitnessSearch::found) {
      result_.refutation = {edge.move ? ViolationKind::not_linearizable : ViolationKind::footprint,
                            std::move(schedule)};
      return;
    }
    has_pruned_ = true;
    constexpr int cost_of_confirming = 200;
    for (int spent = 0; spent < cost_of_confirming; ++spent) effort_.spend();
  }

  Schedule schedule_to(const Edge& last) const {
    Schedule schedule{layout_, starts_[last.start].initial_state, starts_[last.start].extra_state};
    for (const Edge* edge = &last; edge->move; edge = &edges_[edge->previous])
      schedule.moves.push_back(*edge->move);
    std::reverse(schedule.moves.begin(), schedule.moves.end());
    return schedule;
  }

  const Problem& problem_;
  std::vector<Word> layout_;
  interpreter::WholeExplorer explorer_;
  Effort effort_;
  BruteForce& result_;
  std::optional<SpecificationStates> specification_;
  std::vector<interpreter::WholeExplorer::Start> starts_;
  std::vector<Edge> edges_;
  std::vector<std::deque<Node>> queues_; ///< By the number of calls.
  std::unordered_set<std::string> seen_;
  bool has_pruned_ = false;
};

} // namespace

SmallDomains narrow_domains(const Problem& problem) {
  SmallDomains domains{
      .arguments = {64, 128}, .choices = {0, 1}, .contents = {0}, .addresses = {64, 128}};
  if (problem.uses != nullptr) domains.arguments.push_back(0);
  return with_regions(problem, std::move(domains));
}

SmallDomains wide_domains(const Problem& problem) {
  return with_regions(problem, {.arguments = {0, 1, 2, 3},
                                .choices = {0, 1, 2},
                                .contents = {1, 2},
                                .addresses = {1, 2, 3}});
}

BruteForce brute_force(const Problem& problem, std::size_t effort) {
  BruteForce result;
  result.is_exhaustive = ProductSearch(problem, narrow_domains(problem), effort, result).run();
  if (!result.refutation) ProductSearch(problem, wide_domains(problem), effort, result).run();
  return result;
}

} // namespace handoff::differential
