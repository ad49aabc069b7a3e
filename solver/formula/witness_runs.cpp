#include "solver/formula/witness_runs.h"

#include "solver/formula/witness_step.h"

#include <algorithm>

namespace handoff::formula {
namespace {

/// The runs that are not reached within so many steps are left out.
constexpr int max_witness_steps = 50'000;
/// So are longer runs, since each step of one takes a frame of the stack.
constexpr int max_witness_length = 500;

/// A depth-first search, whose tree becomes the condition.
class RunSearch {
public:
  RunSearch(unrolling::Workspace& workspace, const unrolling::Run& subject, Valuation* execution)
      : context_{workspace, execution}, terms_(workspace.terms), subject_(subject) {}

  Term run() {
    WitnessState state;
    const std::vector<unrolling::CallTerms>& calls = subject_.calls;
    for (std::size_t call = 0; call < calls.size(); ++call) {
      if (call == 0 || calls[call].call.thread != calls[call - 1].call.thread)
        state.threads.push_back({.call = call});
      state.threads.back().end = call + 1;
    }
    Ways ways;
    for_each_path(state, ways, std::mem_fn(&WitnessStep::start),
                  [&](const WitnessState& next) { return explain(next, std::nullopt); });
    return terms_.any_of(ways);
  }

private:
  using Ways = llvm::SmallVector<Term>;

  /// Adds a way for each path of the step from which `rest` finds a run. False if it has no path.
  template <class Step, class Rest>
  bool for_each_path(const WitnessState& state, Ways& ways, const Step& step, const Rest& rest) {
    constexpr int steps_between_polls = 64;
    bool has_path = false;
    Picks picks;
    do {
      if (++steps_ > max_witness_steps || length_ == max_witness_length) break;
      if (context_.execution != nullptr && !ways.empty()) break;
      if (steps_ % steps_between_polls == 0) context_.workspace.preparation.poll();
      WitnessState next = state;
      WitnessStep stepper(context_, subject_, next, picks);
      step(stepper);
      if (!stepper.path().is_alive()) continue;
      has_path = true;
      ++length_;
      if (const Term later = rest(next); !later.is_false())
        if (const Term way = terms_.both(stepper.path().condition(), later); !way.is_false())
          ways.push_back(way);
      --length_;
    } while (picks.advance());
    return has_path;
  }

  bool advance(const WitnessState& state, std::size_t thread, Ways& ways) {
    return for_each_path(
        state, ways, [&](WitnessStep& step) { step.advance(thread); },
        [&](const WitnessState& next) {
          const WitnessThread& moved = next.threads[thread];
          const bool goes_on = moved.routine != nullptr && !moved.is_done();
          return explain(next, goes_on ? std::optional(thread) : std::nullopt);
        });
  }

  /// That the history can be completed from this state, in which the `running` thread goes first.
  Term explain(const WitnessState& state, std::optional<std::size_t> running) {
    Ways ways;
    if (running && (advance(state, *running, ways) || state.threads[*running].is_about_to_return()))
      return terms_.any_of(ways);
    for (std::size_t thread = 0; thread < state.threads.size(); ++thread)
      if (thread != running && !state.threads[thread].is_done()) advance(state, thread, ways);
    if (std::ranges::all_of(state.threads,
                            [](const WitnessThread& it) { return it.call + 1 >= it.end; }))
      for_each_path(state, ways, std::mem_fn(&WitnessStep::finish),
                    [](const WitnessState&) { return Term::truth(true); });
    return terms_.any_of(ways);
  }

  PathContext context_;
  Terms& terms_;
  const unrolling::Run& subject_;
  int steps_ = 0;
  int length_ = 0;
};

} // namespace

Term explained_by_all_runs(unrolling::Workspace& workspace, const unrolling::Run& subject) {
  return RunSearch(workspace, subject, nullptr).run();
}

Term explained_by_one_run(unrolling::Workspace& workspace, const unrolling::Run& subject,
                          Valuation& execution) {
  return RunSearch(workspace, subject, &execution).run();
}

} // namespace handoff::formula
