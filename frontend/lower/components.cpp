// A component's globals, its initialiser, and a routine for each method or thread.
#include "frontend/lower/components.h"

#include "frontend/lower/assertions.h"
#include "frontend/lower/calls.h"
#include "frontend/lower/collections.h"
#include "frontend/lower/places.h"
#include "frontend/lower/statements.h"

namespace handoff::language {
namespace {

class ComponentLowering {
public:
  ComponentLowering(Environment& environment, ComponentFacts& facts, MethodTable callable)
      : environment_(environment), facts_(facts), syntax_(*facts.syntax),
        scope_(&environment.top_level), unit_{component_, scope_,
                                              NameTable<const FunctionSyntax*>(),
                                              std::move(callable)} {}

  Component run(const std::set<std::string_view>& method_names) {
    component_.name = syntax_.name.text;
    component_.pos = syntax_.name.pos;
    component_.is_client = syntax_.kind == ComponentSyntax::Kind::client;
    component_.stale_reads = syntax_.stale_reads;
    declare_members();
    component_.initially = lower_initially(environment_, scope_, syntax_, component_);
    lower_init();
    if (syntax_.threads.size() > max_threads)
      fail(syntax_.name.pos, "this client has more threads than the limit of {}", max_threads);
    for (const FunctionSyntax& thread : syntax_.threads) {
      component_.threads.push_back(*lower_function(thread));
      component_.threads.back().name = fmt::format("thread {}", component_.threads.size());
    }
    lower_functions(method_names);
    return std::move(component_);
  }

private:
  void declare_members() {
    declare_definitions(environment_, scope_, syntax_.definitions);
    declare_opaque_structs(environment_, scope_, syntax_.definitions);
    for (const Declarator& global : syntax_.globals)
      scope_.values.declare(global.name, Lazy<Meaning>([&] { return define_global(global); }));
    for (const FunctionSyntax& function : syntax_.functions)
      unit_.functions.declare(function.signature.name, &function);
    for (const Declarator& global : syntax_.globals) meaning_of(scope_, global.name);
    check_definitions(scope_, syntax_.definitions);
  }

  Meaning define_global(const Declarator& global) {
    const Type* type = variable_type(environment_, scope_, global);
    if (base_element(*type).kind == Type::Kind::collection)
      return as_variable(add_collections(environment_, component_, global.name, type));
    const Place place = add_static(environment_, global.name, type, !component_.is_client);
    component_.globals.push_back(StaticId(place.address.value));
    return as_variable(place);
  }

  void lower_init() {
    const FunctionSyntax empty{.end = syntax_.name.pos};
    const FunctionSyntax& block = syntax_.init ? *syntax_.init : empty;
    Context context(environment_, scope_, syntax_.init ? block.signature.name.pos : block.end);
    context.unit = &unit_;
    context.is_init = true;
    for (const Declarator& global : syntax_.globals) {
      const Value& variable = meaning_of(scope_, global.name).value;
      lower_initialiser(context, {variable.type, variable.expr, variable.home}, global, true);
    }
    if (!syntax_.init && !context.code.has_effects()) return;
    Scope scope(&scope_);
    Frame frame{block, environment_.types.nothing()};
    lower_body(context, frame, scope);
    component_.init = context.code.finish("init", 0, false);
  }

  /// Nothing for a function that takes or returns a struct: it is only checked.
  std::optional<Routine> lower_function(const FunctionSyntax& function) {
    const Signature& signature = function.signature;
    Context context(environment_, scope_, signature.name.pos);
    context.unit = &unit_;
    Scope scope(&scope_);
    Frame frame{function, result_type(environment_, scope_, signature)};
    bool has_struct = frame.result_type->kind == Type::Kind::record;
    for (const Declarator& parameter : signature.parameters) {
      const Type* type = parameter_type(environment_, scope_, parameter);
      const Place place = add_local(context, parameter.name.text, type, parameter.name.pos);
      if (!parameter.name.text.empty()) scope.bind(parameter.name, place);
      has_struct |= !type->is_word();
    }
    if (frame.result_type->kind == Type::Kind::record)
      frame.result = add_local(context, "", frame.result_type, signature.name.pos);
    lower_body(context, frame, scope);
    if (has_struct) return std::nullopt;
    facts_.methods[signature.name.text] = {signature.parameters.size(), frame.result_type};
    return context.code.finish(std::string(signature.name.text), int(signature.parameters.size()),
                               frame.result_type->is_word());
  }

  void add_method(const FunctionSyntax& function) {
    const Name& name = function.signature.name;
    std::optional<Routine> routine = lower_function(function);
    if (!routine)
      facts_.refused[std::string(name.text)].error = {
          name.pos, "a method takes and returns numbers and pointers, not structs"};
    else if (!component_.is_client)
      component_.methods.push_back(std::move(*routine));
  }

  void lower_functions(const std::set<std::string_view>& method_names) {
    for (const FunctionSyntax& function : syntax_.functions)
      if (!component_.is_client && method_names.contains(function.signature.name.text))
        add_method(function);
    std::vector<const FunctionSyntax*> unseen;
    for (const FunctionSyntax& function : syntax_.functions)
      if (!unit_.visited.contains(&function)) unseen.push_back(&function);
    for (const FunctionSyntax* function : unseen) add_method(*function);
  }

  Environment& environment_;
  ComponentFacts& facts_;
  const ComponentSyntax& syntax_;
  Component component_;
  Scope scope_;
  Unit unit_;
};

void refuse_claims_on_globals(const Assertion& assertion, const std::set<StaticId>& globals) {
  for (const Assertion& part : assertion.parts) refuse_claims_on_globals(part, globals);
  if (assertion.kind != Assertion::Kind::cell) return;
  for_each_node(assertion.expr, [&](const Expr& node) {
    if (node.kind == Expr::Kind::address && globals.contains(StaticId(node.value)))
      fail(assertion.pos, "a component owns its globals already; 'initially' is for other cells, "
                          "such as those of a 'memory' region");
  });
}

} // namespace

Component lower_component(Environment& environment, ComponentFacts& facts, MethodTable callable,
                          const std::set<std::string_view>& method_names) {
  return ComponentLowering(environment, facts, std::move(callable)).run(method_names);
}

ClosedAssertion lower_initially(Environment& environment, const Scope& scope,
                                const ComponentSyntax& syntax, const Component& component) {
  ClosedAssertion initially = lower_closed_assertion(environment, scope, syntax.initially);
  refuse_claims_on_globals(initially.body, {component.globals.begin(), component.globals.end()});
  return initially;
}

} // namespace handoff::language
