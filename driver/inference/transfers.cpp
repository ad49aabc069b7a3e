// The library first keeps all that comes in. Then it gives out as much as is safe: results, what it
// stores through parameters, and last the parameters themselves.
#include "driver/inference/transfers.h"

#include "driver/inference/amendments.h"
#include "report/wording.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>

namespace handoff::inference {
namespace {

bool is_untyped(const WordType& type) { return type.target && type.target->cells.empty(); }

bool has_pointer(const MethodDraft& method) {
  const Signature& signature = method.signature;
  return (signature.result && signature.result->target) ||
         llvm::any_of(signature.parameters,
                      [](const auto& parameter) { return parameter.type.target.has_value(); });
}

const Fault* fault_of(const CheckResult& result) {
  const Trace* trace = violating_trace(result);
  return trace != nullptr && trace->fault ? &*trace->fault : nullptr;
}

class TransferSearch {
public:
  TransferSearch(Draft& draft, const Trials& trials) : draft_(draft), trials_(trials) {}

  void run() {
    keep_everything();
    const std::optional<Assumptions> stated = make_safe();
    for (MethodDraft& method : draft_.methods)
      if (draft_.has_method(method)) give_result(method);
    for_each_pointer([&](MethodDraft& method, Passing& passing, const WordType& type) {
      if (type.inner_target) deliver(method, passing);
    });
    for_each_pointer([&](MethodDraft& method, Passing& passing, const WordType& type) {
      if (passing.comes_in && passing.delivers.empty()) give_back(method, passing, type);
    });
    lend_from_pool();
    if (stated) draft_.assumptions = *stated;
  }

private:
  enum class Finding : std::uint8_t { safe, unsafe, undecided };

  template <class Visit>
  void for_each_pointer(const Visit& visit) {
    for (MethodDraft& method : draft_.methods)
      for (std::size_t index = 0; index < method.parameters.size(); ++index)
        if (const WordType& type = method.signature.parameters[index].type;
            type.target && draft_.has_method(method))
          visit(method, method.parameters[index], type);
  }

  /// A fault that every candidate has says nothing about this one.
  Finding test() {
    last_ = trials_.run(draft_);
    if (last_.verdict == Verdict::verified) return Finding::safe;
    const Fault* fault = fault_of(last_);
    const bool is_old = fault != nullptr && unmended_ && fault->kind == unmended_->kind &&
                        fault->pos == unmended_->pos;
    return last_.verdict == Verdict::violated && !is_old ? Finding::unsafe : Finding::undecided;
  }

  /// Beside a typed node, a `void *` is taken for the value that the node carries.
  void keep_everything() {
    for_each_pointer([](MethodDraft& method, Passing& passing, const WordType& type) {
      passing.comes_in =
          !is_untyped(type) || llvm::none_of(method.signature.parameters, [](const auto& other) {
            return other.type.target && other.type.target->is_record;
          });
    });
  }

  /// If that takes an assumption, gives those to go back to.
  std::optional<Assumptions> make_safe() {
    if (test() != Finding::unsafe) return std::nullopt;
    const CheckResult first = last_;
    const Draft original = draft_;
    for_each_pointer(
        [](MethodDraft&, Passing& passing, const WordType&) { passing.comes_in = true; });
    if (learn_untyped_cells()) return std::nullopt;
    draft_ = original;
    for (const std::vector<Amendment>& kind : sequential_amendments(original))
      for (const Amendment& amendment : kind) {
        draft_.assumptions = amendment.assumptions;
        if (test() != Finding::safe) continue;
        // Code that asserts what is in an object has stated its precondition.
        const bool is_stated = first.kind == ViolationKind::assertion &&
                               amendment.assumptions.zeroed != original.assumptions.zeroed;
        return is_stated ? std::nullopt : std::optional(original.assumptions);
      }
    draft_ = original;
    if (const Fault* fault = fault_of(first)) unmended_ = *fault;
    return std::nullopt;
  }

  /// Adds the cells that the code reaches from a `void *`, and gives whether that makes it safe.
  bool learn_untyped_cells() {
    constexpr std::size_t most_cells = 32;
    constexpr Word farthest = 4096;
    while (test() == Finding::unsafe && draft_.untyped_offsets.size() < most_cells) {
      const Fault* fault = fault_of(last_);
      if (fault == nullptr || !fault->address) return false;
      Word nearest = farthest;
      for (const InterfaceAction& action : actions_of(last_))
        for (const MethodDraft& method : draft_.methods)
          for (std::size_t index = 0; index < method.parameters.size(); ++index)
            if (action.is_call && action.method == method.signature.name &&
                is_untyped(method.signature.parameters[index].type) &&
                action.values[index] < *fault->address)
              nearest = std::min(nearest, *fault->address - action.values[index]);
      if (nearest == farthest || llvm::is_contained(draft_.untyped_offsets, nearest)) return false;
      draft_.untyped_offsets.push_back(nearest);
      llvm::sort(draft_.untyped_offsets);
    }
    return last_.verdict == Verdict::verified;
  }

  void give_result(MethodDraft& method) {
    constexpr std::size_t most_sentinels = 2;
    if (!method.signature.result || !method.signature.result->target) return;
    method.gives_result = true;
    while (test() == Finding::unsafe) {
      const std::optional<Word> sentinel = constant_result(method);
      if (!sentinel || method.sentinels.size() == most_sentinels) {
        method.gives_result = false;
        method.sentinels.clear();
        return;
      }
      method.sentinels.push_back(*sentinel);
    }
    give_list(method);
  }

  /// A small number, such as -1, that the method can return although it is no pointer that came in.
  std::optional<Word> constant_result(MethodDraft& method) {
    constexpr Word largest = 4;
    for (Word value = -largest; value <= largest; ++value) {
      if (value == 0 || llvm::is_contained(method.sentinels, value)) continue;
      Draft probe = draft_;
      for (MethodDraft& other : probe.methods) {
        if (other.signature.name == method.signature.name) {
          other.gives_result = false;
          other.more_ensured.push_back(fmt::format("result != {}", value));
        }
        for (const auto& parameter : other.signature.parameters)
          if (!parameter.type.is_narrow)
            other.more_required.push_back(fmt::format("{} > {}", parameter.name, largest));
      }
      if (!unmended_ && trials_.run(probe).verdict == Verdict::violated) return value;
    }
    return std::nullopt;
  }

  void give_list(MethodDraft& method) {
    const Pointee& node = *method.signature.result->target;
    if (!node.has_fields() || !method.sentinels.empty()) return;
    for (const Pointee::Cell& cell : node.cells) {
      if (!cell.is_link || cell.path != cell.field) continue;
      method.list_link = cell.field;
      // Lists of one node say no more than the node does.
      if (test() == Finding::safe && has_longer_list()) return;
    }
    method.list_link.clear();
  }

  bool has_longer_list() const {
    Draft probe = draft_;
    for (MethodDraft& method : probe.methods) {
      if (method.list_link.empty()) continue;
      method.more_ensured.push_back("result == NULL ? emp : &result->" + method.list_link +
                                    " |-> NULL");
      method.list_link.clear();
      method.gives_result = false;
    }
    return trials_.run(probe).verdict == Verdict::violated;
  }

  bool can_happen(MethodDraft& method, const Condition& condition) {
    method.more_ensured.push_back("!(" + condition + ")");
    const bool is_reached = test() == Finding::unsafe;
    method.more_ensured.pop_back();
    return is_reached;
  }

  /// Sets `slot` to a condition on the result under which the transfer is safe, and gives whether
  /// there is one. If `must_happen` is false, a failure that lies beyond the bounds will do.
  bool choose_condition(MethodDraft& method, Condition& slot, bool must_happen) {
    const std::optional<WordType>& result = method.signature.result;
    if (!result) return false;
    std::vector<Condition> conditions{"result == 0", "result != 0"};
    if (!result->is_bool && !result->target)
      llvm::append_range(conditions, std::array{"result < 0", "result > 1"});
    Condition unreached;
    for (const Condition& condition : conditions) {
      slot = condition;
      if (test() != Finding::safe) continue;
      if (can_happen(method, condition)) return true;
      if (unreached.empty() && !must_happen && condition.ends_with("= 0")) unreached = condition;
    }
    slot = unreached;
    return !slot.empty();
  }

  void deliver(MethodDraft& method, Passing& passing) {
    passing.delivers = always;
    if (test() != Finding::safe && !choose_condition(method, passing.delivers, true))
      passing.delivers.clear();
    if (!passing.delivers.empty()) passing.goes_back = always;
  }

  void give_back(MethodDraft& method, Passing& passing, const WordType& type) {
    passing.goes_back = always;
    const Finding finding = test();
    if (finding == Finding::undecided && !type.target->is_record && !is_untyped(type)) return;
    if (finding != Finding::safe) {
      passing.goes_back.clear();
      choose_condition(method, passing.goes_back, false);
      return;
    }
    // The library may not touch it at all, or may own it already, as in a removal by address.
    passing = {};
    if (test() != Finding::safe)
      passing = {true, always};
    else
      choose_condition(method, passing.goes_back, true);
  }

  /// An array of which the library needs only the first element is where callers get theirs. Such
  /// memory is never freed, so code may go on using the parts that are its own.
  void lend_from_pool() {
    const Question concurrent{.bounds = {}};
    for (const Region& region : draft_.regions) {
      if (region.length < 2 || trials_.run(draft_, concurrent).verdict != Verdict::violated)
        continue;
      draft_.lending = {region};
      if (test() == Finding::safe)
        for (const Pointee::Cell& cell : region.element.cells) {
          if (std::exchange(draft_.lending->field, cell.field) == cell.field) continue;
          if (!trials_.passes(draft_, concurrent)) continue;
          draft_.notes.push_back(fmt::format(
              "It is not safe to pass a whole {}, so the library keeps those in {} for good, and "
              "only their {} changes hands.",
              region.element.name, region.name, cell.field));
          return;
        }
      draft_.lending.reset();
    }
  }

  Draft& draft_;
  const Trials& trials_;
  CheckResult last_;
  std::optional<Fault> unmended_;
};

} // namespace

void infer_transfers(Draft& draft, const Trials& trials) {
  if (llvm::any_of(draft.methods, has_pointer)) TransferSearch(draft, trials).run();
}

} // namespace handoff::inference
