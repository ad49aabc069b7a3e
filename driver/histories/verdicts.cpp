// Runs balanced_from and linearized_by on the inputs, under Z3's valuation if they have symbols.
#include "driver/histories/verdicts.h"

#include "frontend/history/writer.h"
#include "models/theory/balance.h"
#include "models/theory/linearization.h"
#include "solver/histories/valuations.h"

#include <fmt/core.h>

#include <utility>

namespace handoff {
namespace {

void add_concrete_input(ReportEntry& entry, HistoryInput& input) {
  if (std::exchange(input.is_taken, true)) throw std::logic_error("a history was decided twice");
  entry.history->inputs.push_back({input.path, std::move(input.recorded.concrete),
                                   std::move(input.recorded.lines),
                                   std::move(input.recorded.notation)});
  add_distinct(entry.result.warnings, input.recorded.warnings);
}

void add_instance(ReportEntry& entry, const HistoryInput& input, const SymbolicHistory& history,
                  const SymbolValues& valuation) {
  entry.history->inputs.push_back({input.path, instantiate(history, valuation.values),
                                   input.recorded.lines, input.recorded.notation});
  add_distinct(entry.result.warnings, input.recorded.warnings);
}

/// The concrete code has judged the history under this valuation, and must agree with Z3.
void confirm_valuation(ReportEntry& entry, const SymbolicHistory& history,
                       const SymbolValues& valuation) {
  if (valuation.refutes != (entry.result.verdict == Verdict::violated))
    throw Undecided(UnknownReason::internal,
                    "Z3 and the concrete check disagree about a valuation of this history.");
  if (valuation.refutes) report_valuation(entry, history, valuation.values);
  entry.result.statistics.decided_by = "Z3";
}

void note_well_formedness(ReportEntry& entry, std::size_t written, const SymbolicHistory& history) {
  if (history.assumptions.size() > written)
    entry.result.assumptions = {"a symbol that is used as an address is one",
                                "the cells of a footprint are different cells"};
}

std::size_t written_assumptions(const HistoryInput& input) {
  return input.recorded.symbolic ? input.recorded.symbolic->assumptions.size() : 0;
}

/// Reports the first action of the finding's input that is not balanced, if there is one.
bool check_balance(ReportEntry& entry, std::size_t which) {
  const HistoryFinding::Input& input = entry.history->inputs[which];
  const auto balance =
      balanced_from<RamPi>(Footprint(input.history.footprint), input.history.actions);
  if (balance) return true;
  const auto& [action, conflict] = *balance.failure;
  report_violation(
      entry, ViolationKind::unbalanced,
      fmt::format("{} {}.", cite_action(input, action),
                  describe_conflict(conflict, input.history.actions[action].is_call,
                                    [&](Word word) { return input.notation.word(word); })),
      which, {action});
  return false;
}

std::string describe_larger_footprint(const HistoryFinding::Input& first,
                                      const HistoryFinding::Input& second) {
  const CellConflict conflict =
      Footprint(first.history.footprint).subtract(second.history.footprint).value();
  const std::string held =
      conflict.held.share.is_zero() ? "none of that cell" : format_footprint({conflict.held});
  return fmt::format("{} starts with {}, but {} starts with {}. A history that linearizes another "
                     "must need no more memory.",
                     second.path, format_footprint({conflict.moved}), first.path, held);
}

void report_mismatch(ReportEntry& entry, const Linearization& found) {
  const std::vector<HistoryFinding::Input>& inputs = entry.history->inputs;
  const auto refute = [&](std::string sentence, std::size_t input, std::vector<std::size_t> at) {
    report_violation(entry, ViolationKind::not_linearizable, std::move(sentence), input,
                     std::move(at));
  };
  std::visit(
      Overloaded{
          [&](const mismatch::Unmatched& it) {
            const std::size_t side = it.of_second ? 1 : 0;
            refute(fmt::format("{} has no counterpart: its thread has fewer actions in {}.",
                               cite_action(inputs[side], it.action), inputs[1 - side].path),
                   side, {it.action});
          },
          [&](const mismatch::Different& it) {
            refute(fmt::format("{} differs from its thread's action at that point in {}, {}.",
                               cite_action(inputs[0], it.action), inputs[1].path,
                               cite_action(inputs[1], it.image)),
                   0, {it.action});
          },
          [&](const mismatch::Reordered& it) {
            refute(fmt::format("{} precedes {}, but in {} the call comes first (line {}), and the "
                               "return later (line {}).",
                               cite_action(inputs[0], it.ret), cite_action(inputs[0], it.call),
                               inputs[1].path, inputs[1].lines[found.bijection[it.call]],
                               inputs[1].lines[found.bijection[it.ret]]),
                   0, {it.ret, it.call});
          },
          [&](const mismatch::LargerFootprint&) {
            report_violation(entry, ViolationKind::footprint,
                             describe_larger_footprint(inputs[0], inputs[1]), 1);
          },
      },
      *found.failure);
}

void check_linearization(ReportEntry& entry) {
  if (!check_balance(entry, 0) || !check_balance(entry, 1)) return;
  const History& first = entry.history->inputs[0].history;
  const History& second = entry.history->inputs[1].history;
  const Linearization found = linearized_by<RamPi>(Footprint(first.footprint), first.actions,
                                                   Footprint(second.footprint), second.actions);
  if (!found) return report_mismatch(entry, found);
  std::vector<std::size_t>& order = entry.history->linearization;
  order.resize(found.bijection.size());
  for (std::size_t action = 0; action < order.size(); ++action)
    order[found.bijection[action]] = action;
  entry.result.verdict = Verdict::verified;
}

std::string for_all_symbols(const SymbolicHistory& history) {
  return history.symbols.empty() ? "" : "It holds for every valuation of the symbols.";
}

} // namespace

void decide_balanced(HistoryInput& input, ReportEntry& entry, const Budget& budget) {
  entry.history.emplace();
  if (!input.recorded.symbolic) {
    add_concrete_input(entry, input);
    if (check_balance(entry, 0)) entry.result.verdict = Verdict::verified;
    return;
  }
  const SymbolicHistory history = symbolic_form(input);
  const SymbolValues valuation = refute_balance(history, budget, entry.result.statistics);
  add_instance(entry, input, history, valuation);
  if (check_balance(entry, 0)) entry.result.verdict = Verdict::verified;
  confirm_valuation(entry, history, valuation);
  note_well_formedness(entry, written_assumptions(input), history);
  if (!valuation.refutes) entry.result.detail = for_all_symbols(history);
}

void decide_linearized(HistoryInput& first, HistoryInput& second, ReportEntry& entry,
                       const Budget& budget) {
  entry.history.emplace();
  if (!first.recorded.symbolic && !second.recorded.symbolic) {
    add_concrete_input(entry, first);
    add_concrete_input(entry, second);
    return check_linearization(entry);
  }
  SymbolicHistory left = symbolic_form(first);
  SymbolicHistory right = symbolic_form(second);
  share_symbols(left, right);
  Statistics& statistics = entry.result.statistics;
  SymbolValues valuation = refute_balance(left, budget, statistics);
  if (!valuation.refutes) valuation = refute_balance(right, budget, statistics);
  if (!valuation.refutes) valuation = refute_linearization(left, right, budget, statistics);
  add_instance(entry, first, left, valuation);
  add_instance(entry, second, right, valuation);
  check_linearization(entry);
  confirm_valuation(entry, left, valuation);
  note_well_formedness(entry, written_assumptions(first) + written_assumptions(second), left);
  if (!valuation.refutes) entry.result.detail = for_all_symbols(left);
}

SymbolicHistory symbolic_form(const HistoryInput& input) {
  const RecordedHistory& recorded = input.recorded;
  SymbolicHistory history = recorded.symbolic ? *recorded.symbolic : as_symbolic(recorded.concrete);
  assume_well_formed(history);
  return history;
}

void report_violation(ReportEntry& entry, ViolationKind kind, std::string sentence,
                      std::size_t input, std::vector<std::size_t> actions) {
  entry.result.verdict = Verdict::violated;
  entry.result.kind = kind;
  entry.result.counterexample = {.sentence = std::move(sentence)};
  entry.history->faulty_input = input;
  entry.history->faulty_actions = std::move(actions);
}

void report_valuation(ReportEntry& entry, const SymbolicHistory& history,
                      const std::vector<Word>& values) {
  for (std::size_t symbol = 0; symbol < history.symbols.size(); ++symbol)
    entry.history->valuation.push_back({history.symbols[symbol], values.at(symbol)});
}

std::string cite_action(const HistoryFinding::Input& input, std::size_t action) {
  constexpr std::size_t longest = 80;
  std::string text = format_action(input.history.actions[action], input.notation);
  std::size_t end = std::min(longest, text.size());
  while ((text[end] & 0xC0) == 0x80) --end;
  if (end < text.size()) text.replace(end, text.npos, "...");
  return fmt::format("`{}` on line {}", text, input.lines[action]);
}

} // namespace handoff
