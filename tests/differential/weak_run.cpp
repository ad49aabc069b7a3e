#include "weak_run.h"

#include "models/interpreter/cells.h"
#include "models/ir/walk.h"

namespace handoff::differential {
namespace {

Problem under_sc(Problem problem) {
  problem.memory_model = MemoryModel::sc;
  return problem;
}

/// Room for the events of one more move.
constexpr std::size_t events_of_move = 12;

} // namespace

WeakRunner::WeakRunner(const Problem& problem, std::vector<Word> layout, bool bounds_loops)
    : model_(problem.memory_model),
      losses_are_stores_(model_ == MemoryModel::tso && problem.subject->stale_reads),
      interpreter_(under_sc(problem), std::move(layout), {bounds_loops, this}) {}

WeakEffect WeakRunner::run_silently(WeakState& state, int thread) {
  if (state.graph.size() + events_of_move > max_events) return {WeakEffect::Status::cut};
  state_ = &state;
  const interpreter::Effect effect = interpreter_.run_silently(state.configuration, thread);
  return effect.is_done() ? WeakEffect() : conclude(state, effect);
}

WeakEffect WeakRunner::perform(WeakState& state, const Move& move) {
  using enum WeakEffect::Status;
  interpreter::Configuration& configuration = state.configuration;
  if (state.graph.size() + events_of_move > max_events) return {cut};
  if (configuration.excludes(move.thread)) return {stuck};
  const bool is_step = move.kind == Move::Kind::step && move.thread != 0 &&
                       configuration.threads.contains(move.thread);
  if (const WeakEffect silent = is_step ? run_silently(state, move.thread) : WeakEffect();
      silent.status != done)
    return silent;
  state_ = &state;
  move_ = &move;
  once_owned_ = configuration.once_owned;

  const std::optional<Word> address =
      is_step ? address_of_access(state, move.thread) : std::nullopt;
  Cell* cell = address ? interpreter::find_cell(configuration.heap, *address) : nullptr;
  const Word latest = cell != nullptr ? cell->value : 0;
  address_ = address.value_or(0);
  const bool reads_lost_cell = losses_are_stores_ && address && cell == nullptr &&
                               may_be_stale(state, move.thread) &&
                               std::ranges::binary_search(once_owned_, address_);
  if (reads_lost_cell) note_lost(address_);
  has_event_ = cell != nullptr || reads_lost_cell;
  gives_any_value_ = false;
  Move shown = move;
  if (has_event_) {
    location_at(address_);
    if (move.lag >= count_lags(state, move.thread)) return {stuck};
    const WeakState::Location& location = state.locations.at(address_);
    const int write = location.writes[location.writes.size() - 1 - move.lag];
    Word value = write == no_event ? location.initial : state.labels[write].value;
    if (reads_former_cell(state, move.thread, move.lag)) {
      gives_any_value_ = !move.values.empty();
      if (gives_any_value_)
        value = move.values.front();
      else if (!losses_are_stores_ || state.labels[write].comeback == no_event)
        return {stuck};
      has_event_ = losses_are_stores_;
    }
    if (cell != nullptr) cell->value = value;
    if (reads_lost_cell) shown.values = {value};
  }
  const bool is_load =
      is_step && is<command::Load>(configuration.threads.at(move.thread).instruction());

  const interpreter::Effect effect = interpreter_.perform(configuration, shown);
  if (cell != nullptr && (is_load || move.lag > 0)) cell->value = latest;
  if (effect.is_done() && effect.action && move.thread != 0)
    move.kind == Move::Kind::step ? give(*effect.action)
                                  : receive(*effect.action, move.synchronises_with);
  if (model_ == MemoryModel::tso && effect.kind == ViolationKind::unsafe_access && effect.cell)
    follow_losses(move.thread, effect.cell->address);
  if (has_event_ && races_with_beginning(state)) return {faulted, ViolationKind::data_race};
  return effect.is_done() && configuration.atomic_depth > 0 ? WeakEffect()
                                                            : conclude(state, effect);
}

WeakEffect WeakRunner::conclude(const WeakState& state, const interpreter::Effect& effect) const {
  switch (effect.status) {
  case interpreter::Effect::Status::done: return judge(state);
  case interpreter::Effect::Status::stuck: return judge(state, {WeakEffect::Status::stuck});
  case interpreter::Effect::Status::cut: return judge(state, {WeakEffect::Status::cut});
  case interpreter::Effect::Status::faulted:
    return judge(state, {WeakEffect::Status::faulted, effect.kind});
  }
  __builtin_unreachable();
}

WeakEffect WeakRunner::judge(const WeakState& state, WeakEffect otherwise) const {
  const WeakEffect inconsistent{WeakEffect::Status::inconsistent};
  if (model_ == MemoryModel::tso) return meets_tso(state.graph) ? otherwise : inconsistent;
  const BitRelation happens_before = c11_happens_before(state.graph);
  if (!meets_c11(state.graph, happens_before)) return inconsistent;
  return has_race(state.graph, happens_before)
             ? WeakEffect{WeakEffect::Status::faulted, ViolationKind::data_race}
             : otherwise;
}

/// Such a load could as well have come before the location began, so no axiom excuses it.
bool WeakRunner::races_with_beginning(const WeakState& state) const {
  if (model_ != MemoryModel::c11 || state.graph.empty()) return false;
  const GraphEvent& last = state.graph.back();
  return last.source != no_event && state.graph[last.source].is_transfer &&
         !c11_happens_before(state.graph).has(last.source, int(state.graph.size()) - 1);
}

std::optional<Word> WeakRunner::address_of_access(const WeakState& state, int thread) const {
  const interpreter::Activation& activation = state.configuration.threads.at(thread);
  const Command& command = activation.instruction().command;
  const interpreter::Scope scope = interpreter_.scope_of(activation, thread);
  if (const auto* load = std::get_if<command::Load>(&command);
      load != nullptr && !load->is_constant)
    return evaluate(load->address, scope);
  if (const auto* store = std::get_if<command::Store>(&command))
    return evaluate(store->address, scope);
  return std::nullopt;
}

int WeakRunner::count_lags(const WeakState& state, int thread) const {
  const std::optional<Word> address = address_of_access(state, thread);
  const auto location = address ? state.locations.find(*address) : state.locations.end();
  if (location == state.locations.end()) return 1;
  const std::vector<int>& writes = location->second.writes;
  if (!losses_are_stores_ || may_be_stale(state, thread)) return int(writes.size());
  const auto last_loss = std::find_if(writes.rbegin(), writes.rend() - 1,
                                      [&](int write) { return state.graph[write].is_transfer; });
  return int(last_loss - writes.rbegin()) + 1;
}

bool WeakRunner::may_be_stale(const WeakState& state, int thread) const {
  const auto* load =
      std::get_if<command::Load>(&state.configuration.threads.at(thread).instruction().command);
  return load != nullptr && load->needs == command::Load::Needs::former_share;
}

bool WeakRunner::reads_former_cell(const WeakState& state, int thread, int lag) const {
  const std::optional<Word> address = address_of_access(state, thread);
  const auto found = address ? state.locations.find(*address) : state.locations.end();
  if (!may_be_stale(state, thread) || found == state.locations.end()) return false;
  const WeakState::Location& location = found->second;
  int comeback = location.beginning;
  if (losses_are_stores_) {
    const int write = location.writes[location.writes.size() - 1 - lag];
    if (write == no_event || !state.graph[write].is_transfer) return false;
    comeback = state.labels[write].comeback;
    if (comeback == no_event) return true;
  } else if (!location.is_reused) {
    return false;
  }
  Graph graph = state.graph;
  graph.push_back({.thread = thread});
  const BitRelation order =
      model_ == MemoryModel::c11 ? c11_happens_before(graph) : causal_order(graph, true);
  return !order.has(comeback, int(state.graph.size()));
}

History WeakRunner::history_of(const WeakState& state, Heap footprint) const {
  const BitRelation order = model_ == MemoryModel::c11 ? c11_happens_before(state.graph)
                                                       : causal_order(state.graph, false);
  std::vector<InterfaceAction> actions;
  Precedence precedence;
  std::vector<int> events;
  for (int event = 0; event < int(state.graph.size()); ++event) {
    const std::optional<InterfaceAction>& action = state.labels[event].action;
    if (!action) continue;
    precedence.emplace_back();
    for (int earlier = 0; action->is_call && earlier < int(events.size()); ++earlier)
      if (!actions[earlier].is_call && order.has(events[earlier], event))
        precedence.back().push_back(earlier);
    actions.push_back(*action);
    events.push_back(event);
  }
  return {std::move(footprint), std::move(actions), std::move(precedence)};
}

} // namespace handoff::differential
