// Traces and histories as the page's Executions. Words become text here, since JavaScript's
// numbers cannot hold them.
#include "report/html/execution_data.h"

#include "report/html/history_trace.h"
#include "report/wording.h"

#include <fmt/core.h>

namespace handoff {
namespace {

namespace json = llvm::json;

/// A log may have a thread 0.
constexpr int init_on_page = -1;

class ExecutionWriter {
public:
  /// A recorded history has the notation of its file. A trace has none, and names addresses.
  ExecutionWriter(const Trace& trace, const Notation* notation)
      : trace_(trace), notation_(notation) {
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
                        {"isRecorded", notation_ != nullptr},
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
  std::string value(Word word, const std::string& holder) const {
    return valid_utf8(notation_ != nullptr ? notation_->word(word)
                                           : describe_value(trace_, word, holder));
  }

  std::string text(const InterfaceAction& action) const {
    std::string values;
    for (const Word word : action.values)
      values +=
          (values.empty() ? "" : ", ") + value(word, action.is_call ? "" : action.method + "()");
    if (notation_ != nullptr) values = valid_utf8(notation_->values(action));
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
                       {"value", value(cell.value, name == cell_names_.end() ? "" : name->second)},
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
      locals.push_back(json::Object{{"name", valid_utf8(local.name)},
                                    {"value", value(local.value, local.name)}});
    json::Array notes;
    for (const std::string& note : step.notes) notes.push_back(valid_utf8(note));
    const char* const kind = step.kind == TraceStep::Kind::call  ? "call"
                             : step.kind == TraceStep::Kind::ret ? "ret"
                                                                 : "internal";
    return json::Object{{"kind", kind},
                        {"thread", notation_ != nullptr ? notation_->thread(step.thread)
                                   : step.thread == 0   ? init_on_page
                                                        : step.thread},
                        {"text", notation_ != nullptr ? text(trace_.history.actions.at(step.action))
                                                      : valid_utf8(step.text)},
                        {"place", excerpts.place(step.pos)},
                        {"transferred", cells(step.transferred)},
                        {"changed", cells(step.changed)},
                        {"locals", std::move(locals)},
                        {"notes", std::move(notes)}};
  }

  const Trace& trace_;
  const Notation* notation_;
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
  const ExecutionWriter writer(trace, nullptr);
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

/// Where each call of a sequential order takes effect: just after the latest call so far. Pending
/// calls at the end of the order have had no effect that matters.
json::Array point_data(const HistoryFinding& finding, ActionWindow window) {
  const std::vector<InterfaceAction>& actions = finding.inputs.front().history.actions;
  const std::vector<std::size_t>& order = finding.linearization;
  std::size_t effective = 0;
  for (std::size_t at = 0; at < order.size(); ++at) {
    if (actions[order[at]].is_call) continue;
    if (at == 0 || actions[order[at - 1]].thread != actions[order[at]].thread) return {};
    effective = at;
  }
  const auto position = [&](std::size_t action) {
    return action < window.first ? 0 : std::int64_t(action - window.first) + 1;
  };
  json::Array points;
  std::size_t point = 0;
  for (std::size_t at = 0; at < effective; ++at) {
    const std::size_t call = order[at];
    if (!actions[call].is_call) continue;
    point = std::max(point, call);
    if (point < window.first || point >= window.end) continue;
    json::Object data{{"thread", finding.inputs.front().notation.thread(actions[call].thread)},
                      {"call", position(call)},
                      {"after", position(point)}};
    if (const auto state = finding.states.find(call); state != finding.states.end()) {
      data["state"] = valid_utf8(state->second.text);
      data["key"] = std::to_string(state->second.key);
    }
    points.push_back(std::move(data));
  }
  return points;
}

int file_of(const ReportEntry& entry, const HistoryFinding::Input& input) {
  const std::vector<SourceFile>& files = entry.model->files;
  const auto file = std::ranges::find(files, input.path, &SourceFile::path);
  return file == files.end() ? -1 : int(file - files.begin());
}

/// The calls to blame may lie far apart, so they are drawn without the others.
json::Object blamed_execution(const ReportEntry& entry, Excerpts& excerpts) {
  const HistoryFinding::Input& input = entry.history->inputs.front();
  HistoryFinding::Input blamed{.path = input.path, .notation = input.notation};
  for (const std::size_t action : entry.history->faulty_actions) {
    blamed.history.actions.push_back(input.history.actions[action]);
    blamed.lines.push_back(input.lines[action]);
  }
  const Trace trace = trace_of_history(blamed, file_of(entry, input), {0, blamed.lines.size()});
  json::Object data = ExecutionWriter(trace, &input.notation).execution(excerpts);
  data["title"] = valid_utf8(input.path + ", only the calls at fault");
  data["failing"] = json::Array{std::int64_t(blamed.lines.size())};
  return data;
}

json::Object history_execution(const ReportEntry& entry, std::size_t index, Excerpts& excerpts) {
  const HistoryFinding& finding = *entry.history;
  if (finding.blames_calls) return blamed_execution(entry, excerpts);
  const HistoryFinding::Input& input = finding.inputs[index];
  const auto faulty =
      index == finding.faulty_input ? finding.faulty_actions : std::vector<std::size_t>();
  const std::size_t size = input.history.actions.size();
  const ActionWindow window = drawn_window(finding, index);
  const Trace trace = trace_of_history(input, file_of(entry, input), window);

  const ExecutionWriter writer(trace, &input.notation);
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
  if (index == 0) data["points"] = point_data(finding, window);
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
