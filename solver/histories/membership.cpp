// Puts a recorded history to the search engine's history checker, and works out how far it gets.
#include "solver/histories/membership.h"

#include "models/ir/thread_identity.h"
#include "solver/histories/allowed_returns.h"
#include "solver/search/linearize/history_checker.h"

#include <map>

namespace handoff::search {
namespace {

class MembershipCheck {
public:
  MembershipCheck(const MembershipQuery& query, const EngineOptions& options, const Budget& budget)
      : query_(query), history_(*query.history),
        terms_(query.model->statics, options.reductions.rewriting),
        solver_(terms_, budget, options.dump),
        program_(*query.model, *query.library, query.contract, predicate_depth(query)),
        contract_(unfold_contract(*query.model, query.contract, predicate_depth(query))),
        search_(program_, solver_, query.bounds.unroll,
                !mentions_tid({query.model, query.library, query.contract})) {
    for (std::uint32_t index = 0; index < history_.symbols.size(); ++index)
      symbols_.push_back(Term::variable(index));
  }

  void run(Membership& result) {
    HistoryQuestion whole = prefix(history_.actions.size());
    whole.pending_calls_wait = query_.pending_calls_wait;
    Choices choices;
    bool met_cut = false;
    do {
      PathCondition path_condition{.variables = std::uint32_t(symbols_.size())};
      if (!assume_inputs(path_condition, choices)) continue;
      // With concrete values, one search gives both the answer and the run.
      if (symbols_.empty() && describe_run(whole, path_condition, Demands::forbidden, result))
        continue;
      const HistoryVerdict verdict = symbols_.empty() && !search_.met_demand()
                                         ? failed_search()
                                         : check_history(search_, whole, path_condition);
      if (verdict == HistoryVerdict::refuted) return describe_violation(path_condition, result);
      if (verdict == HistoryVerdict::linearizable)
        describe_run(whole, path_condition, Demands::allowed, result);
      met_cut = met_cut || verdict == HistoryVerdict::cut;
    } while (choices.advance());
    if (met_cut)
      throw Undecided(UnknownReason::specification_cut,
                      "the history has no explanation within the bounds on the library's loops and "
                      "predicates");
    result.verdict = Verdict::verified;
  }

  /// How many leading actions the search that was stopped had explained.
  std::size_t progress() const {
    const std::size_t actions = history_.actions.size();
    const bool is_certain = symbols_.empty() && !history_.precedence && !search_.met_demand() &&
                            std::size_t(search_.furthest_time()) < actions;
    return is_certain ? search_.furthest_time() : 0;
  }

  Statistics statistics() {
    return {search_.states(), solver_.smt().usage().queries, solver_.smt().usage().seconds,
            "search: explainer"};
  }

private:
  /// Deep enough for every cell that one action transfers.
  static int predicate_depth(const MembershipQuery& query) {
    int depth = query.bounds.predicate_depth();
    if (query.bounds.depth == 0)
      for (const SymbolicAction& action : query.history->actions)
        depth = std::max(depth, int(action.transferred.size()) + 1);
    return depth;
  }

  HistoryVerdict failed_search() const {
    return search_.met_cut() ? HistoryVerdict::cut : HistoryVerdict::refuted;
  }

  /// A number that the layout puts inside a static stands for that place.
  Term term_of(const Expr& expr) {
    const Term term = evaluate(terms_, expr, {symbols_});
    const Word value = term.value().value_or(0);
    if (!private_window.contains(value) && !shared_window.contains(value)) return term;
    for (StaticId id = 0; id < StaticId(query_.layout.size()); ++id)
      if (value >= query_.layout[id] && value - query_.layout[id] < terms_.statics()[id].size)
        return Term::address(id).with_offset(value - query_.layout[id]);
    return term;
  }

  Cells cells_of(const std::vector<SymbolicCell>& cells) {
    Cells result;
    for (const auto& cell : cells)
      result.push_back({term_of(cell.address), term_of(cell.value), cell.share});
    return result;
  }

  /// The regions that the library or its contract names.
  std::vector<StaticId> named_regions() const {
    std::set<StaticId> named;
    const auto note = [&](const Expr& node) {
      if (node.kind == Expr::Kind::address && !terms_.statics()[node.value].is_private)
        named.insert(StaticId(node.value));
    };
    for_each_expr_node(program_, note);
    for_each_expr_node(contract_, note);
    return {named.begin(), named.end()};
  }

  /// The first `length` actions. The time of an action is its index.
  HistoryQuestion prefix(std::size_t length) {
    HistoryQuestion question{.footprint = cells_of(history_.footprint), .contract = &contract_};
    if (query_.layout.empty()) question.movable_statics = named_regions();
    std::map<int, std::size_t> open_call;
    std::vector<int> call_of(length);
    for (std::size_t time = 0; time < length; ++time) {
      const SymbolicAction& action = history_.actions[time];
      if (action.is_call) {
        open_call[action.thread] = question.calls.size();
        CallRecord& call = question.calls.emplace_back(
            CallRecord{find_method(contract_, action.method), action.thread, int(time)});
        for (const Expr& argument : action.values) call.arguments.push_back(term_of(argument));
        call.received = cells_of(action.transferred);
        if (!history_.precedence) continue;
        auto& predecessors = question.predecessors.emplace_back();
        for (const int earlier : history_.precedence->at(time))
          predecessors.push_back(call_of[earlier]);
      } else {
        call_of[time] = int(open_call.at(action.thread));
        CallRecord& call = question.calls[open_call.at(action.thread)];
        call.returned_at = int(time);
        if (!action.values.empty()) call.result = term_of(action.values.front());
        call.given = cells_of(action.transferred);
      }
    }
    return question;
  }

  bool assume_inputs(PathCondition& path_condition, Choices& choices) {
    for (StaticId id = 0; id < StaticId(query_.layout.size()); ++id)
      path_condition.literals.push_back(
          terms_.equal(Term::address(id), terms_.word(query_.layout[id])));
    Path path(solver_, path_condition, choices);
    for (const Expr& assumption : history_.assumptions)
      path.assume(holds(terms_, assumption, {symbols_}));
    return path.is_alive();
  }

  bool describe_run(const HistoryQuestion& question, const PathCondition& path_condition,
                    Demands demands, Membership& result) {
    const std::optional<SpecificationRun> run = search_.find(question, path_condition, demands);
    if (!run) return false;
    result.linearization.clear();
    for (const RunEvent event : run->events) {
      const CallRecord& call = question.calls[event.call];
      result.linearization.push_back(event.is_return ? call.returned_at : call.called_at);
    }
    result.longest_prefix = result.linearization.size();
    return true;
  }

  void describe_violation(PathCondition path_condition, Membership& result) {
    result.verdict = Verdict::violated;
    result.kind =
        search_.could_start() ? ViolationKind::not_linearizable : ViolationKind::footprint;
    result.longest_prefix = 0;
    result.linearization.clear();
    const std::size_t actions = history_.actions.size();
    std::size_t works = std::min<std::size_t>(search_.furthest_time(), actions);
    if (!symbols_.empty()) {
      solver_.smt().solve_small(path_condition.as_conditions(terms_), symbols_);
      for (Term& symbol : symbols_) {
        result.valuation.push_back(solver_.smt().value(symbol));
        symbol = terms_.word(result.valuation.back());
      }
      path_condition = {};
      Choices choices;
      assume_inputs(path_condition, choices);
      works = 0;
    }
    if (result.kind == ViolationKind::footprint || query_.pending_calls_wait) return;

    // The failed search is only a hint: a call whose return is cut off may do more, and one that
    // has not started may yet be refused. Prefixes that work are closed downwards, except under
    // weak memory. There this finds one that fails while the next shorter one works.
    const auto works_up_to = [&](std::size_t length) {
      return describe_run(prefix(length), path_condition, Demands::allowed, result);
    };
    if (!works_up_to(works)) works = 0;
    std::size_t fails = actions;
    for (std::size_t step = 1; works + 1 < fails; step *= 2) {
      const std::size_t length = std::min(works + step, (works + fails) / 2);
      (works_up_to(length) ? works : fails) = length;
    }
    if (works < actions && !history_.actions[works].is_call)
      list_allowed(works, path_condition, result);
  }

  void list_allowed(std::size_t time, const PathCondition& path_condition, Membership& result) {
    HistoryQuestion question = prefix(time + 1);
    const auto call = std::ranges::find(question.calls, int(time), &CallRecord::returned_at);
    result.allowed = allowed_returns(search_, program_, question, *call, path_condition,
                                     max_allowed_returns + 1);
    result.may_allow_more = result.allowed.size() > max_allowed_returns;
    if (result.may_allow_more) result.allowed.pop_back();
  }

  const MembershipQuery& query_;
  const SymbolicHistory& history_;
  Terms terms_;
  SolverCache solver_;
  Program program_;
  std::vector<MethodCases> contract_;
  LinearizationSearch search_;
  std::vector<Term> symbols_;
};

} // namespace
} // namespace handoff::search

namespace handoff {

Membership decide_membership(const MembershipQuery& query, const EngineOptions& options,
                             const Budget& budget) {
  Membership result;
  search::MembershipCheck check(query, options, budget);
  try {
    check.run(result);
  } catch (const Undecided& undecided) {
    // A violation stands even if time ran out while it was being described.
    if (result.verdict != Verdict::violated ||
        result.valuation.size() < query.history->symbols.size())
      result = {.reason = undecided.reason,
                .detail = undecided.what(),
                .longest_prefix = check.progress()};
  }
  result.statistics = check.statistics();
  return result;
}

} // namespace handoff
