// `handoff merge`: one result from those of all shards.
#include "cli/command.h"
#include "cli/outputs.h"
#include "driver/shards.h"
#include "report/json/report_json.h"
#include "support/output_file.h"

namespace handoff {
namespace {

class MergeCommand : public Subcommand {
public:
  Usage usage() const override {
    return {"merge", "SHARD.json...", "combine the results of `check --shard I/N --json`"};
  }

  void declare(OptionTable& options) override { outputs_.declare(options); }

  llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) override {
    if (llvm::Error error = outputs_.prepare(operands)) return error;
    std::vector<ShardResults> shards;
    for (const std::string& path : operands) {
      auto report = read_json_report(path);
      if (!report) return report.takeError();
      if (report->entries.empty())
        print_error("handoff: " + printable(path) +
                    " holds no results, so its shard counts as missing\n");
      shards.push_back({path, std::move(*report)});
    }
    auto merged = merge_shards(std::move(shards));
    if (!merged) return merged.takeError();
    for (const ReportEntry& entry : merged->entries)
      if (llvm::Error error = outputs_.show(entry)) return error;
    if (llvm::Error error = outputs_.finish(*merged)) return error;
    return exit_status(*merged);
  }

private:
  Outputs outputs_;
};

} // namespace

std::unique_ptr<Subcommand> make_merge_command() { return std::make_unique<MergeCommand>(); }

} // namespace handoff
