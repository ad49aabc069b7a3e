#include "weak_brute_force.h"

#include "models/interpreter/layout.h"
#include "models/interpreter/run.h"
#include "models/interpreter/witness.h"
#include "models/ir/thread_identity.h"
#include "specification_states.h"
#include "weak_run.h"

#include <llvm/ADT/Hashing.h>

#include <unordered_set>

namespace handoff::differential {
namespace {

using WeakStatus = WeakEffect::Status;

/// The interpreter judges one graph in so many.
constexpr std::size_t sampling_period = 16;

class MoveLister : public interpreter::WholeExplorer {
public:
  using WholeExplorer::choices_at;
  using WholeExplorer::for_each_resume;
  using WholeExplorer::WholeExplorer;
};

llvm::hash_code hash_of(const InterfaceAction& action) {
  llvm::hash_code hash =
      llvm::hash_combine(action.thread, action.is_call, action.method,
                         llvm::hash_combine_range(action.values.begin(), action.values.end()));
  for (const Cell& cell : action.transferred)
    hash = llvm::hash_combine(hash, cell.address, cell.value);
  return hash;
}

/// The same for all the interleavings of one graph.
std::size_t hash_of(const WeakState& state) {
  std::array<std::size_t, max_events> names{};
  std::map<int, int> lengths;
  const auto name_of = [&](int event) { return event == no_event ? 0 : names[event]; };
  std::size_t sum = 0;
  for (int index = 0; index < int(state.graph.size()); ++index) {
    const GraphEvent& event = state.graph[index];
    const WeakState::Label& label = state.labels[index];
    names[index] = event.thread < 0 ? llvm::hash_value(label.address)
                                    : llvm::hash_combine(event.thread, ++lengths[event.thread]);
    std::size_t awaited = 0;
    std::size_t neighbours = 0;
    for (int other = 0; other < index; ++other) {
      if (((event.waits_for | event.follows) & only(other)) != 0) awaited += names[other];
      if (event.location >= 0 && state.graph[other].location == event.location)
        neighbours += names[other] * names[index];
    }
    sum +=
        neighbours + llvm::hash_combine(names[index], event.kind, event.order, event.rank,
                                        event.ends_location, name_of(event.source),
                                        name_of(event.block), awaited, label.address, label.value,
                                        label.action ? hash_of(*label.action) : llvm::hash_code(0));
  }
  for (const auto& [address, location] : state.locations)
    if (location.is_reused) sum += llvm::hash_value(address);
  return sum;
}

class GraphSearch {
public:
  GraphSearch(const Problem& problem, std::size_t effort, BruteForce& result)
      : problem_(problem), layout_(interpreter::default_layout(*problem.model)),
        runner_(problem, layout_, true), domains_(domains_for(problem)),
        lister_(runner_.interpreter().problem(), layout_, domains_, {.bounds_loops = true}),
        effort_(effort), result_(result), stacks_(problem.bounds.calls + 1) {}

  /// Depth first, fewest calls first. Returns whether it saw everything.
  bool run() {
    try {
      starts_ = lister_.starts();
      for (std::size_t start = 0; start < starts_.size(); ++start) {
        stacks_[0].push_back({{starts_[start].configuration}, int(edges_.size()), 0});
        edges_.push_back({.start = start});
      }
      for (std::vector<Node>& stack : stacks_)
        while (!stack.empty() && !result_.refutation) {
          const Node node = std::move(stack.back());
          stack.pop_back();
          expand(node);
        }
    } catch (const OutOfEffort&) {
      return false;
    }
    return !has_pruned_ && !lister_.has_cut();
  }

private:
  struct Edge {
    std::size_t start;
    int previous = -1;
    std::optional<Move> move;
  };

  struct Node {
    WeakState state;
    int edge;
    int calls;
  };

  static interpreter::SmallDomains domains_for(const Problem& problem) {
    interpreter::SmallDomains domains = narrow_domains(problem);
    domains.contents = {3};
    return domains;
  }

  void expand(const Node& node) {
    const interpreter::Configuration& configuration = node.state.configuration;
    for (const auto& [thread, activation] : configuration.threads)
      if (activation.awaited == nullptr && !configuration.excludes(thread))
        expand_step(node, thread);
      else if (!configuration.excludes(thread))
        lister_.for_each_resume(thread, configuration,
                                [&](const Move& move, auto&&, const auto&) { follow(node, move); });
    if (problem_.offers != nullptr && node.calls < problem_.bounds.calls)
      for (int thread = 1; thread <= last_caller(node.state); ++thread)
        lister_.for_each_call(thread, configuration, [&](const Move& move, auto&&, const auto&) {
          expand_call(node, move, 1);
        });
  }

  /// Interchangeable threads make their first calls in turn.
  int last_caller(const WeakState& state) const {
    int last = mentions_tid_ ? problem_.bounds.threads : 0;
    for (const GraphEvent& event : state.graph) last = std::max(last, event.thread);
    return std::min(last + 1, problem_.bounds.threads);
  }

  void expand_step(Node node, int thread) {
    if (const WeakEffect silent = runner_.run_silently(node.state, thread);
        silent.status != WeakStatus::done)
      return arrive(std::move(node), {.thread = thread}, silent);
    const int lags = runner_.count_lags(node.state, thread);
    if (problem_.memory_model == MemoryModel::c11 && thread != 0 &&
        runner_.reads_former_cell(node.state, thread, 0)) {
      for (const Word value : domains_.choices) follow(node, {.thread = thread, .values = {value}});
      return;
    }
    for (int lag = lags; lag-- > 0;) {
      std::vector<std::vector<Word>> choices = lister_.choices_at(thread, node.state.configuration);
      if (thread != 0 && runner_.reads_former_cell(node.state, thread, lag)) {
        choices = {{}};
        for (const Word value : domains_.choices) choices.push_back({value});
      }
      for (const std::vector<Word>& values : choices)
        follow(node, {.thread = thread, .values = values, .lag = lag});
    }
  }

  /// With each choice of a return to wait for, or none, in each other thread from `thread` on.
  void expand_call(const Node& node, Move move, int thread) {
    if (thread > problem_.bounds.threads) return follow(node, move);
    expand_call(node, move, thread + 1);
    move.synchronises_with.emplace_back();
    for (int number = 0; thread != move.thread && number < int(node.state.returns.size()); ++number)
      if (node.state.graph[node.state.returns[number]].thread == thread) {
        move.synchronises_with.back() = number;
        expand_call(node, move, thread + 1);
      }
  }

  void follow(Node node, const Move& move) {
    const WeakEffect effect = runner_.perform(node.state, move);
    arrive(std::move(node), move, effect);
  }

  void arrive(Node node, const Move& move, WeakEffect effect) {
    effort_.spend();
    has_pruned_ |= effect.status == WeakStatus::cut;
    if (result_.refutation || effect.status == WeakStatus::cut ||
        effect.status == WeakStatus::stuck)
      return;
    const Edge edge{edges_[node.edge].start, node.edge, move};
    if (effect.status == WeakStatus::faulted) {
      result_.refutation = {effect.kind, schedule_to(edge)};
      return;
    }
    const WeakState& state = node.state;
    if (++graphs_ % sampling_period == 0 && state.configuration.atomic_depth == 0)
      ask_interpreter(edge, effect.status == WeakStatus::done || only_overtakes_loss(state.graph));
    if (effect.status == WeakStatus::inconsistent ||
        !seen_.insert(llvm::hash_combine(hash_of(state), lister_.key_of(state.configuration)))
             .second)
      return;
    if (move.kind == Move::Kind::step && !state.returns.empty() &&
        state.returns.back() + 1 == int(state.graph.size()))
      check_return(state, edge);
    node.calls += int(move.kind == Move::Kind::call);
    node.edge = int(edges_.size());
    edges_.push_back(edge);
    stacks_[node.calls].push_back(std::move(node));
  }

  /// The interpreter orders neither a fault, nor a reuse without `stale_reads`, after the loss.
  bool only_overtakes_loss(Graph graph) const {
    for (GraphEvent& event : graph) event.follows = 0;
    return problem_.memory_model == MemoryModel::tso && meets_tso(graph);
  }

  void ask_interpreter(const Edge& edge, bool is_consistent) {
    const Schedule schedule = schedule_to(edge);
    const ScheduleRun run = run_schedule(problem_, schedule);
    // The interpreter does not ask whether a racing access is consistent itself.
    const bool agrees = is_consistent
                            ? !run.stuck_at && !run.fault
                            : !run.broken_axiom.empty() || run.fault == ViolationKind::data_race;
    if (!agrees && !result_.misjudged) result_.misjudged = schedule;
  }

  void check_return(const WeakState& state, const Edge& edge) {
    const History history = runner_.history_of(state, starts_[edge.start].initial_state);
    result_.returning.insert(history.actions.back().method);
    if (problem_.specification == nullptr) return;
    llvm::hash_code key = llvm::hash_value(edge.start);
    for (const InterfaceAction& action : history.actions)
      key = llvm::hash_combine(key, hash_of(action));
    for (const std::vector<int>& earlier : history.precedence.value_or(Precedence()))
      key = llvm::hash_combine(key, llvm::hash_combine_range(earlier.begin(), earlier.end()));
    if (!explained_.insert(key).second) return;
    WitnessSearch witness = find_witness(problem_, layout_, history);
    // The specification may only have lacked a value.
    if (witness == WitnessSearch::none &&
        find_witness(problem_, layout_, history, 3) == WitnessSearch::found)
      witness = WitnessSearch::found;
    if (witness == WitnessSearch::none)
      result_.refutation = {ViolationKind::not_linearizable, schedule_to(edge)};
    has_pruned_ |= witness == WitnessSearch::gave_up;
  }

  Schedule schedule_to(const Edge& last) const {
    Schedule schedule{layout_, starts_[last.start].initial_state, starts_[last.start].extra_state};
    for (const Edge* edge = &last; edge->move; edge = &edges_[edge->previous])
      schedule.moves.push_back(*edge->move);
    std::ranges::reverse(schedule.moves);
    return schedule;
  }

  const Problem& problem_;
  bool mentions_tid_ = mentions_tid(problem_);
  std::vector<Word> layout_;
  WeakRunner runner_;
  interpreter::SmallDomains domains_;
  MoveLister lister_;
  Effort effort_;
  BruteForce& result_;
  std::vector<MoveLister::Start> starts_;
  std::vector<Edge> edges_;
  std::vector<std::vector<Node>> stacks_; ///< By the number of calls.
  std::unordered_set<std::size_t> seen_;
  std::unordered_set<std::size_t> explained_; ///< Histories.
  std::size_t graphs_ = 0;
  bool has_pruned_ = false;
};

} // namespace

BruteForce enumerate_graphs(const Problem& problem, std::size_t effort) {
  BruteForce result;
  result.is_exhaustive = GraphSearch(problem, effort, result).run();
  return result;
}

std::optional<std::string> flaw_by_axioms(const Problem& problem, const Refutation& refutation,
                                          const History& history) {
  const Schedule& schedule = refutation.schedule;
  WeakRunner runner(problem, schedule.layout, false);
  WeakState state{
      std::get<0>(runner.interpreter().start(schedule.initial_state, schedule.extra_state))};
  WeakEffect effect;
  for (auto move = schedule.moves.begin();
       move != schedule.moves.end() && effect.status == WeakStatus::done; ++move) {
    while (move->thread != 0 && state.configuration.threads.contains(0) &&
           effect.status == WeakStatus::done)
      effect = runner.perform(state, {.thread = 0});
    if (effect.status == WeakStatus::done &&
        (move->thread != 0 || state.configuration.threads.contains(0)))
      effect = runner.perform(state, *move);
  }
  if (effect.status == WeakStatus::done) effect = runner.judge(state);
  if (effect.status == WeakStatus::cut) return std::nullopt; // The graph is too large to judge.
  if (effect.status == WeakStatus::inconsistent) return "its execution breaks the axioms";
  const bool is_refusal = refutation.kind == ViolationKind::not_linearizable ||
                          refutation.kind == ViolationKind::footprint;
  if (is_refusal ? effect.status != WeakStatus::done
                 : effect.status != WeakStatus::faulted || effect.kind != refutation.kind)
    return "its execution ends otherwise by the axioms";
  if (is_refusal && runner.history_of(state, {}).precedence != history.precedence)
    return "its calls are ordered otherwise by the axioms";
  return std::nullopt;
}

} // namespace handoff::differential
