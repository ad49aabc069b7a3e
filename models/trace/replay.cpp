#include "models/trace/replay.h"

#include "models/interpreter/layout.h"
#include "models/trace/trace_builder.h"

namespace handoff {
namespace {

using interpreter::Configuration;
using interpreter::Effect;

/// Whether the cells are as the type Heap promises. A saved run may have been edited.
bool is_proper_heap(const Heap& heap) {
  for (std::size_t index = 0; index < heap.size(); ++index)
    if (heap[index].share <= Share() || heap[index].share > Share::whole() ||
        (index > 0 && heap[index - 1].address >= heap[index].address))
      return false;
  return true;
}

class Replayer {
public:
  Replayer(const Problem& problem, const Schedule& schedule, interpreter::Naming& naming)
      : schedule_(schedule), builder_(problem, schedule, naming),
        interpreter_(problem, schedule.layout, {.observer = &builder_}) {}

  Replay run() {
    try {
      if (start()) play();
    } catch (const ShareOverflow& overflow) {
      stop(overflow.what());
    }
    result_.trace = builder_.finish();
    return std::move(result_);
  }

private:
  bool start() {
    if (!is_proper_heap(schedule_.initial_state) || !is_proper_heap(schedule_.extra_state))
      return stop("the initial state is not a heap");
    auto first = interpreter_.start(schedule_.initial_state, schedule_.extra_state);
    if (const auto* why = std::get_if<std::string_view>(&first)) return stop(std::string(*why));
    configuration_ = std::get<Configuration>(std::move(first));
    builder_.started(configuration_);
    return true;
  }

  // An edit may have changed the length of the initialiser, which runs alone in any case.
  void play() {
    for (; position_ < schedule_.moves.size(); ++position_) {
      const Move& move = schedule_.moves[position_];
      const auto is_initialising = [&] { return configuration_.threads.contains(0); };
      if (move.thread == 0 && !is_initialising()) continue;
      while (move.thread != 0 && is_initialising())
        if (!count_unscheduled_step() || !perform({.thread = 0})) return;
      if (!perform(move)) return;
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
    if (effect.is_done() || effect.status == Effect::Status::faulted) {
      builder_.moved(configuration_, move.thread, effect);
      return effect.is_done();
    }
    const std::string place = move.kind == Move::Kind::call
                                  ? ", at its call of " + move.method + ","
                              : effect.at != nullptr && effect.at->pos.line > 0
                                  ? "," + interpreter::at_line(effect.at->pos) + ","
                                  : "";
    return stop(interpreter::thread_name(move.thread) + place + " " + std::string(effect.why));
  }

  bool stop(std::string why) {
    result_.stuck_at = position_;
    result_.why_stuck = std::move(why);
    return false;
  }

  const Schedule& schedule_;
  interpreter::TraceBuilder builder_;
  interpreter::Interpreter interpreter_;
  Configuration configuration_;
  std::size_t position_ = 0;
  int unscheduled_steps_ = 0;
  Replay result_;
};

} // namespace

Replay replay(const Problem& problem, const Schedule& schedule) {
  if (auto error = interpreter::layout_error(*problem.model, schedule.layout))
    return {.stuck_at = 0, .why_stuck = std::move(*error)};
  interpreter::Naming naming(problem, schedule.layout);
  // The first run only learns names, so that early steps can use those that later ones reveal.
  Replayer(problem, schedule, naming).run();
  return Replayer(problem, schedule, naming).run();
}

} // namespace handoff
