// A component's globals, its initialiser, and a routine for each method or thread.
#include "frontend/own/lower/components.h"

#include "frontend/own/lower/assertions.h"
#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/collections.h"
#include "frontend/own/lower/places.h"
#include "frontend/own/lower/statements.h"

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
    for (const ComponentSyntax* generation : facts_.lineage) declare_members(*generation);
    for (const Declarator* global : globals_) meaning_of(scope_, global->name);
    for (const ComponentSyntax* generation : facts_.lineage)
      check_definitions(scope_, generation->definitions);
    component_.initially = lower_initially(environment_, scope_, facts_, component_);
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
  /// A function, a constant or `init` replaces the one that an earlier generation declared.
  void declare_members(const ComponentSyntax& syntax) {
    const Definitions& definitions = syntax.definitions;
    environment_.expansion.spend(
        Word(1 + function_names_.size() + syntax.functions.size() + definitions.structs.size()),
        syntax_.name.pos);
    component_.stale_reads |= syntax.stale_reads;
    if (syntax.init) init_ = &*syntax.init;
    for (const ConstantSyntax& constant : definitions.constants)
      if (constants_.contains(constant.name.text)) scope_.values.remove(constant.name.text);
    for (const ConstantSyntax& constant : definitions.constants)
      constants_.insert(constant.name.text);
    declare_definitions(environment_, scope_, definitions);
    declare_opaque_structs(environment_, scope_, definitions);
    for (const Declarator& global : syntax.globals) {
      scope_.values.declare(global.name, Lazy<Meaning>([&] { return define_global(global); }));
      globals_.push_back(&global);
    }
    inherited_ = unit_.functions.names();
    for (const FunctionSyntax& function : syntax.functions) {
      const std::string_view name = function.signature.name.text;
      if (unit_.functions.find(name) == nullptr) function_names_.push_back(name);
      unit_.functions.remove(name);
    }
    for (const FunctionSyntax& function : syntax.functions)
      unit_.functions.declare(function.signature.name, &function);
    for (const std::string_view name : function_names_)
      unit_.qualified[fmt::format("{}::{}", syntax.name.text, name)] = *unit_.functions.find(name);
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
    const FunctionSyntax& block = init_ != nullptr ? *init_ : empty;
    Context context(environment_, scope_, init_ != nullptr ? block.signature.name.pos : block.end);
    context.unit = &unit_;
    context.is_init = true;
    for (const Declarator* global : globals_) {
      const Value& variable = meaning_of(scope_, global->name).value;
      lower_initialiser(context, {variable.type, variable.expr, variable.home}, *global, true);
    }
    if (init_ == nullptr && !context.code.has_effects()) return;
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
      facts_.refused[std::string(name.text)] = {
          {name.pos, "a method takes and returns numbers and pointers, not structs"}};
    else if (!component_.is_client)
      component_.methods.push_back(std::move(*routine));
  }

  void lower_functions(const std::set<std::string_view>& method_names) {
    for (const std::string_view name : function_names_)
      if (!component_.is_client && method_names.contains(name))
        add_method(**unit_.functions.find(name));
    std::vector<const FunctionSyntax*> unseen;
    for (const FunctionSyntax& function : syntax_.functions)
      if (!unit_.visited.contains(&function)) unseen.push_back(&function);
    for (const FunctionSyntax* function : unseen) {
      if (syntax_.base) require_replacement(function->signature.name);
      add_method(*function);
    }
  }

  /// Were a misspelt replacement accepted, the checks would be of the base library.
  void require_replacement(const Name& name) const {
    if (!std::binary_search(inherited_.begin(), inherited_.end(), name.text))
      fail(name.pos, "'{}' replaces no function of '{}', and nothing calls it{}", name.text,
           syntax_.base->text, suggestion(name.text, inherited_));
  }

  Environment& environment_;
  ComponentFacts& facts_;
  const ComponentSyntax& syntax_;
  Component component_;
  Scope scope_;
  Unit unit_;
  const FunctionSyntax* init_ = nullptr;
  std::vector<const Declarator*> globals_;
  std::set<std::string_view> constants_;
  std::vector<std::string_view> function_names_; ///< In the order of their first declaration.
  std::vector<std::string_view> inherited_;      ///< Sorted.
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
                                const ComponentFacts& facts, const Component& component) {
  std::vector<const Node*> parts;
  for (const ComponentSyntax* syntax : facts.lineage)
    for (const Node& part : syntax->initially) parts.push_back(&part);
  ClosedAssertion initially = lower_closed_assertion(environment, scope, parts);
  refuse_claims_on_globals(initially.body, {component.globals.begin(), component.globals.end()});
  return initially;
}

} // namespace handoff::language
