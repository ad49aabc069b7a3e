// Pairs a history's calls with their returns, and checks balance and the contract on the way.
#include "frontend/interface_sets/member.h"

#include "frontend/history/expression.h"
#include "frontend/history/writer.h"

#include <fmt/core.h>

namespace handoff {
namespace {

/// Gives each expression a number of its own, so that concrete footprints can track symbolic cells.
class ExprNumbering {
public:
  Word number(const Expr& expr) {
    const auto [entry, is_new] = numbers_.try_emplace(expr, Word(exprs_.size()));
    if (is_new) exprs_.push_back(expr);
    return entry->second;
  }

  Heap state(const std::vector<SymbolicCell>& cells) {
    Heap heap;
    for (const SymbolicCell& cell : cells)
      heap.push_back({number(cell.address), number(cell.value), cell.share});
    std::ranges::sort(heap);
    return heap;
  }

  const Expr& expr(Word number) const { return exprs_[number]; }

private:
  std::map<Expr, Word, ExprOrder> numbers_;
  std::vector<Expr> exprs_;
};

/// Its members throw std::invalid_argument with the cause.
class MemberChecker {
public:
  MemberChecker(SetMember& member, const Contract& contract, const Model& model)
      : member_(member), contract_(contract), model_(model),
        footprint_(numbering_.state(member.history.footprint)) {}

  void add(std::size_t index) {
    const SymbolicAction& action = member_.history.actions[index];
    if (action.is_call) {
      pending_[action.thread] = member_.invocations.size();
      member_.invocations.push_back({.call = index, .preconditions = preconditions(action)});
    } else {
      Invocation& invocation = member_.invocations[pending_.at(action.thread)];
      invocation.ret = index;
      invocation.meets_postcondition = postcondition(action, invocation.preconditions);
      for (const SymbolicCell& cell : action.transferred)
        if (footprint_.held_at(numbering_.number(cell.address)).share.is_whole())
          invocation.written.push_back(cell);
    }
    keep_balance(action);
  }

private:
  std::vector<StateMatch> preconditions(const SymbolicAction& call) const {
    const MethodContract& method = *find_named(contract_.methods, call.method);
    std::vector<Expr> slots = call.values;
    slots.resize(method.slots);
    std::vector<StateMatch> matches =
        match_state(model_, method.precondition, slots, thread_of(call), call.transferred);
    if (matches.empty()) refuse_by_contract(call);
    return matches;
  }

  Expr postcondition(const SymbolicAction& ret, const std::vector<StateMatch>& calls) const {
    const MethodContract& method = *find_named(contract_.methods, ret.method);
    Expr any = Expr::constant(0);
    for (const StateMatch& call : calls) {
      std::vector<Expr> slots = call.slots;
      if (method.has_result) slots[method.result_slot()] = ret.values[0];
      for (const StateMatch& match :
           match_state(model_, method.postcondition, slots, thread_of(ret), ret.transferred))
        any = Expr::select(Expr::select(call.condition, match.condition, Expr::constant(0)),
                           Expr::constant(1), std::move(any));
    }
    if (any == Expr::constant(0)) refuse_by_contract(ret);
    return any;
  }

  [[noreturn]] void refuse_by_contract(const SymbolicAction& action) const {
    throw std::invalid_argument(fmt::format(
        "these values and cells do not satisfy the {} of {} in contract {}{}",
        action.is_call ? "precondition" : "postcondition", action.method, contract_.name, hint()));
  }

  void keep_balance(const SymbolicAction& action) {
    const Heap state = numbering_.state(action.transferred);
    const auto conflict = action.is_call ? footprint_.add(state) : footprint_.subtract(state);
    if (!conflict) return;
    const auto spell = [&](Word number) { return spelling(numbering_.expr(number)); };
    throw std::invalid_argument(
        fmt::format("the history is not balanced: this {} {}{}", action.is_call ? "call" : "return",
                    describe_conflict(*conflict, action.is_call, spell), hint()));
  }

  std::string_view hint() const {
    return member_.history.assumptions.empty()
               ? ""
               : " ('assume' lines are not used here: write equal things alike)";
  }

  std::string spelling(const Expr& expr) const {
    if (expr.is_constant()) return format_word(expr.value);
    if (expr.kind == Expr::Kind::local) return member_.history.symbols[expr.value];
    if (expr.kind == Expr::Kind::address) return "&" + model_.statics[expr.value].name;
    if (expr.op != Op::add) return "(...)";
    return spelling(expr.operands[0]) + " + " + spelling(expr.operands[1]);
  }

  SetMember& member_;
  const Contract& contract_;
  const Model& model_;
  ExprNumbering numbering_;
  Footprint footprint_;
  std::map<int, std::size_t> pending_; ///< Each thread's latest invocation.
};

} // namespace

llvm::Expected<SetMember> make_set_member(RecordedHistory recorded, int file,
                                          const Contract& contract, const Model& model) {
  SetMember member{file, std::move(*recorded.symbolic), std::move(recorded.lines)};
  if (!member.lines.empty()) member.first_line = member.lines.front();
  if (recorded.footprint_line != 0) member.first_line = recorded.footprint_line;
  MemberChecker checker(member, contract, model);
  for (std::size_t index = 0; index < member.lines.size(); ++index) {
    try {
      checker.add(index);
    } catch (const std::logic_error& error) {
      return history_error(model.files[file], member.lines[index], 1, error.what());
    } catch (const ShareOverflow& error) {
      return history_error(model.files[file], member.lines[index], 1, error.what());
    }
  }
  return member;
}

} // namespace handoff
