// Deciding what a call names, and inlining.
#include "frontend/own/lower/calls.h"

#include "frontend/own/lower/collections.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/lower/primitives.h"
#include "frontend/own/lower/statements.h"
#include "frontend/own/syntax/lexer.h"

namespace handoff::language {
namespace {

/// What the user declared under the name of a call.
struct Callee {
  const FunctionSyntax* helper = nullptr;
  const MethodType* method = nullptr;

  bool exists() const { return helper != nullptr || method != nullptr; }
  std::size_t parameters() const {
    return helper != nullptr ? helper->signature.parameters.size() : method->parameters;
  }
};

bool is_active(const Context& context, const FunctionSyntax* function) {
  for (const Frame* frame = context.frame; frame != nullptr; frame = frame->caller)
    if (&frame->function == function) return true;
  return false;
}

Callee find_callee(const Context& context, const Node& call) {
  Callee callee;
  if (context.unit == nullptr) return callee;
  const auto method = context.unit->callable.find(call.word.text);
  if (method != context.unit->callable.end()) callee.method = &method->second;
  const auto qualified = context.unit->qualified.find(call.word.text);
  if (qualified != context.unit->qualified.end()) callee.helper = qualified->second;
  if (const auto* helper = context.unit->functions.find(call.word.text)) callee.helper = *helper;
  // A layer's method may have the name of the method that it builds on.
  if (callee.method != nullptr && !context.unit->component.is_client &&
      callee.method->parameters == call.operands.size())
    callee.helper = nullptr;
  if (callee.helper != nullptr) callee.method = nullptr;
  return callee;
}

/// A method `lock()` can still be written with the built-in `lock(l)`.
const Primitive* primitive_called(const Context& context, const Node& call) {
  const Primitive* primitive = find_primitive(call.word.text);
  if (primitive == nullptr) return nullptr;
  const Callee callee = find_callee(context, call);
  const std::size_t given = call.operands.size();
  const bool is_shadowed =
      callee.exists() && (callee.parameters() == given || primitive->arguments != given);
  return is_shadowed ? nullptr : primitive;
}

void check_arity(const Node& call, std::size_t parameters) {
  if (call.operands.size() != parameters)
    fail(call.pos, "'{}' takes {}, not {}", call.word.text, argument_count(parameters),
         call.operands.size());
}

[[noreturn]] void fail_unknown_function(const Context& context, const Node& call) {
  const std::string_view name = call.word.text;
  std::vector<std::string_view> known = collection_operations();
  if (std::find(known.begin(), known.end(), name) != known.end())
    fail(call.pos, "'{}' needs a collection as its first argument", name);
  if (name == "owns" || context.environment.predicates.find(name) != nullptr)
    fail(call.pos, "'{}' makes an assertion, and a value is needed here{}", name,
         context.unit == nullptr ? "; join assertions with '&*&', '||' or '?:'" : "");
  if (context.unit == nullptr) {
    known = context.environment.predicates.names();
    known.emplace_back("owns");
    fail_undeclared({name, call.pos}, "predicate", known);
  }
  for (const auto& names : {primitive_names(), context.unit->functions.names()})
    known.insert(known.end(), names.begin(), names.end());
  for (const auto& method : context.unit->callable) known.push_back(method.first);
  fail_undeclared({name, call.pos}, "function", known);
}

Value call_method(Context& context, const Node& call, const MethodType& method) {
  if (context.atomic != nullptr || context.is_init)
    fail(call.pos, "the method '{}' cannot be called {}", call.word.text,
         context.is_init ? "before the threads start" : "inside an atomic block");
  std::vector<Expr> arguments = lower_words(context, call.operands);
  const bool has_result = method.result->kind != Type::Kind::nothing;
  const LocalId target = has_result ? context.code.temporary() : -1;
  context.code.emit(command::Call{std::string(call.word.text), std::move(arguments), target},
                    call.pos, spelling(call.text));
  return {method.result, has_result ? Expr::local(target) : Expr{}};
}

void bind_parameters(Context& context, Scope& scope, const FunctionSyntax& helper, const Node& call,
                     std::vector<Value> arguments) {
  // Through a pointer to a local, the helper could change what another argument reads.
  const bool may_alias = std::any_of(arguments.begin(), arguments.end(), [](const Value& argument) {
    return argument.type->kind == Type::Kind::pointer && argument.home.kind != Home::Kind::memory;
  });
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Declarator& parameter = helper.signature.parameters[i];
    const Type* type = parameter_type(context.environment, context.unit->scope, parameter);
    Value& argument = arguments[i];
    const bool is_unchanging = !helper.changed.contains(parameter.name.text);
    const bool is_local_pointer = argument.type->kind == Type::Kind::pointer &&
                                  type->kind == Type::Kind::pointer &&
                                  argument.home.kind == Home::Kind::locals;
    if (parameter.name.text.empty()) continue;
    if (is_unchanging && is_local_pointer) {
      bind_unchanging(context, scope, parameter.name, {type, argument.expr, argument.home});
    } else if (is_unchanging && type->is_word() && argument.expr.operands.empty() &&
               !(may_alias && argument.expr.kind == Expr::Kind::local)) {
      scope.bind(parameter.name, Value{type, to_word(std::move(argument), call[i])});
    } else {
      const Place variable = add_local(context, parameter.name.text, type, parameter.name.pos);
      store(context, variable, std::move(argument), call[i], call[i]);
      scope.bind(parameter.name, variable);
    }
  }
}

Value inline_helper(Context& context, const Node& call, const FunctionSyntax& helper) {
  if (is_active(context, &helper))
    fail(call.pos, "'{}' is recursive, and helpers are inlined; write a loop instead",
         call.word.text);
  Scope scope(&context.unit->scope);
  bind_parameters(context, scope, helper, call, lower_values(context, call.operands));
  const Type* type = result_type(context.environment, context.unit->scope, helper.signature);
  Frame frame{helper, type, context.frame, {}, {context.atomic}};
  if (type->kind != Type::Kind::nothing) frame.result = add_temporary(context, type, call.pos);

  std::vector<InlinedCall>& inlined_calls = context.environment.model.inlined_calls;
  SourcePos called_at = call.pos;
  called_at.inlined = context.code.inlined;
  inlined_calls.push_back({std::string(call.word.text), called_at});
  try {
    const Override inlined(context.code.inlined, int(inlined_calls.size()) - 1);
    lower_body(context, frame, scope);
  } catch (SourceError& error) {
    if (error.notes.empty() && error.error.pos != context.code.start())
      error.notes.push_back({call.pos, fmt::format("'{}' is called here", call.word.text)});
    throw;
  }
  return frame.result ? read(context, *frame.result, call) : Value{type};
}

} // namespace

Value lower_call(Context& context, const Node& call) {
  // No user's function takes a collection, so a method `add` can be written with `add(set, x)`.
  if (is_collection_call(context, call)) return lower_collection_call(context, call);
  if (const Primitive* primitive = primitive_called(context, call)) {
    check_arity(call, primitive->arguments);
    return primitive->lower(context, call);
  }
  const Callee callee = find_callee(context, call);
  if (!callee.exists()) fail_unknown_function(context, call);
  if (callee.helper != nullptr || !callee.method->is_refused)
    check_arity(call, callee.parameters());
  return callee.helper != nullptr ? inline_helper(context, call, *callee.helper)
                                  : call_method(context, call, *callee.method);
}

bool calls_built_in(const Context& context, const Node& node, std::string_view name) {
  const Primitive* primitive =
      node.is(Node::Kind::call, name) ? primitive_called(context, node) : nullptr;
  return primitive != nullptr && primitive->arguments == node.operands.size();
}

const Type* result_type(Environment& environment, const Scope& scope, const Signature& signature) {
  const Type* type = resolve_type(environment, scope, signature.result);
  if (type->kind == Type::Kind::array || type->kind == Type::Kind::collection)
    fail(signature.name.pos, "a function cannot return '{}'", describe(*type));
  return type;
}

void bind_unchanging(Context& context, Scope& scope, const Name& name, Value value) {
  if (!value.expr.is_constant()) {
    const LocalId copy = context.code.local("");
    context.code.assign(copy, std::move(value.expr), name.pos);
    value.expr = Expr::local(copy);
  }
  scope.bind(name, std::move(value));
}

} // namespace handoff::language
