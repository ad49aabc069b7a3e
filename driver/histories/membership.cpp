// Settles a history's footprint and balance, asks decide_membership, and checks what it answers.
#include "driver/histories/membership.h"

#include "frontend/history/writer.h"
#include "models/interpreter/history_layout.h"
#include "models/interpreter/witness.h"
#include "models/ir/interface_choice.h"
#include "models/theory/linearization.h"
#include "models/trace/replay.h"
#include "solver/claims/check.h"
#include "solver/histories/initial_footprint.h"
#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

/// The reference interpreter searches by brute force, so it is asked only about short prefixes.
constexpr std::size_t longest_cross_check = 10;

void add_to_footprint(RecordedHistory& recorded, const Heap& cells) {
  if (!recorded.symbolic) {
    recorded.concrete.footprint = RamPi::compose(recorded.concrete.footprint, cells).value();
    return;
  }
  for (SymbolicCell& cell : as_symbolic(History{cells}).footprint)
    recorded.symbolic->footprint.push_back(std::move(cell));
}

/// A history that states no footprint has that of the library, where this has just one.
/// Says whether it took any cells from there.
bool adopt_footprint(const HistorySubject& subject, RecordedHistory& recorded, CheckResult& result,
                     const Budget& budget) {
  if (recorded.footprint_line != 0 || subject.library.initially.body.is_emp() ||
      subject.library.is_interface_set)
    return false;
  const std::optional<Heap> own = only_initial_footprint(*subject.model, subject.library,
                                                         subject.layout, subject.bounds, budget);
  if (!own) {
    result.warnings.push_back(fmt::format("The history has no `footprint` line, and {} has no "
                                          "single footprint to lend it, so it starts with nothing.",
                                          subject.library.name));
    return false;
  }
  add_to_footprint(recorded, *own);
  if (!own->empty())
    result.warnings.push_back(
        fmt::format("The history has no `footprint` line, so it starts with what {} does. It needs "
                    "one if it writes the address of a region as a number.",
                    subject.library.name));
  return !own->empty();
}

/// Lends the history the choice cells of an interface set, unless it was saved with some.
bool adopt_choice_cells(const HistorySubject& subject, RecordedHistory& recorded,
                        const Budget& budget) {
  const Component owner{.initially = {0, choice_cells(subject.library)}};
  const auto is_static = [](const Cell& cell) { return shared_window.contains(cell.address); };
  if (owner.initially.body.is_emp() ||
      (!recorded.names_regions && std::ranges::any_of(recorded.concrete.footprint, is_static)))
    return false;
  add_to_footprint(recorded, only_initial_footprint(*subject.model, owner, subject.layout,
                                                    subject.bounds, budget)
                                 .value());
  return true;
}

[[noreturn]] void refuse_answer(std::string_view why) {
  throw Undecided(UnknownReason::internal, fmt::format("The answer for this history failed its "
                                                       "cross-check: {}.",
                                                       why));
}

/// The order must permute the prefix, and linearize it.
void confirm_order(const History& history, const Membership& answer) {
  const std::vector prefix(history.actions.begin(),
                           history.actions.begin() + std::ptrdiff_t(answer.longest_prefix));
  std::vector<InterfaceAction> ordered;
  for (const std::size_t action : answer.linearization) ordered.push_back(prefix.at(action));
  if (!linearized_by(prefix, ordered)) refuse_answer("its order is no linearization");
}

void confirm_refusal(const HistorySubject& subject, History history, const Membership& answer) {
  if (answer.longest_prefix >= longest_cross_check) return;
  history.actions.resize(answer.longest_prefix + 1);
  const Problem problem{.model = subject.model.get(),
                        .subject = &subject.library,
                        .offers = subject.contract,
                        .specification = &subject.library,
                        .bounds = subject.bounds};
  if (find_witness(problem, subject.layout, history) == WitnessSearch::found)
    refuse_answer("the reference interpreter produces it");
}

std::string describe_refusal(const HistorySubject& subject, const HistoryFinding::Input& input,
                             const Membership& answer) {
  std::string sentence =
      fmt::format("{} can produce the first {}, but not {}.", subject.library.name,
                  counted(std::int64_t(answer.longest_prefix), "action"),
                  cite_action(input, answer.longest_prefix));
  std::vector<std::string> allowed;
  for (const InterfaceAction& action : answer.allowed)
    allowed.push_back("`" + format_action(action) + "`");
  if (!allowed.empty()) sentence += " It allows " + llvm::join(allowed, " or ") + " there.";
  return sentence;
}

/// The search for the longest prefix comes after the verdict, so it may not have been finished.
void report_refusal(const HistorySubject& subject, const Membership& answer, bool has_prefix,
                    ReportEntry& entry) {
  const HistoryFinding::Input& input = entry.history->inputs.front();
  const std::string& library = subject.library.name;
  if (answer.kind == ViolationKind::footprint) {
    report_violation(entry, answer.kind,
                     library + " starts with memory that the history's footprint does not have.");
  } else if (!has_prefix || answer.longest_prefix >= input.history.actions.size()) {
    report_violation(entry, answer.kind, library + " cannot produce this history.");
  } else {
    confirm_order(input.history, answer);
    confirm_refusal(subject, input.history, answer);
    report_violation(entry, answer.kind, describe_refusal(subject, input, answer), 0,
                     {answer.longest_prefix});
    entry.history->linearization = answer.linearization;
    entry.result.counterexample->explanation = answer;
  }
  entry.result.counterexample->component = library;
}

} // namespace

void decide_produced(const HistorySubject& subject, HistoryInput input, ReportEntry& entry,
                     const EngineOptions& options, const Budget& budget) {
  CheckResult& result = entry.result;
  const bool adopted = adopt_footprint(subject, input.recorded, result, budget) ||
                       adopt_choice_cells(subject, input.recorded, budget);
  const bool is_laid_out =
      adopted || input.recorded.names_regions || mentions_a_global(input.recorded.concrete);
  const SymbolicHistory history = symbolic_form(input);
  for (const SymbolicAction& action : history.actions)
    require_threads(subject.library, action.thread);
  decide_balanced(input, entry, budget);
  if (result.verdict == Verdict::violated) return;

  result.verdict = Verdict::unknown;
  const Membership answer =
      decide_membership({subject.model.get(), &subject.library, subject.contract, &history,
                         is_laid_out ? subject.layout : std::vector<Word>(), subject.bounds},
                        options, budget);
  result.statistics = answer.statistics;
  if (answer.verdict == Verdict::unknown) throw Undecided(answer.reason, answer.detail);

  History& instance = entry.history->inputs.front().history;
  if (answer.verdict == Verdict::verified) {
    if (answer.longest_prefix != instance.actions.size()) refuse_answer("its order is too short");
    confirm_order(instance, answer);
    entry.history->linearization = answer.linearization;
    result.verdict = Verdict::verified;
    return;
  }
  instance = instantiate(history, answer.valuation);
  result.detail.clear();
  report_valuation(entry, history, answer.valuation);
  report_refusal(subject, answer, !budget.exhausted(), entry);
}

} // namespace handoff
