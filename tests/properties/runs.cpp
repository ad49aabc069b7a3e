#include "runs.h"

#include "frontend/history/writer.h"
#include "models/interpreter/layout.h"
#include "models/ir/walk.h"
#include "models/theory/ram.h"

#include <stdexcept>

namespace handoff::properties {

using interpreter::Configuration;
using interpreter::Effect;

bool preserves_footprint(const Component& component) {
  return !has_command<command::New>(component) && !has_command<command::Delete>(component);
}

bool seems_to_hold(const Problem& problem) {
  const differential::BruteForce result = differential::brute_force(problem, 3000);
  return result.is_exhaustive && !result.refutation;
}

std::optional<std::vector<History>> all_histories(const Problem& problem) {
  constexpr std::size_t max_states = 3000;
  interpreter::WholeExplorer explorer(problem, interpreter::default_layout(*problem.model),
                                      differential::narrow_domains(problem));
  std::map<std::string, History> histories;
  std::set<std::string> seen;
  std::vector<std::pair<Configuration, History>> open;
  const auto discover = [&](Configuration configuration, const History& history) {
    const std::string text = write_history(history);
    histories.try_emplace(text, history);
    if (seen.insert(text + explorer.key_of(configuration)).second)
      open.emplace_back(std::move(configuration), history);
  };
  for (auto& start : explorer.starts())
    discover(std::move(start.configuration), {start.initial_state});

  bool is_safe = true;
  while (!open.empty() && is_safe && seen.size() < max_states) {
    const auto from = std::move(open.back());
    open.pop_back();
    const auto follow = [&](const Move&, Configuration&& next, const Effect& effect) {
      is_safe &= effect.is_done();
      History longer = from.second;
      if (effect.action) longer.actions.push_back(*effect.action);
      if (is_safe) discover(std::move(next), longer);
    };
    explorer.for_each_step(from.first, follow);
    const Actions& actions = from.second.actions;
    if (std::count_if(actions.begin(), actions.end(), [](const auto& it) { return it.is_call; }) <
        problem.bounds.calls)
      for (int thread = 1; thread <= problem.bounds.threads; ++thread)
        explorer.for_each_call(thread, from.first, follow);
  }
  if (!is_safe || !open.empty()) return std::nullopt;
  std::vector<History> result;
  result.reserve(histories.size());
  for (auto& entry : histories) result.push_back(std::move(entry.second));
  return result;
}

Actions shuffled(Actions actions, Random& random) {
  for (std::size_t swaps = 1 + random() % 3; swaps > 0 && actions.size() > 1; --swaps)
    if (const std::size_t at = random() % (actions.size() - 1);
        actions[at].thread != actions[at + 1].thread)
      std::swap(actions[at], actions[at + 1]);
  return actions;
}

LocalPair::Side::Side(const Problem& problem, const Heap& initial_state)
    : explorer(problem, interpreter::default_layout(*problem.model),
               differential::narrow_domains(problem)),
      configuration(std::get<Configuration>(explorer.interpreter().start(initial_state, {}))) {}

LocalPair::LocalPair(const Model& model, const Heap& initial_state)
    : client_({.model = &model,
               .subject = find_named(model.components, "User"),
               .uses = find_named(model.contracts, "Api")},
              {}),
      library_({.model = &model,
                .subject = find_named(model.components, "Lib"),
                .offers = find_named(model.contracts, "Api")},
               initial_state) {}

LocalPair::Side& LocalPair::side_of(int thread) {
  return library_.configuration.threads.contains(thread) ? library_ : client_;
}

bool LocalPair::is_excluded(int thread) const {
  return client_.configuration.excludes(thread) || library_.configuration.excludes(thread);
}

void LocalPair::synchronise(int thread) {
  while (!has_faulted_ && !is_excluded(thread) &&
         side_of(thread).configuration.threads.contains(thread)) {
    Side& side = side_of(thread);
    Side& other = &side == &client_ ? library_ : client_;
    Configuration next = side.configuration;
    const Effect effect = side.explorer.interpreter().perform(next, {.thread = thread});
    if (!effect.action) return;
    has_faulted_ = !effect.is_done();
    if (has_faulted_) return;
    side.configuration = std::move(next);
    const InterfaceAction& action = history_.emplace_back(*effect.action);
    const Move reply{action.is_call ? Move::Kind::call : Move::Kind::resume, thread, action.method,
                     action.values, action.transferred};
    if (const Effect taken = other.explorer.interpreter().perform(other.configuration, reply);
        !taken.is_done())
      throw std::logic_error("the other side refuses an action: it " + std::string(taken.why));
  }
}

bool LocalPair::perform(const Move& move) {
  Side& side = side_of(move.thread);
  const Effect effect = side.explorer.interpreter().perform(side.configuration, move);
  has_faulted_ = effect.status == Effect::Status::faulted;
  internal_moves_.push_back(move);
  if (&side == &client_) client_moves_.push_back(move);
  return effect.is_done() || has_faulted_;
}

bool LocalPair::step_at_random(Random& random) {
  std::vector<std::pair<Move, bool>> options; // With whether it is an action.
  for (int thread = 0; thread <= int(client_problem().subject->threads.size()); ++thread)
    if (Side& side = side_of(thread);
        !is_excluded(thread) && side.configuration.threads.contains(thread))
      side.explorer.for_each_step_of(thread, side.configuration,
                                     [&](const Move& move, Configuration&&, const Effect& effect) {
                                       options.emplace_back(move, effect.action.has_value());
                                     });
  if (options.empty() || has_faulted_) return false;
  auto [move, is_action] = options[random() % options.size()];
  const bool is_allocation = move.values.size() > 1;
  if (is_allocation) move.values.front() = next_block_ += 0x10;
  if (is_action) synchronise(move.thread);
  return is_action || perform(move);
}

std::optional<Heap> LocalPair::composed_heap() const {
  return RamPi::compose(client_.configuration.heap, library_.configuration.heap);
}

} // namespace handoff::properties
