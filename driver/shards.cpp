// A check is verified when every shard of it is, and the shards are provably of the same work.
#include "driver/shards.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"
#include "report/version.h"
#include "solver/claims/coverage.h"
#include "solver/names.h"
#include "solver/reductions.h"
#include "support/failure.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/SHA256.h>

namespace handoff {
namespace {

class Digest {
public:
  void add(std::int64_t number) { hash_.update(std::to_string(number) + ","); }
  void add(const std::string& text) {
    add(std::int64_t(text.size()));
    hash_.update(text);
  }
  /// Imported code depends on headers and macros whose text the model does not keep.
  void add(const Routine& routine) {
    for (const Instruction& instruction : routine.code) {
      add(std::int64_t(instruction.command.index()));
      std::visit(
          [&](const auto& command) {
            if constexpr (requires { command.order; }) add(Word(command.order));
            if constexpr (requires { command.failure_order; })
              add(Word(command.failure_order.value_or(MemoryOrder::plain)));
          },
          instruction.command);
      for (const Label next : successors(instruction)) add(next);
      for_each_operand_node(instruction.command, [&](const Expr& node) {
        for (const Word part : {Word(node.kind), Word(node.op), node.value}) add(part);
      });
    }
  }
  std::string finish() { return llvm::toHex(hash_.final(), /*LowerCase=*/true); }

private:
  llvm::SHA256 hash_;
};

llvm::Error check_same_run(const ShardResults& first, const ShardResults& other) {
  const auto mismatch = [&](const std::string& what) {
    return failure(
        fmt::format("{} and {} are not shards of one run: {}", first.path, other.path, what));
  };
  const std::vector<ReportEntry>& ours = first.report.entries;
  const std::vector<ReportEntry>& theirs = other.report.entries;
  if (first.report.shard.count != other.report.shard.count)
    return mismatch("they divide it into different numbers of shards");
  if (ours.size() != theirs.size()) return mismatch("they hold different checks");
  for (std::size_t index = 0; index < ours.size(); ++index) {
    const CheckResult& result = ours[index].result;
    if (result.name != theirs[index].result.name) return mismatch("they hold different checks");
    if (result.bounds != theirs[index].result.bounds)
      return mismatch("they check " + result.name + " at different bounds");
    if (result.memory_model != theirs[index].result.memory_model)
      return mismatch("they check " + result.name + " under different memory models");
    if (result.properties != theirs[index].result.properties)
      return mismatch("they ask for different properties of " + result.name);
    if (ours[index].fingerprint != theirs[index].fingerprint)
      return mismatch("the model, the engine options or the version of Handoff differ");
  }
  return llvm::Error::success();
}

/// Lower is what the merged result should show: a shortest violation, then doubt, then a pass.
std::pair<int, std::size_t> precedence(const CheckResult& result) {
  if (result.verdict == Verdict::verified) return {2, 0};
  if (result.verdict == Verdict::unknown) return {1, result.reason != UnknownReason::internal};
  const auto& found = result.counterexample;
  return {0, found && found->trace ? found->trace->history.actions.size() : 0};
}

/// The same place among the files of another model, which are added to it if need be.
SourcePos rehome(SourcePos pos, const Model& from, Model& to) {
  if (pos.file < 0) return pos;
  const SourceFile& file = from.files.at(std::size_t(pos.file));
  const auto index = std::ranges::find(to.files, file.path, &SourceFile::path) - to.files.begin();
  if (std::size_t(index) == to.files.size()) to.files.push_back(file);
  return {int(index), pos.line, pos.column};
}

void absorb(CheckResult& total, Model& model, const ReportEntry& entry) {
  const CheckResult& part = entry.result;
  total.loops_cut |= part.loops_cut;
  total.depth_cut |= part.depth_cut;
  total.generality.any_calls &= part.generality.any_calls;
  total.generality.any_threads &= part.generality.any_threads;
  total.seconds += part.seconds;
  add_effort(total.statistics, part.statistics);
  add_distinct(total.assumptions, part.assumptions);
  add_distinct(total.warnings, part.warnings);
  // An absent number is less than any, so a pass is confirmed as far as all of its shards are.
  total.confirmed_calls = std::min(total.confirmed_calls, part.confirmed_calls);
  if ((reports_internal_error(part) || total.verdict == Verdict::verified) &&
      total.detail.find(part.detail) == std::string::npos)
    add_sentence(total.detail, part.detail);
  if (total.coverage && part.coverage) add_coverage(*total.coverage, *part.coverage);
  for (const SourcePos& pos : part.cut_loops)
    add_distinct(total.cut_loops, std::array{rehome(pos, *entry.model, model)});
  if (part.verdict == Verdict::verified || !total.finished_bounds) return;
  if (!part.finished_bounds || part.finished_bounds->calls < total.finished_bounds->calls)
    total.finished_bounds = part.finished_bounds;
}

ReportEntry merge_check(const std::vector<ShardResults>& shards, std::size_t index,
                        const std::vector<std::string>& missing) {
  const auto leader = std::ranges::min_element(shards, {}, [&](const ShardResults& shard) {
    return precedence(shard.report.entries[index].result);
  });
  ReportEntry merged = leader->report.entries[index];
  const auto model = std::make_shared<Model>(*merged.model);
  for (const ShardResults& shard : shards)
    if (&shard != &*leader) absorb(merged.result, *model, shard.report.entries[index]);
  merged.model = model;
  merged.fingerprint.reset();

  if (!missing.empty() && merged.result.verdict != Verdict::violated) {
    merged.result.finished_bounds.reset();
    make_unknown(merged.result, UnknownReason::interrupted,
                 fmt::format("Missing, of {}: {}", counted(leader->report.shard.count, "shard"),
                             llvm::join(missing, ", ")));
  }
  if (leader->report.shard.count > 1) judge_vacuity(merged.result);
  return merged;
}

} // namespace

std::optional<Shard> parse_shard(const std::string& text) {
  const auto [first, second] = llvm::StringRef(text).split('/');
  int number = 0;
  int count = 0;
  if (!llvm::to_integer(first, number, 10) || !llvm::to_integer(second, count, 10) || number < 0 ||
      count < 1 || number > count || count > max_shards)
    return std::nullopt;
  return Shard{(number + count - 1) % count, count};
}

std::string fingerprint(const SelectedCheck& selected, const CheckOptions& options) {
  Digest digest;
  digest.add(tool_version());
  for (const SourceFile& file : selected.model->files) digest.add(file.text);
  for (const Component& component : selected.model->components) {
    if (component.init) digest.add(*component.init);
    for (const Routine& method : component.methods) digest.add(method);
  }
  digest.add(selected.check.name);
  const Bounds& bounds = selected.check.bounds;
  for (const int number : {bounds.threads, bounds.calls, bounds.unroll, bounds.predicate_depth(),
                           int(options.engine), options.engines.shard.count})
    digest.add(number);
  for (const ReductionSwitch& reduction : reduction_switches)
    digest.add(options.engines.reductions.*reduction.member);
  return digest.finish();
}

llvm::Expected<Report> merge_shards(std::vector<ShardResults> shards) {
  // A shard that was killed, or stopped while it read its input, is as good as missing.
  std::erase_if(shards, [](const auto& shard) { return shard.report.entries.empty(); });
  if (shards.empty()) return failure("every shard was stopped before it had any results");
  std::ranges::stable_sort(shards, {}, [](const auto& shard) { return shard.report.shard.index; });
  const ShardResults& first = shards.front();
  std::vector<const std::string*> sources(std::size_t(first.report.shard.count));
  Report merged;
  for (const ShardResults& shard : shards) {
    if (!std::ranges::all_of(shard.report.entries, [](auto& one) { return bool(one.fingerprint); }))
      return failure(shard.path + " was not made with --shard");
    if (llvm::Error error = check_same_run(first, shard)) return error;
    const std::string*& source = sources[std::size_t(shard.report.shard.index)];
    if (source)
      return failure(fmt::format("{} and {} are both shard {}", *source, shard.path,
                                 shard.report.shard.index + 1));
    source = &shard.path;
    merged.seconds = std::max(merged.seconds, shard.report.seconds);
  }

  std::vector<std::string> missing;
  for (std::size_t index = 0; index < sources.size(); ++index)
    if (!sources[index]) missing.push_back(std::to_string(index + 1));
  for (std::size_t index = 0; index < first.report.entries.size(); ++index)
    merged.entries.push_back(merge_check(shards, index, missing));
  return merged;
}

} // namespace handoff
