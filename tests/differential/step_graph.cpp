#include "step_graph.h"

#include "models/interpreter/layout.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace handoff::differential {
namespace {

constexpr Word block_stride = 4096;
constexpr Word most_blocks = 8;

/// The number of the block that a word points into or near, from 1; or 0.
Word block_number(Word word) {
  const Word number = ((word & (max_address - 1)) + block_stride / 2) / block_stride;
  return number <= most_blocks ? number : 0;
}

bool is_asleep(const interpreter::Activation& activation) {
  const auto* sleepers = std::get_if<command::Sleepers>(&activation.instruction().command);
  return sleepers != nullptr && sleepers->operation == command::Sleepers::Operation::wait &&
         !activation.sleeps_on.empty();
}

} // namespace

StepGraph::StepGraph(const Problem& problem, Property sought, Effort& effort)
    : WholeExplorer(problem, interpreter::default_layout(*problem.model),
                    {.choices = {0, 1}, .contents = {0}}),
      sought_(sought), effort_(effort) {}

StepGraph::Node StepGraph::intern(Configuration configuration) {
  effort_.spend();
  const auto [entry, is_new] = nodes_.try_emplace(key_of(configuration), Node(vertices_.size()));
  if (is_new) vertices_.push_back({std::move(configuration)});
  return entry->second;
}

bool StepGraph::goes_on(const interpreter::Effect& effect) {
  has_cut_ |= !effect.is_done() && effect.status != interpreter::Effect::Status::stuck;
  return effect.is_done();
}

/// Runs the thread up to its next step. Gives false after a fault.
bool StepGraph::settle(Configuration& configuration, int thread) {
  while (configuration.threads.contains(thread)) {
    const Instruction& next = configuration.threads.at(thread).instruction();
    if (is_event(next.command) || is<command::BeginAtomic>(next) || is<command::Assume>(next) ||
        is<command::Repeat>(next))
      break;
    if (!goes_on(interpreter_.run_command(configuration, {.thread = thread}))) return false;
  }
  return true;
}

std::vector<StepGraph::Node> StepGraph::first_nodes() {
  std::vector<Node> first;
  for (Start& start : starts()) first.push_back(intern(std::move(start.configuration)));
  return first;
}

std::vector<Word> StepGraph::live_words(const interpreter::Activation& activation) const {
  std::vector<Word> words = activation.slots;
  for (const LocalId local : live_.at(activation.routine)[activation.label])
    words.push_back(activation.locals[local]);
  return words;
}

/// Each one to which a pointer dangles, and one to which none does.
std::vector<Word> StepGraph::free_blocks(const Configuration& configuration) {
  std::set<Word> held;
  std::set<Word> named;
  for (const Cell& cell : configuration.heap) {
    held.insert(block_number(cell.address));
    named.insert(block_number(cell.value));
  }
  for (const interpreter::Elements& elements : configuration.collections)
    for (const auto& [key, value] : elements)
      named.insert({block_number(key), block_number(value)});
  for (const auto& running : configuration.threads)
    for (const Word word : live_words(running.second)) named.insert(block_number(word));
  std::vector<Word> addresses;
  bool has_fresh = false;
  for (Word number = 1; number <= most_blocks; ++number)
    if (!held.contains(number) && (named.contains(number) || !std::exchange(has_fresh, true)))
      addresses.push_back(number * block_stride);
  has_cut_ |= !has_fresh;
  return addresses;
}

std::vector<interpreter::Configuration> StepGraph::after_command(const Configuration& from,
                                                                 int thread) {
  std::vector<std::vector<Word>> choices;
  if (const auto* allocation =
          std::get_if<command::New>(&from.threads.at(thread).instruction().command)) {
    for (const Word address : free_blocks(from))
      choices.emplace_back(allocation->shape.offsets.size() + 1).front() = address;
  } else {
    choices = choices_at(thread, from);
  }
  std::vector<Configuration> outcomes;
  for (std::vector<Word>& values : choices)
    if (Configuration next = from;
        goes_on(interpreter_.run_command(next, {.thread = thread, .values = std::move(values)})))
      outcomes.push_back(std::move(next));
  return outcomes;
}

/// Only a loop in the block can come back to where it has been.
std::vector<interpreter::Configuration> StepGraph::after_block(const Configuration& from,
                                                               int thread) {
  std::vector<Configuration> outcomes;
  std::unordered_set<std::string> seen;
  for (std::vector<Configuration> work = after_command(from, thread); !work.empty();) {
    Configuration now = std::move(work.back());
    work.pop_back();
    if (now.atomic_depth == 0) {
      outcomes.push_back(std::move(now));
      continue;
    }
    if (is<command::Repeat>(now.threads.at(thread).instruction())) {
      effort_.spend();
      if (!seen.insert(key_of(now) + (now.spurious_events > from.spurious_events ? "?" : "!"))
               .second)
        continue;
    }
    std::ranges::move(after_command(now, thread), std::back_inserter(work));
  }
  return outcomes;
}

void StepGraph::add_steps_of(int thread, Node node, std::vector<Step>& steps) {
  const Configuration& from = vertices_[node].configuration;
  const interpreter::Activation& before = from.threads.at(thread);
  const bool is_in_call =
      !interpreter_.problem().subject->is_client || before.linked_calls > before.linked_returns;
  if (is<command::Return>(before.instruction())) {
    Configuration next = from;
    if (interpreter::Effect effect = interpreter_.perform(next, {.thread = thread});
        goes_on(effect))
      steps.push_back(
          {intern(std::move(next)), thread, false, true, is_in_call, std::move(effect.action)});
    return;
  }
  bool waits = is<command::BeginAtomic>(before.instruction()) || is_asleep(before);
  for (Configuration& next : after_block(from, thread)) {
    const bool is_spurious = next.spurious_events > from.spurious_events;
    waits = waits && is_spurious;
    if (!settle(next, thread)) continue;
    const bool returns = next.threads.at(thread).linked_returns > before.linked_returns;
    steps.push_back({intern(std::move(next)), thread, is_spurious, returns, is_in_call});
  }
  if (waits) steps.push_back({.to = node, .thread = thread, .is_in_call = is_in_call});
}

const std::vector<StepGraph::Step>& StepGraph::steps_from(Node node) {
  Vertex& vertex = vertices_[node];
  if (vertex.steps) return *vertex.steps;
  std::vector<Step> steps;
  for (const auto& running : vertex.configuration.threads)
    if (!vertex.configuration.excludes(running.first)) add_steps_of(running.first, node, steps);
  return vertex.steps.emplace(std::move(steps));
}

/// A call that brings memory has a block as each argument, and any other has numbers.
std::vector<StepGraph::Step> StepGraph::calls_from(Node node) {
  const Configuration& from = vertices_[node].configuration;
  domains_.arguments = free_blocks(from);
  domains_.arguments.insert(domains_.arguments.end(), {0, 1});
  std::vector<Step> calls;
  for (int thread = 1; thread <= interpreter_.problem().bounds.threads; ++thread)
    for_each_call(
        thread, from,
        [&](const Move& move, Configuration&& next, const interpreter::Effect& effect) {
          const auto fits = [&](Word word) {
            return (block_number(word) == 0) == move.state.empty();
          };
          if (std::ranges::all_of(move.values, fits) && goes_on(effect) && settle(next, thread))
            calls.push_back(
                {.to = intern(std::move(next)), .thread = thread, .action = effect.action});
        });
  return calls;
}

std::optional<StepGraph::Node> StepGraph::after_call(Node node, const InterfaceAction& call) {
  Configuration next = vertices_[node].configuration;
  const Move move{Move::Kind::call, call.thread, call.method, call.values, call.transferred};
  if (!goes_on(interpreter_.perform(next, move)) || !settle(next, call.thread)) return std::nullopt;
  return intern(std::move(next));
}

bool StepGraph::may_repeat(const Step& step) const {
  return step.thread != 0 && !step.is_spurious && !step.action &&
         !(step.returns && sought_ == Property::lock_free);
}

void StepGraph::find_components(Node node) {
  Vertex& vertex = vertices_[node];
  vertex.discovered = vertex.lowest = ++discoveries_;
  const std::size_t height = open_.size();
  open_.push_back(node);
  for (const Step& step : steps_from(node)) {
    if (!may_repeat(step)) continue;
    const Vertex& next = vertices_[step.to];
    if (next.discovered == 0) find_components(step.to);
    if (next.component == 0) vertex.lowest = std::min(vertex.lowest, next.lowest);
  }
  if (vertex.lowest < vertex.discovered) return;
  for (const Node member : std::span(open_).subspan(height))
    vertices_[member].component = vertex.discovered;
  judge_component(std::span(open_).subspan(height));
  open_.resize(height);
}

/// One cycle can take all the steps inside a component. It is fair if each thread steps or waits.
void StepGraph::judge_component(std::span<const Node> members) {
  const Vertex& first = vertices_[members.front()];
  std::set<int> running;
  bool runs_in_call = false;
  for (const Node member : members)
    for (const Step& step : steps_from(member))
      if (may_repeat(step) && vertices_[step.to].component == first.component) {
        running.insert(step.thread);
        runs_in_call |= step.is_in_call;
      }
  const bool is_fair = !running.empty() && running.size() == first.configuration.threads.size();
  for (const Node member : members)
    vertices_[member].is_endless = sought_ == Property::lock_free ? runs_in_call : is_fair;
}

bool StepGraph::is_endless(Node node) {
  if (vertices_[node].discovered == 0) find_components(node);
  return vertices_[node].is_endless;
}

bool StepGraph::has_leak(Node node) const {
  const Configuration& now = vertices_[node].configuration;
  if (now.threads.contains(0) ||
      !(interpreter_.problem().subject->is_client || now.threads.empty()))
    return false;
  std::set<Word> reached{0};
  for (const interpreter::Elements& elements : now.collections)
    for (const auto& [key, value] : elements)
      reached.insert({block_number(key), block_number(value)});
  for (const auto& running : now.threads)
    for (const Word word : live_words(running.second)) reached.insert(block_number(word));
  const auto is_reached = [&](const Cell& cell) {
    return reached.contains(block_number(cell.address));
  };
  for (std::size_t before = 0; std::exchange(before, reached.size()) < reached.size();)
    for (const Cell& cell : now.heap)
      if (is_reached(cell)) reached.insert(block_number(cell.value));
  return !std::ranges::all_of(now.heap, is_reached);
}

} // namespace handoff::differential
