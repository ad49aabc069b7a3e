// Settles a history's footprint and balance, asks one of the two checkers, and checks what it
// answers.
#include "driver/histories/membership.h"

#include "driver/histories/log_states.h"
#include "frontend/history/writer.h"
#include "models/interpreter/history_layout.h"
#include "models/interpreter/witness.h"
#include "models/ir/interface_choice.h"
#include "models/passes/compose.h"
#include "models/theory/linearization.h"
#include "models/trace/replay.h"
#include "solver/claims/atomicity.h"
#include "solver/histories/initial_footprint.h"
#include "solver/histories/valuations.h"
#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

/// The reference interpreter searches by brute force, so it is asked only about short prefixes.
constexpr std::size_t longest_cross_check = 10;
constexpr std::size_t longest_symbolic_cross_check = 40;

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

/// The order must permute the prefix, keep the order of each thread, and move no call ahead of a
/// return. This is linearized_by, without a copy of what may be millions of actions.
void confirm_order(const History& history, const Membership& answer) {
  const std::vector<std::size_t>& order = answer.linearization;
  if (order.size() != answer.longest_prefix) refuse_answer("its order is too short");
  std::vector<std::size_t> bijection(order.size(), order.size());
  std::unordered_map<int, std::size_t> latest;
  for (std::size_t image = 0; image < order.size(); ++image) {
    const std::size_t action = order[image];
    if (action >= order.size() || std::exchange(bijection[action], image) != order.size() ||
        std::exchange(latest[history.actions.at(action).thread], action) > action)
      refuse_answer("its order is no permutation that keeps each thread's");
  }
  if (find_reordering(history.actions, bijection)) refuse_answer("its order is no linearization");
}

void confirm_refusal(const HistorySubject& subject, const History& whole,
                     const Membership& answer) {
  if (answer.longest_prefix >= longest_cross_check || subject.joins_strings) return;
  const History history{
      whole.footprint,
      {whole.actions.begin(), whole.actions.begin() + std::ptrdiff_t(answer.longest_prefix) + 1}};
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
    allowed.push_back("`" + format_action(action, input.notation) + "`");
  if (!allowed.empty())
    sentence +=
        fmt::format(" It allows {} there{}.", llvm::join(allowed, " or "),
                    answer.may_allow_more ? ", and perhaps more: this list is cut short" : "");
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

void report_order(const Membership& answer, ReportEntry& entry) {
  const History& history = entry.history->inputs.front().history;
  if (answer.longest_prefix != history.actions.size()) refuse_answer("its order is too short");
  confirm_order(history, answer);
  entry.history->linearization = answer.linearization;
  entry.result.verdict = Verdict::verified;
}

/// Throws Undecided, with how far the search got.
[[noreturn]] void report_unknown(const HistorySubject& subject, const Membership& answer,
                                 const ReportEntry& entry, std::string_view more = {}) {
  const HistoryFinding::Input& input = entry.history->inputs.front();
  std::string detail;
  add_sentence(detail, answer.detail);
  if (answer.longest_prefix > 0 && answer.longest_prefix < input.lines.size())
    add_sentence(detail,
                 fmt::format("{} can produce the first {} of the {}, which are those before "
                             "line {}",
                             subject.library.name, answer.longest_prefix,
                             counted(std::int64_t(input.lines.size()), "action"),
                             input.lines[answer.longest_prefix]));
  if (!more.empty()) add_sentence(detail, more);
  throw Undecided(answer.reason, detail);
}

/// The calls that a queue or a stack is blamed for have been refused by the concrete search. The
/// symbolic one, which shares no code with it, must refuse them too.
void report_blame(const HistorySubject& subject, const logs::LogAnswer& answer, ReportEntry& entry,
                  const Budget& budget) {
  History blamed;
  for (const std::size_t action : answer.blamed)
    blamed.actions.push_back(entry.history->inputs.front().history.actions[action]);
  const SymbolicHistory history = as_symbolic(blamed);
  if (blamed.actions.size() <= longest_symbolic_cross_check &&
      decide_membership(
          {subject.model.get(), &subject.library, subject.contract, &history, {}, subject.bounds},
          {}, budget)
              .verdict == Verdict::verified)
    refuse_answer("the calls that it blames can be produced");
  report_violation(entry, ViolationKind::not_linearizable,
                   fmt::format("{} cannot produce these calls, whatever the others do: they {}.",
                               subject.library.name, answer.cause),
                   0, answer.blamed);
  entry.history->blames_calls = true;
  entry.result.counterexample->component = subject.library.name;
}

void report_log(const HistorySubject& subject, logs::LogCheck& check, const logs::LogAnswer& answer,
                ReportEntry& entry, const Budget& budget) {
  HistoryFinding& finding = *entry.history;
  HistoryFinding::Input& input = finding.inputs.front();
  const Membership& membership = answer.membership;
  entry.result.statistics = membership.statistics;
  if (membership.verdict == Verdict::unknown)
    report_unknown(subject, membership, entry,
                   answer.keys == 0
                       ? ""
                       : fmt::format("It can produce all the calls on {} of the {} keys",
                                     answer.finished_keys, answer.keys));
  if (answer.key) finding.key = input.notation.word(*answer.key);
  finding.actions_on_key = answer.actions_on_key;
  for (const InterfaceAction& action : membership.allowed)
    if (check.strings().has_joined() && check.strings().is_string(action.values.front()))
      input.notation.names.try_emplace(action.values.front(),
                                       quoted_string(check.strings().text(action.values.front())));

  if (membership.verdict == Verdict::verified) {
    report_order(membership, entry);
  } else if (answer.has_prefix || answer.blamed.empty()) {
    report_refusal(subject, membership, answer.has_prefix, entry);
  } else if (answer.key) {
    report_violation(entry, membership.kind,
                     fmt::format("{} cannot produce the calls on key {}: it fails at {}. The calls "
                                 "on another key may fail sooner.",
                                 subject.library.name, finding.key,
                                 cite_action(input, answer.blamed.front())),
                     0, answer.blamed);
    entry.result.counterexample->component = subject.library.name;
  } else {
    report_blame(subject, answer, entry, budget);
  }
  try {
    describe_states(check, *subject.model, subject.library, finding);
  } catch (const Undecided& undecided) {
    // The verdict stands if time runs out here.
    if (undecided.reason == UnknownReason::internal) throw;
  }
}

/// Says whether the library and the history are plain enough for the concrete checker.
bool decide_as_log(const HistorySubject& subject, const std::vector<std::string>& strings,
                   ReportEntry& entry, const Budget& budget) {
  const History& history = entry.history->inputs.front().history;
  if (!logs::SequentialMachine::can_run(*subject.model, subject.library, *subject.contract))
    return false;
  try {
    logs::LogCheck check({subject.model.get(), &subject.library, subject.contract, &history,
                          &strings, subject.bounds.unroll},
                         budget);
    report_log(subject, check, check.decide(), entry, budget);
    return true;
  } catch (const logs::NotSequential&) {
    return false;
  }
}

std::string advice_on_speed(const HistorySubject& subject) {
  const auto is_plain = [&](const Component& library) {
    return logs::SequentialMachine::can_run(*subject.model, library, *subject.contract);
  };
  return !is_plain(subject.library) && is_plain(make_atomic(subject.library))
             ? "If each call is meant to be one step, --atomic is much faster"
             : "";
}

void warn_of_racy_library(const HistorySubject& subject, CheckResult& result,
                          const Budget& budget) {
  if (subject.is_atomic) return;
  const Model& model = *subject.model;
  std::call_once(subject.atomicity->is_known, [&] {
    const auto library =
        find_named(model.components, subject.library.name) - model.components.data();
    const Check like{.contract = int(subject.contract - model.contracts.data()),
                     .bounds = subject.bounds};
    subject.atomicity->is_needed = needs_atomic(model, int(library), like, budget);
  });
  if (subject.atomicity->is_needed)
    result.warnings.push_back(subject.library.name +
                              " is not linearizable itself: its methods interleave to give results "
                              "that no order of whole "
                              "calls gives, and this pass allows those. If each call is meant to "
                              "be one step, add --atomic.");
}

} // namespace

void decide_produced(const HistorySubject& subject, HistoryInput input, ReportEntry& entry,
                     const EngineOptions& options, const Budget& budget) {
  CheckResult& result = entry.result;
  const bool adopted = adopt_footprint(subject, input.recorded, result, budget) ||
                       adopt_choice_cells(subject, input.recorded, budget);
  const bool is_laid_out =
      adopted || input.recorded.names_regions || mentions_a_global(input.recorded.concrete);
  std::optional<SymbolicHistory> symbolic;
  if (input.recorded.symbolic) symbolic = symbolic_form(input);
  decide_balanced(input, entry, budget);
  if (result.verdict == Verdict::violated) return;

  result.verdict = Verdict::unknown;
  History& instance = entry.history->inputs.front().history;
  for (const InterfaceAction& action : instance.actions)
    require_threads(subject.library, action.thread);
  if (!symbolic && decide_as_log(subject, input.recorded.strings, entry, budget)) return;
  if (subject.joins_strings)
    throw Undecided(UnknownReason::limit,
                    "a library that uses Strings must not allocate, fault or follow pointers, and "
                    "its history must keep to the contract and have no symbols or memory");
  if (!symbolic) {
    symbolic = as_symbolic(instance);
    assume_well_formed(*symbolic);
  }

  const Membership answer =
      decide_membership({subject.model.get(), &subject.library, subject.contract, &*symbolic,
                         is_laid_out ? subject.layout : std::vector<Word>(), subject.bounds},
                        options, budget);
  result.statistics = answer.statistics;
  if (answer.verdict == Verdict::unknown)
    report_unknown(subject, answer, entry, advice_on_speed(subject));
  if (answer.verdict == Verdict::verified) {
    report_order(answer, entry);
    return warn_of_racy_library(subject, result, budget);
  }
  instance = instantiate(*symbolic, answer.valuation);
  result.detail.clear();
  report_valuation(entry, *symbolic, answer.valuation);
  report_refusal(subject, answer, !budget.exhausted(), entry);
}

} // namespace handoff
