// `handoff histories`: sample histories of a library, to show that its contract lets things happen.
#include "cli/command.h"
#include "cli/json/report_json.h"
#include "cli/machine.h"
#include "cli/output_file.h"
#include "cli/selection.h"
#include "cli/terminal/trace_view.h"
#include "cli/watchdog.h"
#include "models/replay.h"
#include "solver/claims/plan.h"
#include "solver/search/samples.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// The library of a check under its most general client, with nothing to compare it to.
Problem library_alone(const Plan& plan) {
  const Goals& goals = plan.direct.empty() ? plan.goals : plan.direct;
  Problem problem = problem_of(*std::ranges::find_if(goals, &Goal::is_main)).value();
  problem.specification = nullptr;
  problem.frame_base = nullptr;
  return problem;
}

std::vector<Trace> sample_traces(const Problem& problem, int count, const Budget& budget) {
  std::vector<Trace> traces;
  for (const Schedule& schedule : sample_schedules(problem, count, budget)) {
    Replay replayed = replay(problem, schedule);
    if (replayed.stuck_at)
      throw Undecided(UnknownReason::internal,
                      "INTERNAL ERROR: a sample does not replay: " + replayed.why_stuck);
    traces.push_back(std::move(replayed.trace));
  }
  return traces;
}

class SamplesCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"histories", "FILE.own...", "show sample histories of the libraries that are checked"};
  }

  void declare(OptionTable& options) override {
    selection_.declare(options);
    options.heading("Limits");
    options.integer("count", count_, {1, 1000}, "the most histories of each library");
    options.duration("timeout", timeout_, "stop looking after so many seconds (default 30)");
    options.heading("Output");
    options.flag("json", json_, "print one JSON object, and nothing else, on standard output");
    terminal_.declare(options);
  }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) override {
    Watchdog watchdog(deadline_after(Budget::Clock::now(), *timeout_),
                      [](const Undecided& failure) {
                        print_error(fmt::format("handoff: {}\n", failure.what()));
                      });
    auto checks = selection_.load(operands, [&] { watchdog.budget().poll(); });
    if (!checks) return checks.takeError();
    std::erase_if(*checks, [](const SelectedCheck& one) { return !one.is_of_library(); });
    if (checks->empty()) return failure("none of these checks is about a library");

    const std::vector<HistorySamples> all =
        sample(*checks, Budget({.memory_bytes = default_memory_limit()}, &watchdog.budget()));
    watchdog.dismiss();
    if (llvm::Error error = print(json_ ? json_samples(all) : text_of(all))) return error;
    const bool all_have_some =
        std::ranges::none_of(all, [](const HistorySamples& one) { return one.traces.empty(); });
    return all_have_some ? ExitStatus::verified : ExitStatus::unknown;
  }

private:
  std::vector<HistorySamples> sample(const std::vector<SelectedCheck>& checks,
                                     const Budget& budget) const {
    std::vector<HistorySamples> all;
    for (const SelectedCheck& selected : checks) {
      const Plan plan(*selected.model, selected.check);
      const Problem problem = library_alone(plan);
      HistorySamples samples{selected.model, problem.subject->name, problem.offers->name};
      const auto is_same = [&](const HistorySamples& other) {
        return std::tie(other.model, other.library, other.contract) ==
               std::tie(samples.model, samples.library, samples.contract);
      };
      if (std::ranges::any_of(all, is_same)) continue;
      try {
        samples.traces = sample_traces(problem, count_, budget);
      } catch (const Undecided& failure) {
        print_error(fmt::format("handoff: {}: {}\n", printable(samples.library), failure.what()));
      }
      all.push_back(std::move(samples));
    }
    return all;
  }

  std::string text_of(const std::vector<HistorySamples>& all) const {
    Page page(terminal_.color);
    for (const HistorySamples& samples : all) {
      const std::string title = samples.library + " under " + samples.contract;
      if (samples.traces.empty()) {
        page.paragraph("", title + ": no history was found", Tone::doubtful);
        page.line();
      }
      for (std::size_t number = 1; const Trace& trace : samples.traces) {
        page.paragraph("",
                       fmt::format("{}: history {} of {}", title, number++, samples.traces.size()),
                       Tone::strong);
        show_trace(page, *samples.model, trace,
                   {terminal_.unfold ? TraceView::Steps::all : TraceView::Steps::actions});
        if (trace.fault) page.paragraph("  It ends in a fault: ", trace.fault->sentence, Tone::bad);
        page.line();
      }
    }
    return page.text();
  }

  Selection selection_;
  int count_ = 5;
  std::optional<double> timeout_ = 30;
  bool json_ = false;
  TerminalOptions terminal_;
};

} // namespace

std::unique_ptr<Subcommand> make_samples_command() { return std::make_unique<SamplesCommand>(); }

} // namespace handoff
