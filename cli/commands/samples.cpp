// `handoff histories`: sample histories of a library, to show that its contract lets things happen.
#include "driver/samples.h"
#include "cli/command.h"
#include "cli/shared_options.h"
#include "driver/machine.h"
#include "driver/selection.h"
#include "driver/watchdog.h"
#include "report/json/report_json.h"
#include "report/terminal/trace_view.h"
#include "support/output_file.h"

#include <fmt/core.h>

namespace handoff {
namespace {

class SamplesCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"histories", "FILE.own...", "show sample histories of the libraries that are checked"};
  }

  void declare(OptionTable& options) override {
    declare_options(options, selection_);
    declare_options(options, selection_.source);
    options.heading("Limits");
    options.integer("count", count_, {1, 1000}, "the most histories of each library");
    options.duration("timeout", timeout_, "stop looking after so many seconds (default 30)");
    options.heading("Output");
    options.flag("json", json_, "print one JSON object, and nothing else, on standard output");
    declare_options(options, terminal_);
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

    const std::vector<HistorySamples> all = sample_histories(
        *checks, count_, Budget({.memory_bytes = default_memory_limit()}, &watchdog.budget()),
        [](const std::string& library, const Undecided& failure) {
          print_error(fmt::format("handoff: {}: {}\n", printable(library), failure.what()));
        });
    watchdog.dismiss();
    if (llvm::Error error = print(json_ ? json_samples(all) : text_of(all))) return error;
    const bool all_have_some =
        std::ranges::none_of(all, [](const HistorySamples& one) { return one.traces.empty(); });
    return all_have_some ? ExitStatus::verified : ExitStatus::unknown;
  }

private:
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
