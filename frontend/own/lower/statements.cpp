// Control flow. Every jump ends the atomic blocks that it leaves.
#include "frontend/own/lower/statements.h"

#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/collections.h"
#include "frontend/own/lower/conditions.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/places.h"

#include <list>

namespace handoff::language {
namespace {

/// The variable's name as an expression, for positions and for the text of accesses.
Node node_for(const Name& name) { return {Node::Kind::name, name, name.text, name.pos}; }

/// Whether the expression is the address of a part of a local variable.
bool points_to_local(Context& context, const Node& node) {
  // Only a variable can lead to one. Ruling out the rest spares inlining their calls twice.
  const Node* root = &node;
  while (root->kind != Node::Kind::call && !root->operands.empty()) root = &root->operands.front();
  if (root->kind != Node::Kind::name) return false;
  const Value value = without_effects(context, [&] { return lower_value(context, node); });
  return value.type->kind == Type::Kind::pointer && value.home.kind == Home::Kind::locals;
}

class BodyLowering {
public:
  BodyLowering(Context& context, Frame& frame, Scope& scope)
      : context_(context), code_(context.code), frame_(frame), scope_(&scope) {}

  void run() {
    const FunctionSyntax& function = frame_.function;
    for (const Statement& statement : function.body.body) lower(statement);
    for (const auto& [name, jumps] : forward_jumps_)
      fail_unknown(jumps.front().pos, "label", name, labels_.names());
    if (frame_.result_type->kind != Type::Kind::nothing)
      code_.emit(command::Assert{Expr::constant(0), fmt::format("'{}' ends without a result",
                                                                function.signature.name.text)},
                 function.end);
    if (frame_.caller == nullptr) code_.emit(command::Return{}, function.end);
    code_.join(std::move(frame_.exit.arrivals));
  }

private:
  struct Switch {
    Expr value;
    AtomicBlock* atomic;
    Exits unmatched;
    std::optional<Label> default_label;
    std::set<Word> seen;
  };
  struct Labelled {
    Label label;
    AtomicBlock* atomic;
  };
  struct ForwardJump {
    SourcePos pos;
    JumpTarget from;
  };

  void lower(const Statement& statement) {
    const Expansion::Step step(context_.environment.expansion, statement.pos);
    const CodeBuilder::Temporaries temporaries(code_);
    switch (statement.kind) {
    case Statement::Kind::block: return in_scope([&] { lower_all(statement.body); });
    case Statement::Kind::declaration:
      for (const Declarator& variable : statement.variables) declare(variable);
      return;
    case Statement::Kind::expression: return lower_effect(context_, *statement.value);
    case Statement::Kind::atomic: return lower_atomic(statement);
    case Statement::Kind::if_else: return lower_if(statement);
    case Statement::Kind::loop:
    case Statement::Kind::do_while: return in_scope([&] { lower_loop(statement); });
    case Statement::Kind::switch_on: return lower_switch(statement);
    case Statement::Kind::case_label: return lower_case(statement);
    case Statement::Kind::label: return lower_label(statement);
    case Statement::Kind::go_to: return lower_goto(statement);
    case Statement::Kind::break_out:
      if (break_ == nullptr) fail(statement.pos, "'break' is outside any loop or switch");
      return jump_to(*break_, statement.pos);
    case Statement::Kind::continue_loop:
      if (continue_ == nullptr) fail(statement.pos, "'continue' is outside any loop");
      return jump_to(*continue_, statement.pos);
    case Statement::Kind::return_from: return lower_return(statement);
    }
  }

  void lower_all(const std::vector<Statement>& statements) {
    for (const Statement& statement : statements) lower(statement);
  }

  void in_scope(const std::function<void()>& lower_inside) {
    Scope scope(scope_);
    const Override declares(scope_, &scope);
    const Override finds(context_.scope, &scope);
    lower_inside();
  }

  void lower_scoped(const Statement& statement) {
    if (statement.kind == Statement::Kind::block || statement.kind == Statement::Kind::if_else)
      return lower(statement);
    in_scope([&] { lower(statement); });
  }

  void declare(const Declarator& variable) {
    const Type* type = variable_type(context_.environment, *scope_, variable);
    if (bind_without_variable(variable, type)) return;
    const Place place = base_element(*type).kind == Type::Kind::collection
                            ? add_local_collections(context_, variable, type)
                            : add_local(context_, variable.name.text, type, variable.name.pos);
    scope_->bind(variable.name, place);
    lower_initialiser(context_, place, variable, !context_.may_repeat);
  }

  /// A local constant can be the length of an array, and a pointer to a local has no value.
  bool bind_without_variable(const Declarator& variable, const Type* type) {
    const std::optional<Node>& initialiser = variable.initialiser;
    if (!initialiser || initialiser->kind == Node::Kind::braces || !type->is_word()) return false;
    const bool is_pointer = type->kind == Type::Kind::pointer &&
                            !frame_.function.changed.contains(variable.name.text) &&
                            points_to_local(context_, *initialiser);
    if (!is_pointer && !variable.is_constant()) return false;
    Value value = lower_value(context_, *initialiser);
    if (is_pointer)
      value.type = type;
    else
      value = {type, to_word(std::move(value), *initialiser)};
    bind_unchanging(context_, *scope_, variable.name, std::move(value));
    return true;
  }

  void end_block(const AtomicBlock& block, SourcePos pos) {
    context_.environment.expansion.spend(1 + Word(block.collections.size()), pos);
    for (const int collection : block.collections)
      code_.emit(command::Collect{command::Collect::Operation::clear, collection}, pos);
    code_.emit(command::EndAtomic{}, pos);
  }

  void leave_blocks(const AtomicBlock* from, const AtomicBlock* to, SourcePos pos) {
    for (; from != to; from = from->outer) {
      if (from == nullptr) fail(pos, "a jump cannot enter an atomic block");
      end_block(*from, pos);
    }
  }

  void jump_to(JumpTarget& target, SourcePos pos) {
    leave_blocks(context_.atomic, target.atomic, pos);
    append(target.arrivals, code_.take());
  }

  void lower_atomic(const Statement& statement) {
    const Statement& body = statement.body[0];
    AtomicBlock& block = blocks_.emplace_back(AtomicBlock{context_.atomic});
    const Override in_block(context_.atomic, &block);
    code_.emit(command::BeginAtomic{}, statement.pos);
    // `atomic int x = e;` declares x for the statements that follow.
    lower(body);
    if (body.kind == Statement::Kind::declaration && !block.collections.empty())
      fail(body.pos, "a local collection must be declared inside an atomic block");
    end_block(block, statement.pos);
  }

  void lower_if(const Statement& statement) {
    Exits otherwise = lower_test(context_, *statement.value);
    lower_scoped(statement.body[0]);
    Exits after = code_.take();
    code_.join(std::move(otherwise));
    if (statement.body.size() > 1) lower_scoped(statement.body[1]);
    code_.join(std::move(after));
  }

  void lower_loop(const Statement& loop) {
    if (loop.body.size() > 1) lower(loop.body[1]);
    JumpTarget after{context_.atomic};
    JumpTarget next{context_.atomic};
    const Override repeats(context_.may_repeat, true);
    const Override breaks(break_, &after);
    const Override continues(continue_, &next);
    const Label head = code_.mark(loop.pos);
    if (loop.kind == Statement::Kind::loop && loop.value)
      after.arrivals = lower_test(context_, *loop.value);
    lower_scoped(loop.body[0]);
    code_.join(std::move(next.arrivals));
    if (loop.step) lower_effect(context_, *loop.step);
    if (loop.kind == Statement::Kind::do_while)
      append(after.arrivals, lower_test(context_, *loop.value));
    code_.jump(head);
    code_.join(std::move(after.arrivals));
  }

  /// Each `case` adds its comparison to the chain of those that have not matched.
  void lower_switch(const Statement& statement) {
    Switch current{code_.simple(lower_word(context_, *statement.value), statement.pos),
                   context_.atomic, code_.take()};
    JumpTarget after{context_.atomic};
    const Override switches(switch_, &current);
    const Override breaks(break_, &after);
    lower_scoped(statement.body[0]);
    append(after.arrivals, code_.take());
    code_.join(std::move(current.unmatched));
    if (current.default_label) code_.jump(*current.default_label);
    code_.join(std::move(after.arrivals));
  }

  void lower_case(const Statement& label) {
    if (switch_ == nullptr) fail(label.pos, "'{}' is outside any switch", label.label);
    if (switch_->atomic != context_.atomic) fail(label.pos, "a jump cannot enter an atomic block");
    if (!label.value) {
      if (switch_->default_label) fail(label.pos, "this switch has a 'default' already");
      switch_->default_label = code_.mark(label.pos);
      return;
    }
    const Word value = lower_constant(context_.environment, *scope_, *label.value);
    if (!switch_->seen.insert(value).second)
      fail(label.value->pos, "this switch has a case for {} already", value);
    Exits falls_through = code_.take();
    code_.join(std::move(switch_->unmatched));
    switch_->unmatched =
        code_.branch(Expr::binary(Op::equal, switch_->value, Expr::constant(value)), label.pos);
    code_.join(std::move(falls_through));
  }

  void lower_label(const Statement& statement) {
    for (ForwardJump& jump : forward_jumps_[statement.label]) {
      Exits others = code_.take();
      code_.join(std::move(jump.from.arrivals));
      leave_blocks(jump.from.atomic, context_.atomic, jump.pos);
      code_.join(std::move(others));
    }
    forward_jumps_.erase(statement.label);
    labels_.declare({statement.label, statement.pos}, {code_.mark(statement.pos), context_.atomic});
  }

  void lower_goto(const Statement& jump) {
    if (const Labelled* target = labels_.find(jump.label)) {
      leave_blocks(context_.atomic, target->atomic, jump.pos);
      code_.jump(target->label);
    } else {
      forward_jumps_[jump.label].push_back({jump.pos, {context_.atomic, code_.take()}});
    }
  }

  void lower_return(const Statement& statement) {
    const bool has_result = frame_.result_type->kind != Type::Kind::nothing;
    const std::string_view name = frame_.function.signature.name.text;
    const Node* value = statement.value.get();
    Expr result;
    if (value == nullptr) {
      if (has_result) fail(statement.pos, "'{}' must return a value", name);
    } else if (!has_result) {
      if (lower_value(context_, *value).type->kind != Type::Kind::nothing)
        fail(value->pos, "'{}' has no result, so it cannot return a value", name);
    } else if (frame_.result) {
      assign(context_, *frame_.result, *value, *value);
    } else {
      result = lower_word(context_, *value);
    }
    if (frame_.caller != nullptr) return jump_to(frame_.exit, statement.pos);
    leave_blocks(context_.atomic, nullptr, statement.pos);
    code_.emit(command::Return{std::move(result)}, statement.pos);
  }

  Context& context_;
  CodeBuilder& code_;
  Frame& frame_;
  Scope* scope_;
  JumpTarget* break_ = nullptr;
  JumpTarget* continue_ = nullptr;
  Switch* switch_ = nullptr;
  std::list<AtomicBlock> blocks_; ///< A forward jump refers to its blocks after they have ended.
  NameTable<Labelled> labels_;
  std::map<std::string_view, std::vector<ForwardJump>> forward_jumps_;
};

} // namespace

void lower_body(Context& context, Frame& frame, Scope& scope) {
  context.unit->visited.insert(&frame.function);
  const Override in_frame(context.frame, &frame);
  const Override in_scope(context.scope, &scope);
  const Override repeats(context.may_repeat, context.may_repeat || frame.function.has_labels);
  BodyLowering(context, frame, scope).run();
}

void lower_initialiser(Context& context, const Place& place, const Declarator& variable,
                       bool is_zero) {
  if (variable.initialiser)
    initialise(context, place, *variable.initialiser, node_for(variable.name), is_zero);
  else if (!is_zero)
    set_to_zero(context, place, node_for(variable.name));
}

} // namespace handoff::language
