// Encodes footprints as array heaps, and asks Z3 for a valuation under which a step is undefined.
#include "solver/histories/valuations.h"

#include "encoding/heap.h"
#include "models/theory/linearization.h"
#include "solver/smt/smt.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// Any two cells may be one if addresses are symbolic, so the formulas grow with the square.
constexpr std::size_t max_aliasing_cells = 2000;

void for_each_state(const SymbolicHistory& history,
                    const std::function<void(const std::vector<SymbolicCell>&)>& visit) {
  visit(history.footprint);
  for (const SymbolicAction& action : history.actions) visit(action.transferred);
}

bool has_symbolic_address(const SymbolicHistory& history) {
  bool found = false;
  for_each_state(history, [&](const std::vector<SymbolicCell>& cells) {
    for (const SymbolicCell& cell : cells) found = found || !cell.address.is_constant();
  });
  return found;
}

Expr lies_in(const Expr& address, Window window) {
  return Expr::binary(Op::uless, Expr::binary(Op::sub, address, Expr::constant(window.first)),
                      Expr::constant(window.end - window.first));
}

/// A heap that stands for its footprint, or for itself. If all addresses are numbers it is kept as
/// one heap for each, so that a long history takes linear time.
class SplitHeap {
public:
  SplitHeap(Terms& terms, bool may_alias) : terms_(terms), may_alias_(may_alias) {}

  /// Changes the heap by each cell, and gives the condition for that to be defined.
  Term change(PartialHeap (*operation)(Terms&, const HeapTerm&, const CellTerm&),
              const std::vector<CellTerm>& cells) {
    std::vector<Term> conditions;
    for (const CellTerm& cell : cells) {
      const Word key = may_alias_ ? 0 : cell.address.value().value();
      HeapTerm& part = parts_.try_emplace(key, empty_heap(terms_)).first->second;
      const PartialHeap changed = operation(terms_, part, cell);
      part = changed.heap;
      conditions.push_back(changed.defined);
    }
    return terms_.all_of(conditions);
  }

private:
  Terms& terms_;
  bool may_alias_;
  std::unordered_map<Word, HeapTerm> parts_;
};

/// The symbols of a history as variables, under its assumptions.
class ValuationQuery {
public:
  ValuationQuery(const SymbolicHistory& history, const Budget& budget, Statistics& statistics)
      : smt_(terms_, budget), statistics_(statistics) {
    FreshVariables fresh(terms_);
    for (std::size_t count = history.symbols.size(); count > 0; --count)
      symbols_.push_back(fresh.word());
    for (const Expr& assumption : history.assumptions)
      assumptions_.push_back(holds(terms_, assumption, {symbols_}));
  }
  ~ValuationQuery() {
    statistics_.solver_queries += smt_.usage().queries;
    statistics_.solver_seconds += smt_.usage().seconds;
  }
  ValuationQuery(const ValuationQuery&) = delete;
  ValuationQuery& operator=(const ValuationQuery&) = delete;

  Terms& terms() { return terms_; }
  Term value(const Expr& expr) { return evaluate(terms_, expr, {symbols_}); }

  std::vector<CellTerm> state(const std::vector<SymbolicCell>& cells) {
    std::vector<CellTerm> result;
    result.reserve(cells.size());
    for (const SymbolicCell& cell : cells)
      result.push_back({value(cell.address), value(cell.value), cell.share});
    return result;
  }

  /// A valuation under which not all the claims hold.
  std::optional<std::vector<Word>> refute(std::span<const Term> claims) {
    std::vector<Term> conditions = assumptions_;
    conditions.push_back(terms_.negate(terms_.all_of(claims)));
    if (!smt_.solve_small(conditions, symbols_)) return std::nullopt;
    std::vector<Word> values;
    values.reserve(symbols_.size());
    for (const Term symbol : symbols_) values.push_back(smt_.value(symbol));
    return values;
  }

  SymbolValues decide(std::span<const Term> claims) {
    if (auto values = refute(claims)) return {std::move(*values), true};
    if (auto values = refute(std::array{Term::truth(false)})) return {std::move(*values), false};
    throw Undecided(UnknownReason::vacuous,
                    "No values of the symbols satisfy the `assume` lines, give every cell an "
                    "address, and keep the cells of the footprint apart.");
  }

private:
  const std::vector<Static> no_statics_;
  Terms terms_{no_statics_};
  Smt smt_;
  Statistics& statistics_;
  std::vector<Term> symbols_;
  std::vector<Term> assumptions_;
};

/// Two states are equal if each is a part of the other.
Term same_action(ValuationQuery& query, const SymbolicAction& left, const SymbolicAction& right,
                 bool may_alias) {
  Terms& terms = query.terms();
  if (left.is_call != right.is_call || left.method != right.method ||
      left.values.size() != right.values.size())
    return Term::truth(false);
  std::vector<Term> conditions;
  for (std::size_t index = 0; index < left.values.size(); ++index)
    conditions.push_back(
        terms.equal(query.value(left.values[index]), query.value(right.values[index])));
  for (const auto& [whole, part] : {std::pair{&left, &right}, std::pair{&right, &left}}) {
    SplitHeap heap(terms, may_alias);
    heap.change(compose_cell, query.state(whole->transferred));
    conditions.push_back(heap.change(subtract_cell, query.state(part->transferred)));
  }
  return terms.all_of(conditions);
}

} // namespace

void assume_well_formed(SymbolicHistory& history) {
  if (!has_symbolic_address(history)) return;
  std::size_t total = 0;
  for_each_state(history, [&](const std::vector<SymbolicCell>& cells) { total += cells.size(); });
  if (total > max_aliasing_cells)
    throw Undecided(UnknownReason::limit,
                    fmt::format("A history with symbolic addresses may list at most {} cells, and "
                                "this one lists {}.",
                                max_aliasing_cells, total));

  const auto assume = [&](Expr condition) {
    if (!condition.is_constant()) history.assumptions.push_back(std::move(condition));
  };
  for_each_state(history, [&](const std::vector<SymbolicCell>& cells) {
    for (const SymbolicCell& cell : cells) {
      assume(lies_in(cell.address, {1, max_address + 1}));
      assume(Expr::logical_not(lies_in(cell.address, private_window)));
    }
  });
  for (auto cell = history.footprint.begin(); cell != history.footprint.end(); ++cell)
    for (auto other = history.footprint.begin(); other != cell; ++other)
      assume(Expr::logical_not(Expr::binary(Op::equal, cell->address, other->address)));
}

void share_symbols(SymbolicHistory& first, SymbolicHistory& second) {
  std::unordered_map<std::string, Word> numbers;
  for (const std::string& name : first.symbols) numbers.emplace(name, numbers.size());
  for (const std::string& name : second.symbols)
    if (numbers.emplace(name, numbers.size()).second) first.symbols.push_back(name);

  const auto rename = [&](Expr& expr) {
    for_each_node(expr, [&](Expr& node) {
      if (node.kind == Expr::Kind::local) node.value = numbers.at(second.symbols[node.value]);
    });
  };
  for_each_history_word(second, rename);
  for (Expr& assumption : second.assumptions) {
    rename(assumption);
    first.assumptions.push_back(assumption);
  }
  second.symbols = first.symbols;
  second.assumptions = first.assumptions;
}

SymbolValues refute_balance(const SymbolicHistory& history, const Budget& budget,
                            Statistics& statistics) {
  ValuationQuery query(history, budget, statistics);
  SplitHeap footprint(query.terms(), has_symbolic_address(history));
  footprint.change(compose_cell, query.state(history.footprint));
  std::vector<Term> defined;
  for (const SymbolicAction& action : history.actions) {
    budget.poll();
    defined.push_back(footprint.change(action.is_call ? compose_cell : subtract_footprint_cell,
                                       query.state(action.transferred)));
  }

  SymbolValues valuation = query.decide(defined);
  // Bisects: so many actions are always balanced, and so many are not under this valuation.
  std::size_t balanced = 0;
  std::size_t unbalanced = defined.size();
  while (valuation.refutes && balanced + 1 < unbalanced) {
    const std::size_t middle = (balanced + unbalanced) / 2;
    auto values = query.refute(std::span(defined).first(middle));
    (values ? unbalanced : balanced) = middle;
    if (values) valuation.values = std::move(*values);
  }
  return valuation;
}

SymbolValues refute_linearization(const SymbolicHistory& first, const SymbolicHistory& second,
                                  const Budget& budget, Statistics& statistics) {
  ValuationQuery query(first, budget, statistics);
  const Linearization order = match_by_thread(first.actions, second.actions);
  if (!order || find_reordering(first.actions, order.bijection))
    return query.decide(std::array{Term::truth(false)});

  const bool may_alias = has_symbolic_address(first) || has_symbolic_address(second);
  SplitHeap footprint(query.terms(), may_alias);
  footprint.change(compose_cell, query.state(first.footprint));
  std::vector<Term> claims{
      footprint.change(subtract_footprint_cell, query.state(second.footprint))};
  for (std::size_t index = 0; index < first.actions.size(); ++index) {
    budget.poll();
    claims.push_back(same_action(query, first.actions[index],
                                 second.actions[order.bijection[index]], may_alias));
  }
  return query.decide(claims);
}

} // namespace handoff
