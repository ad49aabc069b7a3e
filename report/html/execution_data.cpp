// Traces and histories as the page's Executions. Words become text here, since JavaScript's
// numbers cannot hold them.
#include "report/html/execution_data.h"

#include "report/html/history_trace.h"
#include "report/wording.h"

#include <fmt/core.h>

namespace handoff {
namespace {

namespace json = llvm::json;

/// A browser draws this many with ease; of a longer history, those up to the fault are shown.
constexpr std::size_t most_drawn_actions = 2000;

class ExecutionWriter {
public:
  /// A recorded history shows its numbers as they were written, and a trace names addresses.
  ExecutionWriter(const Trace& trace, bool is_recorded) : trace_(trace), is_recorded_(is_recorded) {
    for (const MemoryBlock& block : trace.blocks)
      for (std::size_t index = 0; index < block.cells.size(); ++index)
        cell_names_[block.cells[index]] = block.cell_names[index];
  }

  json::Object execution(Excerpts& excerpts) const {
    json::Array blocks;
    for (const MemoryBlock& block : trace_.blocks) blocks.push_back(block_data(block));
    json::Array steps;
    for (const TraceStep& step : trace_.steps) steps.push_back(step_data(step, excerpts));
    json::Array edges;
    for (const TraceEdge& edge : trace_.edges)
      edges.push_back(
          json::Object{{"kind", std::string(edge_kind_names.at(std::size_t(edge.kind)))},
                       {"from", edge.from + 1},
                       {"to", edge.to + 1}});
    return json::Object{{"isClient", trace_.subject_is_client},
                        {"isRecorded", is_recorded_},
                        {"blocks", std::move(blocks)},
                        {"initial", cells(trace_.initial_heap)},
                        {"steps", std::move(steps)},
                        {"edges", std::move(edges)}};
  }

  /// `order` holds indices of a history whose action `first_action` is the trace's first.
  json::Array positions(const std::vector<std::size_t>& order, std::size_t first_action) const {
    std::map<std::size_t, std::int64_t> position_of;
    for (std::size_t index = 0; index < trace_.steps.size(); ++index)
      if (const int action = trace_.steps[index].action; action >= 0)
        position_of[first_action + action] = std::int64_t(index) + 1;
    json::Array found;
    for (const std::size_t action : order)
      if (position_of.contains(action)) found.push_back(position_of[action]);
    return found;
  }

  json::Array actions(const std::vector<InterfaceAction>& list) const {
    json::Array data;
    for (const InterfaceAction& action : list)
      data.push_back(
          json::Object{{"text", text(action)}, {"transferred", cells(action.transferred)}});
    return data;
  }

private:
  std::string value(Word word) const {
    return is_recorded_ ? std::to_string(word) : valid_utf8(describe_value(trace_, word));
  }

  std::string text(const InterfaceAction& action) const {
    std::string values;
    for (const Word word : action.values) values += (values.empty() ? "" : ", ") + value(word);
    const std::string method = valid_utf8(action.method);
    if (action.is_call) return method + "(" + values + ")";
    return method + " returns" + (values.empty() ? "" : " " + values);
  }

  json::Array cells(const Heap& heap) const {
    json::Array data;
    for (const Cell& cell : heap) {
      const std::string address = std::to_string(cell.address);
      const auto name = cell_names_.find(cell.address);
      data.push_back(
          json::Object{{"address", address},
                       {"name", name == cell_names_.end() ? address : valid_utf8(name->second)},
                       {"value", value(cell.value)},
                       {"share", cell.share.text()}});
    }
    return data;
  }

  static json::Object block_data(const MemoryBlock& block) {
    json::Array cells;
    for (std::size_t index = 0; index < block.cells.size(); ++index)
      cells.push_back(json::Object{{"address", std::to_string(block.cells[index])},
                                   {"name", valid_utf8(block.cell_names[index])}});
    return json::Object{{"name", valid_utf8(block.name)},
                        {"isPrivate", block.is_private},
                        {"cells", std::move(cells)}};
  }

  json::Object step_data(const TraceStep& step, Excerpts& excerpts) const {
    json::Array locals;
    for (const LocalValue& local : step.locals)
      locals.push_back(
          json::Object{{"name", valid_utf8(local.name)}, {"value", value(local.value)}});
    json::Array notes;
    for (const std::string& note : step.notes) notes.push_back(valid_utf8(note));
    const char* const kind = step.kind == TraceStep::Kind::call  ? "call"
                             : step.kind == TraceStep::Kind::ret ? "ret"
                                                                 : "internal";
    return json::Object{{"kind", kind},
                        {"thread", step.thread},
                        {"text", is_recorded_ ? text(trace_.history.actions.at(step.action))
                                              : valid_utf8(step.text)},
                        {"place", excerpts.place(step.pos)},
                        {"transferred", cells(step.transferred)},
                        {"changed", cells(step.changed)},
                        {"locals", std::move(locals)},
                        {"notes", std::move(notes)}};
  }

  const Trace& trace_;
  bool is_recorded_;
  std::map<Word, std::string> cell_names_;
};

/// Null if no action is at fault, as when the specification cannot even start.
const Membership* unexplained_action(const CheckResult& result) {
  if (!result.counterexample || !result.counterexample->explanation) return nullptr;
  const Membership& explanation = *result.counterexample->explanation;
  return explanation.kind == ViolationKind::not_linearizable ? &explanation : nullptr;
}

json::Object trace_execution(const CheckResult& result, Excerpts& excerpts) {
  const Counterexample& counterexample = *result.counterexample;
  const Trace& trace = *counterexample.trace;
  const ExecutionWriter writer(trace, /*is_recorded=*/false);
  json::Object data = writer.execution(excerpts);
  data["title"] = valid_utf8("Execution of " + counterexample.component);
  json::Array failing;
  if (const auto step = failing_step(counterexample)) failing.push_back(std::int64_t(*step) + 1);
  data["failing"] = std::move(failing);
  if (trace.fault && trace.fault->address)
    data["faultAddress"] = std::to_string(*trace.fault->address);
  if (const Membership* explanation = unexplained_action(result)) {
    data["linearization"] = writer.positions(explanation->linearization, 0);
    data["allowed"] = writer.actions(explanation->allowed);
  }
  return data;
}

ActionWindow drawn_window(std::size_t size, const std::vector<std::size_t>& faulty) {
  constexpr std::size_t after_fault = 20;
  const std::size_t wanted = faulty.empty() ? 0 : faulty.back() + after_fault;
  const std::size_t end = std::min(size, std::max(wanted, most_drawn_actions));
  return {end - std::min(end, most_drawn_actions), end};
}

json::Object history_execution(const ReportEntry& entry, std::size_t index, Excerpts& excerpts) {
  const HistoryFinding& finding = *entry.history;
  const HistoryFinding::Input& input = finding.inputs[index];
  const std::vector<SourceFile>& files = entry.model->files;
  const auto file = std::ranges::find(files, input.path, &SourceFile::path);
  const auto faulty =
      index == finding.faulty_input ? finding.faulty_actions : std::vector<std::size_t>();
  const std::size_t size = input.history.actions.size();
  const ActionWindow window = drawn_window(size, faulty);
  const Trace trace =
      trace_of_history(input, file == files.end() ? -1 : int(file - files.begin()), window);

  const ExecutionWriter writer(trace, /*is_recorded=*/true);
  json::Object data = writer.execution(excerpts);
  std::string title = input.path;
  if (trace.steps.size() < size)
    title += fmt::format(", actions {} to {} of {}", window.first + 1, window.end, size);
  data["title"] = valid_utf8(title);
  data["failing"] = writer.positions(faulty, window.first);
  if (const Membership* explanation = unexplained_action(entry.result)) {
    data["linearization"] = writer.positions(explanation->linearization, window.first);
    data["allowed"] = writer.actions(explanation->allowed);
  } else if (index == 0 && !finding.linearization.empty()) {
    data["linearization"] = writer.positions(finding.linearization, window.first);
  }
  return data;
}

} // namespace

json::Array execution_data(const ReportEntry& entry, Excerpts& excerpts) {
  json::Array executions;
  if (violating_trace(entry.result)) executions.push_back(trace_execution(entry.result, excerpts));
  if (entry.history)
    for (std::size_t index = 0; index < entry.history->inputs.size(); ++index)
      executions.push_back(history_execution(entry, index, excerpts));
  return executions;
}

} // namespace handoff
