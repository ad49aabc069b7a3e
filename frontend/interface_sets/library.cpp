// Generates the initial state, the initialiser and the methods of an interface set's library.
//
// Its globals are the values of the symbols, and `next_action`, which counts through the actions of
// all members in turn. A number that no action has separates one member from the next.
#include "frontend/interface_sets/library.h"

#include "frontend/history/expression.h"
#include "models/passes/control_flow.h"

#include <fmt/core.h>

#include <set>

namespace handoff {
namespace {

/// `expr` with symbol i in local `first + i`.
Expr symbols_from(LocalId first, Expr expr) {
  for_each_node(expr, [&](Expr& node) {
    if (node.kind == Expr::Kind::local) node.value += first;
  });
  return expr;
}

void collect_symbols(const Expr& expr, std::set<LocalId>& symbols) {
  for_each_node(expr, [&](const Expr& node) {
    if (node.kind == Expr::Kind::local) symbols.insert(LocalId(node.value));
  });
}

Expr equals(Expr left, Expr right) {
  return Expr::binary(Op::equal, std::move(left), std::move(right));
}

Expr cell_of(StaticId object, Word offset) {
  return Expr::binary(Op::add, Expr::address(object), Expr::constant(offset));
}

StaticId add_words(Model& model, std::string name, int count, bool is_private) {
  Static object{std::move(name), {}, count, is_private};
  for (int index = 0; index < count; ++index) {
    object.shape.offsets.push_back(index);
    object.shape.names.push_back(count == 1 ? "" : fmt::format("[{}]", index));
  }
  model.statics.push_back(std::move(object));
  return StaticId(model.statics.size()) - 1;
}

/// What identifies a member's footprint.
std::map<Expr, std::pair<Share, Expr>, ExprOrder> footprint_key(const SetMember& member) {
  std::map<Expr, std::pair<Share, Expr>, ExprOrder> key;
  for (const SymbolicCell& cell : member.history.footprint)
    key[cell.address] = {cell.share, cell.share.is_whole() ? Expr() : cell.value};
  return key;
}

/// How many words of choice cells the set needs: none, or the member and the footprints' symbols.
int count_choice_cells(const std::vector<SetMember>& members) {
  const auto first = footprint_key(members.front());
  std::set<LocalId> symbols;
  bool all_equal = true;
  for (const SetMember& member : members) {
    const auto key = footprint_key(member);
    all_equal = all_equal && key == first;
    for (const auto& [address, held] : key) {
      collect_symbols(address, symbols);
      collect_symbols(held.second, symbols);
    }
  }
  if (!symbols.empty()) return *symbols.rbegin() + 2;
  return all_equal ? 0 : 1;
}

/// Appends straight-line code and forward branches. After the routine's parameters, its locals are
/// a scratch word and then the symbols.
class SetRoutineWriter {
public:
  SetRoutineWriter(Routine header, int symbols) : routine_(std::move(header)), pos_(routine_.pos) {
    routine_.locals.resize(routine_.parameters + 1 + symbols);
  }

  LocalId scratch() const { return routine_.parameters; }
  LocalId symbol(LocalId index) const { return scratch() + 1 + index; }
  Expr over_symbols(Expr expr) const { return symbols_from(symbol(0), std::move(expr)); }

  void move_to(SourcePos pos) { pos_ = pos; }
  Label emit(Command command, std::string text = {}) {
    // Every access is in an atomic block.
    if (auto* load = std::get_if<command::Load>(&command)) load->order = MemoryOrder::seq_cst;
    if (auto* store = std::get_if<command::Store>(&command)) store->order = MemoryOrder::seq_cst;
    const auto label = Label(routine_.code.size());
    routine_.code.push_back({std::move(command), label + 1, pos_, std::move(text)});
    return label;
  }
  /// What `body` emits runs only if the condition holds.
  void when(Expr condition, const std::function<void()>& body) {
    const Label branch = emit(command::Branch{std::move(condition), -1});
    body();
    std::get<command::Branch>(routine_.code[branch].command).otherwise = end();
  }
  Label end() const { return Label(routine_.code.size()); }
  void jump(Label from, Label to) { routine_.code[from].next = to; }

  /// Whatever gets here waits for ever.
  Routine finish(bool in_atomic_block) {
    move_to(routine_.pos);
    emit(command::Assume{Expr::constant(0)});
    if (in_atomic_block) emit(command::EndAtomic{});
    emit(command::Return{});
    finish_routine(routine_);
    return std::move(routine_);
  }

private:
  Routine routine_;
  SourcePos pos_;
};

class SetCompiler {
public:
  SetCompiler(const std::string& name, const std::vector<SetMember>& members, Model& model)
      : members_(members), choice_cells_(count_choice_cells(members)) {
    Word start = 0;
    for (const SetMember& member : members) {
      starts_.push_back(start);
      start += Word(member.lines.size()) + 1;
      symbols_ = std::max(symbols_, int(member.history.symbols.size()));
    }
    next_action_ = add_words(model, "next_action", 1, true);
    if (symbols_ > 0) values_ = add_words(model, "symbols", symbols_, true);
    if (choice_cells_ > 0) choice_ = add_words(model, name + ".choice", choice_cells_, false);
  }

  std::vector<StaticId> globals() const {
    if (symbols_ == 0) return {next_action_};
    return {next_action_, values_};
  }

  /// The slots are the member's number, the symbols, and one for the value of a shared cell.
  ClosedAssertion initially() const {
    Assertion choice;
    for (int index = 0; index < choice_cells_; ++index)
      choice.parts.push_back(
          {.kind = Assertion::Kind::cell, .expr = cell_of(choice_, index), .binds = index});
    Assertion footprints{.kind = Assertion::Kind::either};
    for (std::size_t index = 0; index < (choice_cells_ > 0 ? members_.size() : 1); ++index)
      footprints.parts.push_back(footprint(index));
    return {choice_cells_ + 1, {.parts = {std::move(choice), std::move(footprints)}}};
  }

  Routine init() const {
    SetRoutineWriter out({.name = "init", .pos = members_.front().pos()}, symbols_);
    out.emit(command::BeginAtomic{}, "pick a history");
    pick(out, out.scratch(), 0);
    for (std::size_t index = 0; index < members_.size(); ++index)
      out.when(equals(Expr::local(out.scratch()), Expr::constant(Word(index))),
               [&] { start_member(out, index); });
    return out.finish(true);
  }

  Routine method(const MethodContract& contract) const {
    Routine header{contract.name, contract.pos, int(contract.parameters.size()),
                   contract.has_result};
    for (const std::string& parameter : contract.parameters) header.locals.push_back({parameter});
    SetRoutineWriter out(std::move(header), symbols_);
    out.emit(command::BeginAtomic{}, "match the call");
    out.emit(command::Load{out.scratch(), Expr::address(next_action_)}, "next_action");
    for (std::size_t index = 0; index < members_.size(); ++index)
      for (const Invocation& invocation : members_[index].invocations)
        if (members_[index].history.actions[invocation.call].method == contract.name)
          out.when(is_next(out, index, invocation.call), [&] {
            match_call(out, index, invocation);
            match_return(out, index, invocation);
          });
    return out.finish(true);
  }

private:
  Assertion footprint(std::size_t index) const {
    const SetMember& member = members_[index];
    Assertion star{.pos = member.pos()};
    const auto require = [&](LocalId slot, Expr value) {
      star.parts.push_back(
          {Assertion::Kind::pure, member.pos(), equals(Expr::local(slot), std::move(value))});
    };
    if (choice_cells_ > 0) require(0, Expr::constant(Word(index)));
    for (const SymbolicCell& cell : member.history.footprint) {
      const LocalId slot = cell.share.is_whole() ? -1 : choice_cells_;
      star.parts.push_back(
          {Assertion::Kind::cell, member.pos(), symbols_from(1, cell.address), cell.share, slot});
      if (slot >= 0) require(slot, symbols_from(1, cell.value));
    }
    return star;
  }

  /// Word `index` of the choice: the member, and then the symbols.
  void pick(SetRoutineWriter& out, LocalId target, int index) const {
    if (index < choice_cells_)
      out.emit(command::Load{target, cell_of(choice_, index)}, "choice");
    else
      out.emit(command::Choose{target});
  }

  void start_member(SetRoutineWriter& out, std::size_t index) const {
    const SymbolicHistory& history = members_[index].history;
    out.move_to(members_[index].pos());
    for (LocalId symbol = 0; symbol < LocalId(history.symbols.size()); ++symbol) {
      pick(out, out.symbol(symbol), symbol + 1);
      out.emit(command::Store{cell_of(values_, symbol), Expr::local(out.symbol(symbol))},
               history.symbols[symbol]);
    }
    for (const Expr& assumption : history.assumptions)
      out.emit(command::Assume{out.over_symbols(assumption)});
    go_on_to(out, index, 0);
    out.emit(command::Return{});
  }

  Expr is_next(const SetRoutineWriter& out, std::size_t member, std::size_t action) const {
    return equals(Expr::local(out.scratch()), Expr::constant(starts_[member] + Word(action)));
  }

  /// Ends the atomic step.
  void go_on_to(SetRoutineWriter& out, std::size_t member, std::size_t action) const {
    out.emit(
        command::Store{Expr::address(next_action_), Expr::constant(starts_[member] + Word(action))},
        "next_action");
    out.emit(command::EndAtomic{});
  }

  void load_symbols(SetRoutineWriter& out, const SetMember& member, std::size_t index) const {
    const SymbolicAction& action = member.history.actions[index];
    std::set<LocalId> symbols;
    collect_symbols(thread_of(action), symbols);
    for (const Expr& value : action.values) collect_symbols(value, symbols);
    for (const SymbolicCell& cell : action.transferred) {
      collect_symbols(cell.address, symbols);
      collect_symbols(cell.value, symbols);
    }
    for (const LocalId symbol : symbols)
      out.emit(command::Load{out.symbol(symbol), cell_of(values_, symbol)},
               member.history.symbols[symbol]);
  }

  /// The cells are read in the precondition's order, so each is one that the call has brought.
  void match_call(SetRoutineWriter& out, std::size_t index, const Invocation& invocation) const {
    const SetMember& member = members_[index];
    const SymbolicAction& call = member.history.actions[invocation.call];
    const auto expect = [&](Expr actual, const Expr& wanted) {
      out.emit(command::Assume{equals(std::move(actual), out.over_symbols(wanted))});
    };
    out.move_to(member.pos(invocation.call));
    load_symbols(out, member, invocation.call);
    expect(Expr::tid(), thread_of(call));
    for (LocalId argument = 0; argument < LocalId(call.values.size()); ++argument)
      expect(Expr::local(argument), call.values[argument]);

    std::vector<Label> matched;
    for (const StateMatch& precondition : invocation.preconditions)
      out.when(out.over_symbols(precondition.condition), [&] {
        for (const std::size_t cell : precondition.order) {
          out.emit(command::Load{out.scratch(), out.over_symbols(call.transferred[cell].address)},
                   "a cell of the call");
          expect(Expr::local(out.scratch()), call.transferred[cell].value);
        }
        matched.push_back(out.emit(command::Skip{}));
      });
    out.emit(command::Assume{Expr::constant(0)});
    for (const Label label : matched) out.jump(label, out.end());
    go_on_to(out, index, invocation.call + 1);
  }

  void match_return(SetRoutineWriter& out, std::size_t index, const Invocation& invocation) const {
    if (!invocation.ret) {
      out.emit(command::Assume{Expr::constant(0)});
      out.emit(command::Return{});
      return;
    }
    const SetMember& member = members_[index];
    const SymbolicAction& ret = member.history.actions[*invocation.ret];
    out.move_to(member.pos(*invocation.ret));
    out.emit(command::BeginAtomic{}, "match the return");
    out.emit(command::Load{out.scratch(), Expr::address(next_action_)}, "next_action");
    out.emit(command::Assume{is_next(out, index, *invocation.ret)});
    load_symbols(out, member, *invocation.ret);
    out.emit(command::Assert{out.over_symbols(invocation.meets_postcondition),
                             "this return breaks the postcondition of " + ret.method});
    for (const SymbolicCell& cell : invocation.written)
      out.emit(command::Store{out.over_symbols(cell.address), out.over_symbols(cell.value)},
               "a cell of the return");
    go_on_to(out, index, *invocation.ret + 1);
    out.emit(command::Return{ret.values.empty() ? Expr() : out.over_symbols(ret.values[0])});
  }

  const std::vector<SetMember>& members_;
  std::vector<Word> starts_; ///< The number of each member's first action.
  int symbols_ = 0;          ///< The most that a member has.
  int choice_cells_;
  StaticId next_action_ = -1;
  StaticId values_ = -1;
  StaticId choice_ = -1;
};

} // namespace

Component compile_interface_set(const std::string& name, const Contract& contract,
                                const std::vector<SetMember>& members, Model& model) {
  const SetCompiler compiler(name, members, model);
  Component library{.name = name,
                    .pos = members.front().pos(),
                    .globals = compiler.globals(),
                    .initially = compiler.initially(),
                    .init = compiler.init(),
                    .is_interface_set = true};
  for (const MethodContract& method : contract.methods)
    library.methods.push_back(compiler.method(method));
  return library;
}

} // namespace handoff
