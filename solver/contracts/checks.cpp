// Precision and extension, on heaps as arrays. Z3 is asked only about what is not plain.
#include "solver/contracts/checks.h"

#include "encoding/atoms.h"
#include "encoding/heap.h"
#include "solver/contracts/witness.h"
#include "solver/smt/smt.h"

namespace handoff {
namespace {

/// One case of an assertion, produced from nothing or consumed from a heap.
struct CaseInstance {
  Term holds;
  std::vector<Term> slots;
  std::vector<CellTerm> cells;
  HeapTerm heap; ///< What was produced, or what is left.
  bool is_cut = false;
};

/// The least state that has both of these parts of one state.
Heap least_state_above(Heap first, const Heap& second) {
  first.insert(first.end(), second.begin(), second.end());
  std::ranges::sort(first, std::greater());
  const auto is_same_cell = [](const Cell& a, const Cell& b) { return a.address == b.address; };
  first.erase(std::unique(first.begin(), first.end(), is_same_cell), first.end());
  return {first.rbegin(), first.rend()};
}

/// The question about one method: its arguments, result and thread are variables.
class MethodQuestion {
public:
  MethodQuestion(const Model& model, const MethodContract& method, int depth, Terms& terms,
                 Smt& smt, const Budget& budget)
      : model_(model), method_(method), depth_(depth), terms_(terms), smt_(smt), budget_(budget),
        fresh_(terms), tid_(fresh_.word(Domain::int32)) {
    for (std::size_t i = 0; i < method.parameters.size(); ++i) fixed_.push_back(fresh_.word());
    fixed_.push_back(method.has_result ? fresh_.word() : Term());
  }

  bool met_a_cut() const { return met_a_cut_; }

  std::optional<ContractWitness> find_imprecision() {
    if (auto witness = imprecision(method_.precondition, before_the_call(method_))) return witness;
    // Most postconditions are plainly precise whatever the precondition binds.
    CaseInstance any_call = before_the_call(method_);
    for (std::size_t slot = fixed_.size(); slot < any_call.slots.size(); ++slot)
      any_call.slots[slot] = fresh_.word();
    if (contested(consumed(method_.postcondition, with_result(any_call.slots), any_heap(fresh_)))
            .empty())
      return std::nullopt;
    for (CaseInstance& call : produced(method_.precondition, before_the_call(method_).slots)) {
      call.slots = with_result(call.slots);
      if (auto witness = imprecision(method_.postcondition, call)) return witness;
    }
    return std::nullopt;
  }

  std::optional<ContractWitness> find_state_without(const MethodContract& base) {
    const CaseInstance nothing = before_the_call(method_);
    for (const CaseInstance& call : produced(method_.precondition, nothing.slots)) {
      const auto parts = consumed(base.precondition, before_the_call(base).slots, call.heap);
      if (auto witness = unmatched(nothing, call, parts, false)) return witness;
      for (const CaseInstance& ret : produced(method_.postcondition, with_result(call.slots)))
        for (const CaseInstance& part : parts) {
          if (part.is_cut) continue;
          CaseInstance both = call;
          both.holds = terms_.both(call.holds, part.holds);
          const auto rests = consumed(base.postcondition, with_result(part.slots), ret.heap);
          if (auto witness = unmatched(both, ret, rests, true)) return witness;
        }
    }
    return std::nullopt;
  }

private:
  CaseInstance before_the_call(const MethodContract& method) const {
    std::vector<Term> slots(fixed_.begin(), fixed_.end() - 1);
    slots.resize(method.slots);
    return {Term::truth(true), std::move(slots)};
  }

  std::vector<Term> with_result(std::vector<Term> slots) const {
    slots[method_.result_slot()] = fixed_.back();
    return slots;
  }

  template <class Apply>
  std::vector<CaseInstance> instances(const Assertion& assertion, const std::vector<Term>& slots,
                                      const Apply& apply) {
    const Cases cases = unfold(model_, assertion, int(slots.size()), depth_);
    std::vector<CaseInstance> all;
    for (const Case& which : cases.cases) {
      budget_.poll();
      met_a_cut_ |= which.is_cut;
      CaseInstance instance{.slots = slots, .is_cut = which.is_cut};
      instance.slots.resize(cases.slots);
      if (!apply(which, Frame{instance.slots, tid_}, instance)) continue;
      instance.slots.resize(slots.size());
      all.push_back(std::move(instance));
    }
    return all;
  }

  std::vector<CaseInstance> produced(const Assertion& assertion, const std::vector<Term>& slots) {
    return instances(assertion, slots, [&](const Case& which, Frame frame, CaseInstance& instance) {
      HeapProducer producer(terms_, fresh_);
      produce(terms_, which, frame, producer);
      instance.holds = producer.possible();
      instance.cells = producer.gained();
      instance.heap = producer.heap();
      return !which.is_cut;
    });
  }

  std::vector<CaseInstance> consumed(const Assertion& assertion, const std::vector<Term>& slots,
                                     const HeapTerm& heap) {
    return instances(assertion, slots, [&](const Case& which, Frame frame, CaseInstance& instance) {
      HeapSupply supply(terms_, heap);
      if (!consume(terms_, which, frame, supply)) return false;
      instance.holds = supply.matched();
      instance.cells = supply.taken();
      instance.heap = supply.rest();
      return true;
    });
  }

  /// The cases that may hold together with another one that takes other cells.
  std::vector<CaseInstance> contested(std::vector<CaseInstance> cases) const {
    std::erase_if(cases, [](const CaseInstance& which) { return which.is_cut; });
    std::vector<CaseInstance> kept;
    for (const CaseInstance& which : cases) {
      budget_.poll();
      if (std::ranges::any_of(cases, [&](const CaseInstance& other) {
            return which.heap.shares != other.heap.shares &&
                   !is_plainly_false(terms_, terms_.both(which.holds, other.holds));
          }))
        kept.push_back(which);
    }
    return kept;
  }

  std::optional<ContractWitness> imprecision(const Assertion& assertion, const CaseInstance& call) {
    const HeapTerm heap = any_heap(fresh_);
    const std::vector<CaseInstance> cases = contested(consumed(assertion, call.slots, heap));
    if (cases.empty()) return std::nullopt;

    // Two cases hold, and leave different shares of some cell.
    const Term address = fresh_.word();
    const std::array left_over{fresh_.of(Sort::share), fresh_.of(Sort::share)};
    std::vector<Term> conditions{call.holds, terms_.less(left_over[0], left_over[1])};
    std::array<std::vector<Term>, 2> ways;
    std::vector<CellTerm> cells;
    for (const CaseInstance& which : cases) {
      for (const int side : {0, 1})
        ways[side].push_back(terms_.both(
            which.holds, terms_.equal(terms_.select(which.heap.shares, address), left_over[side])));
      cells.insert(cells.end(), which.cells.begin(), which.cells.end());
    }
    for (const CellTerm& cell : cells)
      conditions.push_back(is_well_formed_at(terms_, heap, cell.address));
    for (const std::vector<Term>& side : ways) conditions.push_back(terms_.any_of(side));
    if (!solve(conditions, call.cells, cells)) return std::nullopt;

    ContractWitness witness = witness_of(assertion, call);
    for (const std::vector<Term>& side : ways) {
      const auto way = std::ranges::find_if(side, [&](Term it) { return smt_.value(it) != 0; });
      witness.substates.push_back(smt_.state(cases.at(way - side.begin()).cells));
    }
    witness.state = least_state_above(witness.substates[0], witness.substates[1]);
    return witness;
  }

  std::optional<ContractWitness> unmatched(const CaseInstance& call, const CaseInstance& state,
                                           const std::vector<CaseInstance>& parts, bool at_return) {
    std::vector<Term> conditions{call.holds, state.holds};
    for (const CaseInstance& part : parts) conditions.push_back(terms_.negate(part.holds));
    if (!solve(conditions, call.cells, state.cells)) return std::nullopt;
    ContractWitness witness =
        witness_of(at_return ? method_.postcondition : method_.precondition, call);
    witness.state = smt_.state(state.cells);
    return witness;
  }

  bool solve(std::vector<Term> conditions, std::vector<CellTerm> cells,
             const std::vector<CellTerm>& more_cells) {
    if (is_plainly_false(terms_, terms_.all_of(conditions))) return false;
    conditions.push_back(terms_.less(Term(), tid_));
    std::vector<Term> words = fixed_;
    cells.insert(cells.end(), more_cells.begin(), more_cells.end());
    for (const CellTerm& cell : cells) words.insert(words.end(), {cell.address, cell.value});
    if (!smt_.satisfiable(conditions)) return false;
    conditions.push_back(terms_.equal(tid_, terms_.word(1)));
    if (smt_.solve_small(conditions, words)) return true;
    conditions.pop_back();
    return smt_.solve_small(conditions, words);
  }

  ContractWitness witness_of(const Assertion& assertion, const CaseInstance& call) {
    ContractWitness witness{.method = method_.name,
                            .in_postcondition = &assertion == &method_.postcondition,
                            .pos = assertion.pos.line > 0 ? assertion.pos : method_.pos,
                            .thread = int(smt_.value(tid_)),
                            .layout = smt_.solution().layout(),
                            .precondition_state = smt_.state(call.cells)};
    for (std::size_t i = 0; i + 1 < fixed_.size(); ++i)
      witness.arguments.push_back(smt_.value(fixed_[i]));
    if (witness.in_postcondition && method_.has_result) witness.result = smt_.value(fixed_.back());
    return witness;
  }

  const Model& model_;
  const MethodContract& method_;
  int depth_;
  Terms& terms_;
  Smt& smt_;
  const Budget& budget_;
  FreshVariables fresh_;
  Term tid_;
  std::vector<Term> fixed_; ///< The arguments, then the result.
  bool met_a_cut_ = false;
};

template <class Find>
ContractOutcome ask_of_each_method(const Model& model, const Contract& contract,
                                   const Bounds& bounds, const EngineOptions& options,
                                   const Budget& budget, const Find& find) {
  Terms terms(model.statics);
  Smt smt(terms, budget, options.dump);
  ContractOutcome outcome{.verdict = Verdict::verified};
  try {
    for (const MethodContract& method : contract.methods) {
      MethodQuestion question(model, method, bounds.predicate_depth(), terms, smt, budget);
      outcome.witness = find(question, method);
      outcome.depth_cut |= question.met_a_cut();
      if (!outcome.witness) continue;
      outcome.verdict = Verdict::violated;
      break;
    }
  } catch (...) {
    const Undecided failure = current_failure();
    outcome = {.reason = failure.reason, .detail = failure.what()};
  }
  outcome.statistics = {.solver_queries = smt.usage().queries,
                        .solver_seconds = smt.usage().seconds,
                        .decided_by = smt.usage().queries > 0 ? "solver" : "rewriting"};
  return outcome;
}

} // namespace

ContractOutcome check_precise(const Model& model, const Contract& contract, const Bounds& bounds,
                              const EngineOptions& options, const Budget& budget) {
  return ask_of_each_method(model, contract, bounds, options, budget,
                            [&](MethodQuestion& question, const MethodContract& method) {
                              auto witness = question.find_imprecision();
                              if (witness) confirm_imprecision(model, method, bounds, *witness);
                              return witness;
                            });
}

ContractOutcome check_extends(const Model& model, const Contract& contract, const Contract& base,
                              const Bounds& bounds, const EngineOptions& options,
                              const Budget& budget) {
  const auto has_counterparts = [](const Contract& one, const Contract& other) {
    return std::ranges::all_of(one.methods, [&](const MethodContract& method) {
      const MethodContract* twin = find_named(other.methods, method.name);
      return twin != nullptr && twin->parameters.size() == method.parameters.size() &&
             twin->has_result == method.has_result;
    });
  };
  if (!has_counterparts(contract, base) || !has_counterparts(base, contract))
    return {.reason = UnknownReason::not_applicable,
            .detail = contract.name + " and " + base.name + " do not have the same methods"};
  return ask_of_each_method(model, contract, bounds, options, budget,
                            [&](MethodQuestion& question, const MethodContract& method) {
                              const MethodContract& weaker = *find_named(base.methods, method.name);
                              auto witness = question.find_state_without(weaker);
                              if (witness)
                                confirm_no_extension(model, method, weaker, base.name, bounds,
                                                     *witness);
                              return witness;
                            });
}

} // namespace handoff
