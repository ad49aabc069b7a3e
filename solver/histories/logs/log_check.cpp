#include "solver/histories/logs/log_check.h"

#include "models/ir/thread_identity.h"
#include "solver/histories/logs/containers.h"
#include "solver/search/linearize/specification_run.h"

#include <llvm/ADT/ScopeExit.h>

namespace handoff::logs {
namespace {

constexpr std::uint64_t unlimited_work = UINT64_MAX;
/// What a search may spend on a better account of a violation that is already certain.
constexpr std::uint64_t work_for_explanation = 300'000;
/// Each key first gets this much, so that a hard one does not hide a fault in an easy one.
constexpr std::uint64_t first_work_for_key = 20'000;

std::vector<std::size_t> actions_of(std::span<const Operation> operations) {
  std::vector<std::size_t> actions;
  for (const Operation& operation : operations) {
    actions.push_back(operation.call);
    if (!operation.is_pending()) actions.push_back(operation.ret);
  }
  std::ranges::sort(actions);
  return actions;
}

} // namespace

LogCheck::LogCheck(const LogQuery& query, const Budget& budget)
    : query_(query), budget_(budget), strings_(*query.strings),
      machine_(*query.model, *query.library, *query.contract, strings_,
               search::specification_repeats(query.unroll,
                                             int(std::ranges::count(query.history->actions, true,
                                                                    &InterfaceAction::is_call))),
               budget),
      search_(machine_, !mentions_tid({query.model, query.library, query.contract})),
      end_(int(query.history->actions.size())) {
  auto operations = operations_of(*query.history, *query.contract, machine_);
  if (!operations) throw NotSequential();
  operations_ = std::move(*operations);
}

LogAnswer LogCheck::decide() {
  Membership& result = answer_.membership;
  result.statistics.decided_by = "search: concrete";
  try {
    const std::optional<Discipline> discipline = discipline_of(machine_, operations_);
    if (!discipline || !decide_container(*discipline)) {
      split();
      search_parts(unlimited_work);
    }
  } catch (const Undecided& undecided) {
    // A violation stands even if time ran out while it was being described.
    if (undecided.reason == UnknownReason::internal) throw;
    if (result.verdict != Verdict::violated) {
      result.reason = undecided.reason;
      result.detail = undecided.what();
      result.longest_prefix = parts_.empty() ? 0 : end_;
      for (const Part& part : parts_) {
        result.longest_prefix = std::min<std::size_t>(result.longest_prefix, part.works_until);
        answer_.finished_keys += part.run_until >= end_ ? 1 : 0;
      }
    }
  }
  result.statistics.states = search_.states();
  return std::move(answer_);
}

bool LogCheck::decide_container(const Discipline& discipline) {
  auto proposal = propose(discipline, operations_, budget_);
  const std::string kind = discipline.is_queue ? "queue" : "stack";
  if (Run* run = std::get_if<Run>(&proposal)) {
    adopt_order(std::move(*run));
    answer_.membership.verdict = Verdict::verified;
    answer_.membership.statistics.decided_by = "search: " + kind;
    return true;
  }
  const Blame* blame = std::get_if<Blame>(&proposal);
  if (blame == nullptr || search_.find({blame->operations}) != OrderFound::no) return false;
  answer_.membership.verdict = Verdict::violated;
  answer_.membership.statistics.decided_by = "search: " + kind;
  answer_.blamed = actions_of(blame->operations);
  answer_.cause = blame->cause;
  if (query_.seeks_prefix) {
    parts_ = {{operations_}};
    if (search_parts(work_for_explanation) && answer_.membership.verdict != Verdict::violated)
      throw Undecided(UnknownReason::internal, "a history has an order, and a part of it has none");
  }
  return true;
}

void LogCheck::split() {
  keys_ = Keys::of(machine_, operations_);
  const auto key_of = [&](const Operation& operation) { return keys_->key_of(operation); };
  if (keys_ &&
      std::ranges::adjacent_find(operations_, std::not_equal_to(), key_of) == operations_.end())
    keys_.reset();
  if (!keys_) {
    parts_ = {{operations_}};
    return;
  }
  std::vector<std::pair<Word, std::size_t>> by_key;
  by_key.reserve(operations_.size());
  for (const Operation& operation : operations_)
    by_key.emplace_back(key_of(operation), by_key.size());
  std::ranges::sort(by_key);
  const std::vector<Operation> by_call = operations_;
  for (std::size_t first = 0, index = 0; index < by_key.size(); ++index) {
    operations_[index] = by_call[by_key[index].second];
    if (index + 1 < by_key.size() && by_key[index + 1].first == by_key[index].first) continue;
    parts_.push_back({.operations = {&operations_[first], index + 1 - first},
                      .run_until = operations_[first].call,
                      .works_until = operations_[first].call});
    first = index + 1;
  }
  answer_.keys = parts_.size();
}

/// Says whether it finished. After a violation, the other parts only matter up to there.
bool LogCheck::search_parts(std::uint64_t most_work) {
  Membership& result = answer_.membership;
  const Part* culprit = nullptr;
  std::uint64_t work = parts_.size() == 1 ? most_work : first_work_for_key;
  for (bool is_finished = false; !is_finished; work *= 8) {
    is_finished = true;
    for (Part& part : parts_) {
      if (part.run_until >= end_) continue;
      const OrderFound found = search(part, end_, work);
      is_finished &= found != OrderFound::out_of_work;
      if (found != OrderFound::no) continue;
      result.verdict = Verdict::violated;
      culprit = &part;
      if (!find_longest_prefix(part, most_work)) return false;
      if (!keys_) continue;
      answer_.key = keys_->key_of(part.operations.front());
      answer_.actions_on_key = actions_of(part.operations);
      answer_.blamed = {std::size_t(end_)};
    }
    if (!is_finished && (parts_.size() == 1 || (culprit != nullptr && work > work_for_explanation)))
      return false;
  }

  adopt_order(merged_run());
  if (culprit == nullptr) {
    result.verdict = Verdict::verified;
    return true;
  }
  answer_.has_prefix = true;
  list_allowed(*culprit, most_work);
  return true;
}

OrderFound LogCheck::search(Part& part, int end, std::uint64_t most_work) {
  const auto note_progress = llvm::make_scope_exit([&] {
    part.works_until = std::max(part.works_until, std::min(search_.furthest_time(), end));
  });
  const OrderFound found = search_.find({part.operations, end, most_work});
  if (found == OrderFound::yes) {
    part.run = search_.run();
    part.run_until = end;
  }
  return found;
}

/// Shortens `end_`, before which the part fails, to the first return that it cannot make. The
/// failed search is only a hint, since a call whose return is cut off may have any result.
bool LogCheck::find_longest_prefix(Part& part, std::uint64_t most_work) {
  std::vector<int> returns;
  for (const Operation& operation : part.operations)
    if (operation.ret < end_) returns.push_back(operation.ret);
  std::ranges::sort(returns);
  // The actions before returns[works] can be produced, and those before returns[fails] cannot.
  auto works = std::size_t(std::ranges::lower_bound(returns, part.works_until) - returns.begin());
  std::size_t fails = returns.size();
  works = std::min(works, fails - 1);
  for (std::size_t step = 1; works + 1 < fails; step *= 2) {
    const std::size_t middle = std::min(works + step, (works + fails) / 2);
    const OrderFound found = search(part, returns[middle], most_work);
    if (found == OrderFound::out_of_work) return false;
    (found == OrderFound::yes ? works : fails) = middle;
  }
  end_ = returns[works];
  return search(part, end_, most_work) == OrderFound::yes;
}

void LogCheck::list_allowed(const Part& part, std::uint64_t most_work) {
  Membership& result = answer_.membership;
  const Operation& open = *std::ranges::find(part.operations, end_, &Operation::ret);
  InterfaceAction action = query_.history->actions[end_];
  if (action.values.empty()) return;
  result.may_allow_more = true;
  std::vector<Word> excluded;
  OrderFound found{};
  while ((found = search_.find({part.operations, end_ + 1, most_work, &open, excluded})) ==
         OrderFound::yes) {
    if (excluded.size() == max_allowed_returns) return;
    excluded.push_back(search_.open_result());
    action.values = {run_through(search_.run(), &open, nullptr)};
    if (keeps_postcondition(query_.contract->methods[open.method], open, action.values.front()))
      result.allowed.push_back(action);
  }
  // One word stands for all the unlogged strings.
  result.may_allow_more =
      found == OrderFound::out_of_work ||
      (strings_.has_joined() && std::ranges::count(excluded, unlogged_string_words.first) > 0);
}

/// Each operation goes at the latest call so far in its part, which is before its own return.
Run LogCheck::merged_run() const {
  std::vector<std::pair<int, Step>> timed;
  for (const Part& part : parts_) {
    std::size_t length = part.run.size();
    while (length > 0 && part.run[length - 1].operation->ret >= end_) --length;
    int point = 0;
    for (const Step& step : std::span(part.run).first(length)) {
      point = std::max(point, step.operation->call);
      timed.emplace_back(point, step);
    }
  }
  std::ranges::stable_sort(timed, {}, &std::pair<int, Step>::first);
  Run run;
  run.reserve(timed.size());
  for (const auto& [point, step] : timed) run.push_back(step);
  return run;
}

/// Takes the run as the order of the actions before `end_`, if the library follows it.
void LogCheck::adopt_order(Run run) {
  run_through(run, nullptr, nullptr);
  run_ = std::move(run);
  std::vector<std::size_t>& order = answer_.membership.linearization;
  std::vector<bool> is_listed(end_);
  for (const Step& step : run_) {
    order.push_back(step.operation->call);
    is_listed.at(step.operation->call) = true;
    if (step.operation->ret < end_) order.push_back(step.operation->ret);
  }
  const auto effective = std::ptrdiff_t(order.size());
  for (const Operation& operation : operations_)
    if (operation.call < end_ && operation.ret >= end_ && !is_listed[operation.call])
      order.push_back(operation.call);
  std::sort(order.begin() + effective, order.end());
  answer_.membership.longest_prefix = end_;
}

/// Gives the result of the open operation.
Word LogCheck::run_through(const Run& run, const Operation* open, Visit visit) {
  strings_.keep_unlogged(true);
  const auto forget = llvm::make_scope_exit([&] { strings_.keep_unlogged(false); });
  MachineState state = machine_.initial_state();
  Word open_result = 0;
  for (const Step& step : run) {
    const Operation& operation = *step.operation;
    const CallOutcome outcome = machine_.run(step, state);
    if (!outcome.has_returned || (operation.ret < end_ && outcome.result != operation.result))
      throw Undecided(UnknownReason::internal,
                      "the library does not follow the order that was found for this history");
    if (&operation == open) open_result = outcome.result;
    if (visit)
      visit(operation, keys_ ? std::optional(keys_->key_of(operation)) : std::nullopt, state);
  }
  return open_result;
}

void LogCheck::replay(Visit visit) { run_through(run_, nullptr, visit); }

} // namespace handoff::logs
