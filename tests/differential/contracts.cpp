#include "contracts.h"

#include "frontend/history/writer.h"
#include "models/interpreter/layout.h"
#include "models/interpreter/satisfaction.h"
#include "solver/claims/check.h"
#include "solver/names.h"

#include <algorithm>
#include <utility>

namespace handoff::differential {
namespace {

using interpreter::Match;
using Words = std::vector<Word>;

/// Values are below this, and so are the addresses that have cells.
constexpr Word small_words = 4;

std::vector<Words> all_rows(std::size_t length) {
  std::vector<Words> rows{{}};
  for (; length > 0; --length)
    for (const Words& shorter : std::exchange(rows, {}))
      for (Word word = 0; word < small_words; ++word) rows.emplace_back(shorter).push_back(word);
  return rows;
}

class ContractOracle {
public:
  ContractOracle(const Model& model, const MethodContract& method, const MethodContract* base)
      : model_(model), layout_(interpreter::default_layout(model)), method_(method), base_(base) {
    // Every small state is a part of one of these.
    for (const Words& values : all_rows(small_words - 1)) {
      Heap& heap = heaps_.emplace_back();
      for (const Word value : values) heap.push_back({Word(heap.size()) + 1, value});
    }
  }

  std::optional<Evidence> run() {
    for (const Words& arguments : all_rows(method_.parameters.size()))
      for (const Slots& call : examine(&MethodContract::precondition, {arguments, arguments}))
        for (Word result = 0; result < (method_.has_result ? small_words : 1); ++result) {
          Slots slots = call;
          slots.first[method_.result_slot()] = result;
          if (base_ != nullptr) slots.second[base_->result_slot()] = result;
          examine(&MethodContract::postcondition, slots);
        }
    return found_;
  }

private:
  using Clause = Assertion MethodContract::*;
  /// Of the method, and of its base.
  using Slots = std::pair<Words, Words>;

  std::vector<Match> parts_of(const Heap& heap, const MethodContract& method, Clause clause,
                              Words slots) const {
    slots.resize(method.slots);
    return interpreter::satisfying_substates(
               {&model_, &(method.*clause), std::move(slots), 1, layout_}, heap)
        .found;
  }

  /// Gives the values that the clause can leave in the slots.
  std::set<Slots> examine(Clause clause, const Slots& slots) {
    std::set<Slots> left;
    for (const Heap& heap : heaps_) {
      const std::vector<Match> parts = parts_of(heap, method_, clause, slots.first);
      for (const Match& part : parts) {
        if (part.state != parts.front().state) refute(ViolationKind::imprecise, heap);
        if (base_ == nullptr) {
          left.emplace(part.slots, Words());
          continue;
        }
        const std::vector<Match> within = parts_of(part.state, *base_, clause, slots.second);
        if (within.empty()) refute(ViolationKind::not_extension, part.state);
        for (const Match& least : within) left.emplace(part.slots, least.slots);
      }
    }
    return left;
  }

  void refute(ViolationKind kind, const Heap& state) {
    if (!found_)
      found_ = {"oracle", kind, 0, true,
                std::string(name_of(kind)) + " in " + method_.name + ": " + format_state(state)};
  }

  const Model& model_;
  Words layout_;
  const MethodContract& method_;
  const MethodContract* base_;
  std::vector<Heap> heaps_;
  std::optional<Evidence> found_;
};

} // namespace

Comparison compare_on_contracts(const Model& model, const Check& check, const Panel& panel) {
  Comparison comparison{.oracle_is_exhaustive = true};
  for (const MethodContract& method : model.contracts[check.contract].methods) {
    const MethodContract* base =
        check.base < 0 ? nullptr : find_named(model.contracts[check.base].methods, method.name);
    if (auto evidence = ContractOracle(model, method, base).run())
      comparison.evidence.push_back(std::move(*evidence));
  }
  comparison.oracle_refutes = !comparison.evidence.empty();

  // A witness of the solver's has been confirmed by the reference interpreter.
  const CheckResult result = run_check(model, check, {}, budget_of(panel));
  comparison.verdict =
      result.verdict == Verdict::violated ? name_of(result.kind) : name_of(result.verdict);
  if (result.verdict == Verdict::unknown && result.reason == UnknownReason::internal)
    comparison.disagreements.push_back(
        {"contracts", "it reports an internal error", result.detail});
  if (result.verdict == Verdict::verified && comparison.oracle_refutes)
    comparison.disagreements.push_back({"contracts", "it verifies what is refuted",
                                        "oracle finds " + comparison.evidence.front().story});
  return comparison;
}

} // namespace handoff::differential
