#include "models/trace/property_notes.h"

#include "models/interpreter/cells.h"
#include "models/trace/provenance.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace handoff::interpreter {
namespace {

/// The last step before `end` that passes the test, or -1.
template <class Test>
int last_step(int end, const Test& test) {
  while (--end >= 0 && !test(end)) {
  }
  return end;
}

std::string by_whom(const TraceStep& step) { return thread_name(step.thread) + at_line(step.pos); }

class CycleExplanation {
public:
  CycleExplanation(Trace& trace, std::span<const StepUse> uses, const Naming& naming)
      : trace_(trace), steps_(trace.steps), uses_(uses), naming_(naming),
        start_(trace.cycle_start.value()) {
    for (int step = start_; step < int(steps_.size()); ++step)
      steps_of_[steps_[step].thread].push_back(step);
  }

  void explain(ViolationKind kind) {
    std::string sentence = kind == ViolationKind::hang
                               ? "This never ends, though every thread keeps running."
                               : "No call ever returns, though a thread keeps running.";
    if (kind == ViolationKind::not_lock_free) sentence += suspended_threads();
    for (const auto& [thread, steps] : steps_of_)
      sentence += fmt::format(" Thread {} {}.", thread, fate_of(steps));
    std::vector<std::string>& notes = steps_.at(start_).notes;
    notes.insert(notes.begin(), "from this step on, all repeats for ever");
    trace_.fault = {kind, sentence, steps_[start_].pos, std::nullopt, start_};
  }

private:
  std::string suspended_threads() {
    std::map<int, int> open_calls;
    std::map<int, int> last;
    for (int step = 0; step < start_; ++step) {
      const TraceStep& it = steps_[step];
      last[it.thread] = step;
      if (it.kind != TraceStep::Kind::internal)
        open_calls[it.thread] += it.kind == TraceStep::Kind::call ? 1 : -1;
    }
    std::string sentences;
    for (const auto& [thread, open] : open_calls) {
      if (open == 0 || steps_of_.contains(thread)) continue;
      TraceStep& step = steps_[last[thread]];
      step.notes.emplace_back("is suspended after this");
      sentences +=
          fmt::format(" Thread {} is suspended after its step{}.", thread, at_line(step.pos));
    }
    return sentences;
  }

  std::string fate_of(const std::vector<int>& steps) {
    const int first = steps.front();
    const std::string where = at_line(steps_[first].pos);
    const auto is_wait = [&](int step) {
      return uses_[step].kind == StepUse::Kind::waits || uses_[step].kind == StepUse::Kind::sleeps;
    };
    const auto changes_memory = [&](int step) { return !steps_[step].changed.empty(); };
    if (std::ranges::any_of(steps, changes_memory)) return "repeats its steps from the one" + where;
    if (!std::ranges::all_of(steps, is_wait)) return "spins" + where + causes_of(steps);
    const std::string place =
        steps_[first].pos.line > 0 ? fmt::format(" (line {})", steps_[first].pos.line) : "";
    return steps_[first].text + place +
           (uses_[first].kind == StepUse::Kind::sleeps ? last_wake(first) : causes_of({first}));
  }

  /// What the steps read, and who wrote that.
  std::string causes_of(const std::vector<int>& steps) {
    constexpr std::size_t most_shown = 4;
    std::vector<Word> shown;
    std::string text;
    for (const int step : steps)
      for (const Word address : uses_[step].addresses) {
        if (uses_[step].kind == StepUse::Kind::wakes || std::ranges::count(shown, address) > 0)
          continue;
        shown.push_back(address);
        const std::string cause = last_write(address, step);
        steps_[step].notes.push_back(cause);
        if (shown.size() <= most_shown) text += (text.empty() ? ": " : "; ") + cause;
      }
    return shown.size() > most_shown ? text + "; and more" : text;
  }

  std::string last_write(Word address, int reader) {
    const int writer = last_step(
        reader, [&](int step) { return find_cell(steps_[step].changed, address) != nullptr; });
    const Cell* cell =
        find_cell(writer < 0 ? trace_.initial_heap : steps_[writer].changed, address);
    const std::string name = naming_.cell(address);
    if (cell == nullptr || cell->share.is_zero()) return name + " has been given up";
    const std::string value = naming_.plain_value(cell->value);
    if (writer < 0) return fmt::format("{} has been {} from the start", name, value);
    add_note(writer, fmt::format("{} stays {}", name, value), writer < start_);
    return fmt::format("{} is {}, as {} left it", name, value, by_whom(steps_[writer]));
  }

  std::string last_wake(int sleeper) {
    const int waker = last_step(sleeper, [&](int step) {
      return uses_[step].kind == StepUse::Kind::wakes &&
             uses_[step].addresses == uses_[sleeper].addresses;
    });
    if (waker < 0) return ", and no thread has tried to wake it";
    add_note(waker, "this is the last wake there", waker < start_);
    return fmt::format(": the last wake there, by {}, missed it", by_whom(steps_[waker]));
  }

  void add_note(int step, const std::string& note, bool is_true) {
    std::vector<std::string>& notes = steps_[step].notes;
    if (is_true && std::ranges::count(notes, note) == 0) notes.push_back(note);
  }

  Trace& trace_;
  std::vector<TraceStep>& steps_;
  std::span<const StepUse> uses_;
  const Naming& naming_;
  int start_;
  std::map<int, std::vector<int>> steps_of_; ///< In the cycle, by thread.
};

} // namespace

void explain_cycle(Trace& trace, ViolationKind kind, std::span<const StepUse> uses,
                   const Naming& naming) {
  CycleExplanation(trace, uses, naming).explain(kind);
}

void explain_leak(Trace& trace, Word address, std::optional<int> losing_step,
                  const Naming& naming) {
  std::vector<TraceStep>& steps = trace.steps;
  int origin = 0;
  Share held;
  for (int step = 0; step < int(steps.size()); ++step)
    if (const Cell* cell = find_cell(steps[step].changed, address)) {
      if (cell->share > held) origin = step;
      held = cell->share;
    }
  const int loser = std::max(origin, losing_step.value_or(int(steps.size()) - 1));
  std::string name = naming.cell(address);
  for (const MemoryBlock& block : trace.blocks)
    if (!block.cells.empty() && block.cells.front() == address) name = block.name;
  const TraceStep& source = steps.at(origin);
  const std::string arrival =
      source.transferred.empty()
          ? "was allocated by " + by_whom(source)
          : fmt::format("came in with {} in {}", source.text, thread_name(source.thread));
  steps[origin].notes.push_back(name + " will be lost");
  steps[loser].notes.push_back("after this, nothing points to " + name);
  trace.fault = {ViolationKind::leak,
                 fmt::format("{} {}, and is still owned. Nothing has pointed to it since the step "
                             "of {} ({}).",
                             name, arrival, by_whom(steps[loser]), steps[loser].text),
                 steps[loser].pos, address, loser};
}

} // namespace handoff::interpreter
