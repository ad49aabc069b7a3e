// `handoff orders`: which memory orders a check needs.
#include "cli/command.h"
#include "cli/runner.h"
#include "cli/shared_options.h"
#include "driver/orders/advice.h"

namespace handoff {
namespace {

class OrdersCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"orders", "FILE.own...",
            "propose stronger memory orders for violated checks, and weaker ones for verified"};
  }

  void declare(OptionTable& options) override {
    declare_options(options, selection_);
    declare_options(options, selection_.source);
    runner_.declare(options);
    options.heading("Engines (none of these changes what is true)");
    options.choice("engine", engine_, {"auto", "formula", "search", "both"},
                   "what decides each variant of the code");
  }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) override {
    if (selection_.memory_model == MemoryModel::sc)
      return failure("memory orders mean nothing under sc; use --memory-model c11 or tso");
    return runner_.run([&](const auto& poll) { return read(operands, poll); });
  }

private:
  llvm::Expected<std::vector<Task>> read(const std::vector<std::string>& operands,
                                         const std::function<void()>& poll) const {
    auto checks = selection_.load(operands, poll);
    if (!checks) return checks.takeError();
    std::vector<Task> tasks;
    for (SelectedCheck& selected : *checks) {
      if (selected.check.subject < 0) continue;
      if (selected.check.memory_model == MemoryModel::sc)
        selected.check.memory_model = MemoryModel::c11;
      const auto decide = [selected, engine = engine_](ReportEntry& entry,
                                                       const TaskContext& context) {
        advise_on_orders(entry, selected, engine, context);
      };
      tasks.push_back({selected.blank_entry(), decide, /*fills_its_time=*/true});
    }
    if (tasks.empty()) return failure("none of these checks runs any code");
    return tasks;
  }

  Selection selection_;
  Runner runner_;
  EngineChoice engine_ = EngineChoice::automatic;
};

} // namespace

std::unique_ptr<Subcommand> make_orders_command() { return std::make_unique<OrdersCommand>(); }

} // namespace handoff
