// Counterexamples, contract witnesses and recorded histories as text.
#include "report/terminal/findings.h"

#include "frontend/history/writer.h"
#include "report/terminal/trace_view.h"
#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

constexpr std::size_t longest_folded_order = 12;
constexpr Word largest_plain_number = 255;

/// The place, its line, and the calls that it was inlined into.
void show_source(Page& page, const Model& model, SourcePos pos) {
  if (pos.file < 0) return;
  page.paragraph("  at ", describe_place(model, pos));
  page.paragraph("     ", source_line(model, pos), Tone::faint);
  for (; pos.inlined >= 0; pos = model.inlined_calls.at(std::size_t(pos.inlined)).called_at) {
    const InlinedCall& call = model.inlined_calls.at(std::size_t(pos.inlined));
    page.paragraph("  in ", call.function + ", called at " + describe_place(model, call.called_at));
  }
}

void show_witness(Page& page, const ContractWitness& witness) {
  std::string call;
  for (const Word argument : witness.arguments)
    call += (call.empty() ? "" : ", ") + std::to_string(argument);
  call = fmt::format("{}({})", witness.method, call);
  if (witness.result) call += fmt::format(" returns {}", *witness.result);

  page.paragraph("    when      ",
                 witness.result ? call
                                : call + (witness.in_postcondition ? " returns" : " is called"));
  if (witness.in_postcondition && !witness.precondition_state.empty())
    page.paragraph("    after     ", format_state(witness.precondition_state), Tone::memory);
  page.paragraph("    state     ", format_state(witness.state), Tone::memory);
  for (const Heap& part : witness.substates)
    page.paragraph("    met by    ", format_state(part), Tone::memory);
}

void show_action(Page& page, const HistoryFinding::Input& input, std::size_t index, Tone tone) {
  const std::string line = index < input.lines.size() ? std::to_string(input.lines[index]) : "";
  page.paragraph(fmt::format("{} {:>7}  ", tone == Tone::bad ? '>' : ' ', line),
                 format_action(input.history.actions.at(index), input.notation), tone, Tone::faint);
}

/// Of a long order it shows the end, which is where any trouble is.
void show_order(Page& page, const HistoryFinding& finding, bool is_whole, bool unfold) {
  std::vector<std::size_t> order = finding.linearization;
  if (!finding.key.empty())
    std::erase_if(order, [&](std::size_t action) {
      return !std::ranges::binary_search(finding.actions_on_key, action);
    });
  if (order.empty() || finding.inputs.empty()) return;
  const std::size_t first =
      unfold ? 0 : order.size() - std::min(order.size(), longest_folded_order);
  page.paragraph("  ", is_whole ? "It is linearized by this order of its lines:"
                       : finding.key.empty()
                           ? "The longest prefix that works is linearized by this order:"
                           : "In the longest prefix that works, the calls on key " + finding.key +
                                 " have this order:");
  if (first > 0)
    page.paragraph("           ", "... " + counted(std::int64_t(first), "action") + " (--unfold)",
                   Tone::faint);
  for (std::size_t at = first; at < order.size(); ++at)
    show_action(page, finding.inputs.front(), order[at], Tone::plain);
}

/// Traces hold numbers only, and small ones equal some constant too often for that to mean much.
void show_constants(Page& page, const Trace& trace, const std::vector<LocalValue>& constants) {
  std::set<Word> values;
  for (const InterfaceAction& action : trace.history.actions)
    values.insert(action.values.begin(), action.values.end());
  for (const TraceStep& step : trace.steps)
    for (const Cell& cell : step.changed) values.insert(cell.value);
  std::vector<std::string> equations;
  for (const auto& [name, value] : constants)
    if ((value < 0 || value > largest_plain_number) && values.contains(value))
      equations.push_back(name + " = " + describe_value(trace, value));
  page.paragraph("  where ", llvm::join(equations, ", "), Tone::faint, Tone::faint);
}

void show_sentence(Page& page, const CheckResult& result) {
  page.paragraph(fmt::format("  {}: ", name_of(result.kind)), result.counterexample->sentence,
                 Tone::plain, Tone::bad);
}

} // namespace

void show_counterexample(Page& page, const ReportEntry& entry, const TerminalOptions& options) {
  const Counterexample& found = entry.result.counterexample.value();
  SourcePos pos;
  if (found.trace && (!found.trace->steps.empty() || !found.trace->history.footprint.empty())) {
    const auto culprit = failing_step(found);
    page.paragraph("  ", "An execution of " + found.component + ":");
    page.line();
    show_trace(page, *entry.model, *found.trace,
               {options.unfold ? TraceView::Steps::all : TraceView::Steps::folded, culprit});
    show_constants(page, *found.trace, entry.constants);
    page.line();
    if (culprit) pos = found.trace->steps[*culprit].pos;
  }
  if (found.trace && found.trace->fault) pos = found.trace->fault->pos;
  show_sentence(page, entry.result);
  if (found.contract_witness) {
    show_witness(page, *found.contract_witness);
    pos = found.contract_witness->pos;
  }
  show_source(page, *entry.model, pos);
}

void show_order_advice(Page& page, const ReportEntry& entry) {
  const OrderAdvice& advice = entry.orders.value();
  const auto show = [&](const std::vector<OrderChange>& changes) {
    for (const OrderChange& change : changes) {
      page.paragraph("    ", describe_change(*entry.model, change), Tone::strong);
      page.paragraph("      ", source_line(*entry.model, change.pos), Tone::faint);
    }
  };
  if (entry.result.counterexample) show_sentence(page, entry.result);
  page.paragraph("  ", advice.sentence);
  show(advice.changes);
  if (!advice.alternatives.empty()) page.paragraph("  ", alternatives_heading);
  show(advice.alternatives);
}

void show_history_finding(Page& page, const ReportEntry& entry, const TerminalOptions& options) {
  const HistoryFinding& finding = entry.history.value();
  show_order(page, finding, entry.result.verdict == Verdict::verified, options.unfold);
  if (entry.result.counterexample) show_sentence(page, entry.result);
  if (!finding.faulty_actions.empty()) {
    const HistoryFinding::Input& input = finding.inputs.at(finding.faulty_input);
    page.paragraph("    in ", input.path);
    for (const std::size_t index : finding.faulty_actions)
      show_action(page, input, index, Tone::bad);
  }
  std::string valuation;
  for (const LocalValue& symbol : finding.valuation)
    valuation += fmt::format("{}{} = {}", valuation.empty() ? "" : ", ", symbol.name, symbol.value);
  page.paragraph("    where ", valuation);
}

} // namespace handoff
