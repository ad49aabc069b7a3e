// The JSON of results. A change that old readers cannot ignore needs a new version.
#include "report/json/report_json.h"

#include "models/theory/order_names.h"
#include "report/json/executions.h"
#include "report/version.h"

namespace handoff {

constexpr int report_version = 1;

template <class Io>
void fields(Io& io, Field<Io, Statistics> statistics) {
  io("states", statistics.states);
  io("solver_queries", statistics.solver_queries);
  io("solver_seconds", statistics.solver_seconds);
  io("decided_by", statistics.decided_by);
}

template <class Io>
void fields(Io& io, Field<Io, Membership> explanation) {
  io("kind", explanation.kind);
  io("longest_prefix", explanation.longest_prefix);
  io("linearization", explanation.linearization);
  io("allowed", explanation.allowed);
}

template <class Io>
void fields(Io& io, Field<Io, ContractWitness> witness) {
  io("method", witness.method);
  io.word("clause", witness.in_postcondition, {"requires", "ensures"});
  io("place", witness.pos);
  io("thread", witness.thread);
  io("arguments", witness.arguments);
  io("result", witness.result);
  io("precondition_state", witness.precondition_state);
  io("state", witness.state);
  io("substates", witness.substates);
}

template <class Io>
void fields(Io& io, Field<Io, Counterexample> found) {
  io("component", found.component);
  io("sentence", found.sentence);
  io("explanation", found.explanation);
  io("contract_witness", found.contract_witness);
  io("trace", found.trace);
  if constexpr (!Io::is_writer) {
    if (!found.explanation || !found.trace) return;
    const std::size_t actions = found.trace->history.actions.size();
    io.require(found.explanation->longest_prefix <= actions &&
                   std::ranges::all_of(found.explanation->linearization,
                                       [&](std::size_t index) { return index < actions; }),
               "explains an action that its history does not have");
  }
}

template <class Io>
void fields(Io& io, Field<Io, Obligation> obligation) {
  io("title", obligation.title);
  io("verdict", obligation.verdict);
  io("bounds", obligation.bounds);
  io("seconds", obligation.seconds);
}

template <class Io>
void fields(Io& io, Field<Io, Coverage> coverage) {
  io("of_client", coverage.of_client);
  io("routines", coverage.routines);
  io("called", coverage.called);
  io("returning", coverage.returning);
}

template <class Io>
void fields(Io& io, Field<Io, Shard> shard) {
  int number = shard.index + 1;
  io("number", number);
  io("count", shard.count);
  if constexpr (!Io::is_writer) {
    io.require(1 <= number && number <= shard.count && shard.count <= max_shards,
               "is out of range");
    shard.index = number - 1;
  }
}

void fields(JsonWriter& io, const HistoryFinding& finding) {
  std::vector<std::string> paths;
  for (const HistoryFinding::Input& input : finding.inputs) paths.push_back(input.path);
  io("inputs", paths);
  if (!finding.faulty_actions.empty()) {
    std::vector<int> lines;
    for (const std::size_t action : finding.faulty_actions)
      lines.push_back(finding.inputs.at(finding.faulty_input).lines.at(action));
    io("faulty_input", finding.faulty_input);
    io("faulty_actions", finding.faulty_actions);
    io("faulty_lines", lines);
  }
  io("linearization", finding.linearization);
  io("valuation", finding.valuation);
}

void fields(JsonWriter& io, const OrderChange& change) {
  io("place", change.pos);
  io.word("operation", change.operation, operation_names);
  io("from", change.from.success);
  io("to", change.to.success);
  io("failure_from", change.from.failure);
  io("failure_to", change.to.failure);
}

void fields(JsonWriter& io, const OrderAdvice& advice) {
  io.word("finding", advice.finding, {"strengthen", "weaken", "none", "undecided"});
  io("sentence", advice.sentence);
  io("changes", advice.changes);
  io("alternatives", advice.alternatives);
  io("runs", advice.runs);
}

template <class Io>
void fields(Io& io, Field<Io, InferredModel> model) {
  io("text", model.text);
  io("contract", model.contract);
  io("notes", model.notes);
  io("advice", model.advice);
}

template <class Io>
void verdict_fields(Io& io, Field<Io, CheckResult> result) {
  io("name", result.name);
  io("verdict", result.verdict);
  if (result.verdict == Verdict::violated) io("kind", result.kind);
  if (result.verdict == Verdict::unknown) io("reason", result.reason);
  io("claim", result.claim);
  io("detail", result.detail);
  io("place", result.pos);
}

template <class Io>
void scope_fields(Io& io, Field<Io, CheckResult> result) {
  // Older reports have no memory model.
  std::optional<MemoryModel> memory_model = result.memory_model;
  io("memory_model", memory_model);
  if constexpr (!Io::is_writer) result.memory_model = *memory_model;
  // Nor have they properties.
  std::optional<std::vector<Property>> properties;
  if constexpr (Io::is_writer) properties = result.properties;
  io("properties", properties);
  if constexpr (!Io::is_writer) result.properties = properties.value_or(result.properties);
  io("verdict_under_sc", result.verdict_under_sc);
  io("bounds", result.bounds);
  io("finished_bounds", result.finished_bounds);
  io("confirmed_calls", result.confirmed_calls);
  field_unless_default(io, "any_number_of_calls", result.generality.any_calls);
  field_unless_default(io, "any_number_of_threads", result.generality.any_threads);
  io("loops_cut", result.loops_cut);
  io("cut_loops", result.cut_loops);
  if constexpr (Io::is_writer)
    io("predicate_depth", result.bounds.predicate_depth());
  else
    io("predicate_depth", result.bounds.depth);
  io("depth_cut", result.depth_cut);
  io("assumptions", result.assumptions);
  io("warnings", result.warnings);
  io("coverage", result.coverage);
}

template <class Io>
void fields(Io& io, Field<Io, ReportEntry> entry) {
  io.places_in(entry.model);
  verdict_fields(io, entry.result);
  io("bounded", entry.is_bounded);
  scope_fields(io, entry.result);
  io("fingerprint", entry.fingerprint);
  io("obligations", entry.result.obligations);
  io("statistics", entry.result.statistics);
  io("seconds", entry.result.seconds);
  io("counterexample", entry.result.counterexample);
  io("inferred", entry.inferred);
  if constexpr (Io::is_writer) {
    io("history", entry.history);
    io("orders", entry.orders);
  }
}

template <class Io>
void fields(Io& io, Field<Io, Report> report) {
  int version = report_version;
  std::string tool = tool_version();
  std::optional<Shard> shard;
  if (report.shard.count > 1) shard = report.shard;
  io("version", version);
  if constexpr (!Io::is_writer)
    io.require(version == report_version, "has version " + std::to_string(version) +
                                              " of the format, and this program reads version 1");
  io("tool", tool);
  io("shard", shard);
  io("seconds", report.seconds);
  io("checks", report.entries);
  if constexpr (!Io::is_writer) report.shard = shard.value_or(Shard{});
}

void fields(JsonWriter& io, const HistorySamples& samples) {
  io.places_in(samples.model);
  io("library", samples.library);
  io("contract", samples.contract);
  io("traces", samples.traces);
}

struct SamplesDocument {
  const std::vector<HistorySamples>& samples;
};

void fields(JsonWriter& io, const SamplesDocument& document) {
  io("version", report_version);
  io("tool", tool_version());
  io("samples", document.samples);
}

std::string json_report(const Report& report) { return JsonWriter::document(report); }

llvm::Expected<Report> read_json_report(const std::string& path) {
  return JsonReader::from_file<Report>(path, "the output of `handoff check --json`",
                                       /*may_be_unfinished=*/true);
}

std::string json_samples(const std::vector<HistorySamples>& samples) {
  return JsonWriter::document(SamplesDocument{samples});
}

} // namespace handoff
