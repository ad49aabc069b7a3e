#include "models/interpreter/run.h"

#include "models/interpreter/cycle.h"
#include "models/interpreter/layout.h"

#include <fmt/core.h>

#include <algorithm>

namespace handoff::interpreter {
namespace {

/// Whether the cells are as the type Heap promises. A saved run may have been edited.
bool is_proper_heap(const Heap& heap) {
  for (std::size_t index = 0; index < heap.size(); ++index)
    if (heap[index].share <= Share() || heap[index].share > Share::whole() ||
        (index > 0 && heap[index - 1].address >= heap[index].address))
      return false;
  return true;
}

class ScheduleRunner {
public:
  ScheduleRunner(const Problem& problem, const Schedule& schedule, Observer* observer)
      : schedule_(schedule), observer_(observer),
        interpreter_(problem, schedule.layout, {.observer = observer}) {}

  ScheduleRun run() {
    try {
      if (start() && play()) judge_property();
    } catch (const ShareOverflow& overflow) {
      stop(overflow.what());
    }
    if (configuration_.weak_memory) test_axioms(*configuration_.weak_memory);
    if (observer_ != nullptr) observer_->ended(configuration_);
    return std::move(result_);
  }

private:
  /// A move that applied, and the size of the execution graph after it.
  struct Milestone {
    std::size_t position;
    const Instruction* at;
    std::size_t events;
  };

  bool start() {
    if (!is_proper_heap(schedule_.initial_state) || !is_proper_heap(schedule_.extra_state))
      return stop("the initial state is not a heap");
    auto first = interpreter_.start(schedule_.initial_state, schedule_.extra_state);
    if (const auto* why = std::get_if<std::string_view>(&first)) return stop(std::string(*why));
    configuration_ = std::get<Configuration>(std::move(first));
    if (observer_ != nullptr) observer_->started(configuration_);
    return true;
  }

  // An edit may have changed the length of the initialiser, which runs alone in any case.
  bool play() {
    for (; position_ < schedule_.moves.size(); ++position_) {
      const Move& move = schedule_.moves[position_];
      if (move.thread == 0 && !configuration_.threads.contains(0)) continue;
      if (move.thread != 0 && !finish_initialiser()) return false;
      if (position_ == schedule_.cycle_start && interpreter_.problem().is_about_progress()) {
        cycle_.emplace(interpreter_, configuration_, holdings_);
        if (observer_ != nullptr) observer_->began_cycle();
      }
      if (!perform(move)) return false;
    }
    return true;
  }

  bool finish_initialiser() {
    while (configuration_.threads.contains(0))
      if (!count_unscheduled_step() || !perform({.thread = 0})) return false;
    return true;
  }

  bool has_lost_cell() const {
    return interpreter_.problem().property == Property::leak_free && schedule_.lost_cell &&
           holdings_.is_lost(*schedule_.lost_cell, interpreter_, configuration_);
  }

  void judge_property() {
    const Problem& problem = interpreter_.problem();
    if (cycle_) {
      result_.cycle_flaw = cycle_->flaw(configuration_, holdings_);
      if (!result_.cycle_flaw.empty()) return;
      result_.fault = problem.property == Property::terminates ? ViolationKind::hang
                                                               : ViolationKind::not_lock_free;
    } else if (problem.property == Property::leak_free && finish_initialiser() &&
               (problem.subject->is_client || configuration_.threads.empty()) && has_lost_cell()) {
      result_.fault = ViolationKind::leak;
    }
  }

  bool count_unscheduled_step() {
    constexpr int max_unscheduled_steps = 10'000;
    return ++unscheduled_steps_ <= max_unscheduled_steps ||
           stop("the initialiser has not finished where the run goes on");
  }

  /// Whether the run goes on.
  bool perform(const Move& move) {
    const Effect effect = is_proper_heap(move.state)
                              ? interpreter_.perform(configuration_, move)
                              : Effect::stuck("is given a state that is not a heap");
    if (!effect.is_done() && effect.status != Effect::Status::faulted)
      return stop(mover(move, effect.at) + " " + std::string(effect.why));
    if (observer_ != nullptr) observer_->moved(configuration_, move.thread, effect);
    if (const auto& memory = configuration_.weak_memory)
      milestones_.push_back({position_, effect.at, memory->graph().events.size()});
    if (!effect.is_done()) {
      result_.fault = effect.kind;
      return false;
    }
    if (interpreter_.problem().property) holdings_.note(move, effect, configuration_.heap);
    if (cycle_) cycle_->note(move);
    if (observer_ != nullptr && has_lost_cell()) observer_->found_lost();
    return true;
  }

  // Every prefix of a consistent graph is consistent, so bisection finds the move to blame.
  void test_axioms(const WeakMemory& memory) {
    const auto holds = [&](const Milestone& it) { return !memory.broken_axiom(it.events); };
    if (milestones_.empty() || holds(milestones_.back())) return;
    const Milestone& first =
        *std::partition_point(milestones_.begin(), milestones_.end() - 1, holds);
    const std::string_view axiom = memory.broken_axiom(first.events).value();
    result_ = {first.position,
               fmt::format("{} breaks the memory model's axiom of {}",
                           mover(schedule_.moves[first.position], first.at), axiom),
               axiom};
  }

  static std::string mover(const Move& move, const Instruction* at) {
    const std::string thread =
        move.thread == 0 ? "the initialiser" : fmt::format("thread {}", move.thread);
    if (move.kind == Move::Kind::call) return thread + ", at its call of " + move.method + ",";
    return at != nullptr && at->pos.line > 0 ? fmt::format("{}, at line {},", thread, at->pos.line)
                                             : thread;
  }

  bool stop(std::string why) {
    result_.stuck_at = position_;
    result_.why_stuck = std::move(why);
    return false;
  }

  const Schedule& schedule_;
  Observer* observer_;
  Interpreter interpreter_;
  Configuration configuration_;
  std::size_t position_ = 0;
  int unscheduled_steps_ = 0;
  std::vector<Milestone> milestones_;
  Holdings holdings_;
  std::optional<Cycle> cycle_;

  ScheduleRun result_;
};

} // namespace
} // namespace handoff::interpreter

namespace handoff {

ScheduleRun run_schedule(const Problem& problem, const Schedule& schedule,
                         interpreter::Observer* observer) {
  if (auto error = interpreter::layout_error(*problem.model, schedule.layout))
    return {.stuck_at = 0, .why_stuck = std::move(*error)};
  return interpreter::ScheduleRunner(problem, schedule, observer).run();
}

} // namespace handoff
