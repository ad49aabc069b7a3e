// Assertions. A name that `?v` binds is in scope from there on, where every path has bound it.
#include "frontend/own/lower/assertions.h"

#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/lower/shares.h"
#include "models/ir/arithmetic.h"

#include <span>

namespace handoff::language {
namespace {

Assertion pure_assertion(Expr condition, SourcePos pos) {
  return {Assertion::Kind::pure, pos, as_test(std::move(condition))};
}

/// Stars within stars are flattened.
void add_part(Assertion& star, Assertion part) {
  if (part.kind != Assertion::Kind::star) return star.parts.push_back(std::move(part));
  for (Assertion& inner : part.parts) star.parts.push_back(std::move(inner));
}

Assertion without_lone_star(Assertion star) {
  if (star.parts.size() != 1) return star;
  return std::move(star.parts[0]);
}

bool claims_no_cell(const Assertion& assertion) {
  return assertion.is_emp() || assertion.kind == Assertion::Kind::pure;
}

Expr as_condition(Assertion&& without_cells) {
  return without_cells.is_emp() ? Expr::constant(1) : std::move(without_cells.expr);
}

/// One cell, and its value if that is given.
Assertion cell_assertion(Expr address, Share share, const std::optional<Expr>& value, int& slots,
                         SourcePos pos) {
  Assertion cell{Assertion::Kind::cell, pos, std::move(address), share};
  if (!value) return cell;
  const LocalId slot = cell.binds = slots++;
  Assertion star{.pos = pos};
  add_part(star, std::move(cell));
  add_part(star, pure_assertion(Expr::binary(Op::equal, Expr::local(slot), *value), pos));
  return star;
}

/// Range(p, q, v) = q < p ? emp : p |-> v &*& Range(p + stride, q, v), with or without v.
int range_predicate(Environment& environment, Share share, Word stride, bool has_value,
                    SourcePos pos) {
  std::vector<Predicate>& predicates = environment.model.predicates;
  const auto [entry, is_new] =
      environment.range_predicates.try_emplace({share, stride, has_value}, int(predicates.size()));
  if (!is_new) return entry->second;
  const Expr first = Expr::local(0);
  const Expr last = Expr::local(1);
  const std::optional<Expr> value = has_value ? std::optional(Expr::local(2)) : std::nullopt;
  Predicate range{"p .. q", has_value ? 3 : 2, has_value ? 3 : 2};
  Assertion rest{.kind = Assertion::Kind::predicate, .pos = pos, .predicate = entry->second};
  rest.arguments = {sum(first, Expr::constant(stride)), last};
  if (value) rest.arguments.push_back(*value);
  Assertion some{.pos = pos};
  add_part(some, cell_assertion(first, share, value, range.slots, pos));
  add_part(some, std::move(rest));
  range.body = {Assertion::Kind::conditional, pos, Expr::binary(Op::less, last, first)};
  range.body.parts = {Assertion{.pos = pos}, std::move(some)};
  predicates.push_back(std::move(range));
  return entry->second;
}

class AssertionLowering {
public:
  AssertionLowering(Environment& environment, const Scope& outer)
      : environment_(environment), scope_(&outer) {}

  int slots = 0;

  void add_parameters(const std::vector<Declarator>& parameters) {
    for (const Declarator& parameter : parameters) {
      const Type* type = parameter_type(environment_, scope_, parameter);
      if (!type->is_word())
        fail(parameter.name.pos, "this parameter must be a number or a pointer, not '{}'",
             describe(*type));
      name_slot(parameter.name, type, slots++);
    }
  }

  void name_slot(const Name& name, const Type* type, LocalId slot) {
    if (!name.text.empty()) scope_.bind(name, Value{type, Expr::local(slot)});
  }

  Assertion lower_star(std::span<const Node> parts, SourcePos pos) {
    Assertion star{.pos = pos};
    for (const Node& part : parts) add_part(star, lower(part));
    environment_.expansion.spend(Word(star.parts.size()) / 2, pos);
    return without_lone_star(std::move(star));
  }

  Assertion lower(const Node& node) {
    const Expansion::Step step(environment_.expansion, node.pos);
    if (node.kind == Node::Kind::star) return lower_star(node.operands, node.pos);
    if (node.kind == Node::Kind::points_to) return lower_points_to(node);
    if (node.kind == Node::Kind::conditional) return lower_conditional(node);
    if (node.is(Node::Kind::binary, "||")) return lower_either(node);
    const bool is_free_name =
        node.kind == Node::Kind::name && scope_.values.find(node.word.text) == nullptr;
    if (node.kind == Node::Kind::call || is_free_name) {
      if (const int* predicate = environment_.predicates.find(node.word.text))
        return lower_application(node, *predicate);
      if (node.is(Node::Kind::call, "owns")) return lower_owns(node);
      if (node.is(Node::Kind::name, "emp")) return {.pos = node.pos};
    }
    return pure_assertion(value_of(node).expr, node.pos);
  }

private:
  struct Binding {
    Name name;
    const Type* type;
    LocalId slot;
  };
  using Bindings = std::map<std::string_view, Binding>;

  Value value_of(const Node& node) {
    explain_missing_names(node);
    return lower_pure(environment_, scope_, node);
  }

  void explain_missing_names(const Node& node) const {
    for (const Node& operand : node.operands) explain_missing_names(operand);
    const std::string_view name = node.word.text;
    if (node.kind != Node::Kind::name || scope_.values.find(name) != nullptr) return;
    if (partly_bound_.contains(name))
      fail(node.pos, "'{}' is not bound on every path to here", name);
    if (name == "result")
      fail(node.pos, "only the 'ensures' of a method with a result has 'result'");
    if (name == "emp")
      fail(node.pos, "'emp' is an assertion, and a value is needed here; join assertions with "
                     "'&*&', '||' or '?:'");
  }

  /// Lowers one of two alternatives, and takes the names that it binds out of scope again.
  Assertion lower_alternative(const Node& node, Bindings& bound) {
    const std::size_t before = in_scope_.size();
    Assertion assertion = lower(node);
    for (; in_scope_.size() > before; in_scope_.pop_back()) {
      const Binding& binding = in_scope_.back();
      scope_.values.remove(binding.name.text);
      partly_bound_.insert(binding.name.text);
      bound.emplace(binding.name.text, binding);
    }
    return assertion;
  }

  std::vector<Assertion> lower_alternatives(const Node& left, const Node& right) {
    Bindings first;
    Bindings second;
    std::vector<Assertion> parts;
    parts.push_back(lower_alternative(left, first));
    siblings_.push_back(&first);
    parts.push_back(lower_alternative(right, second));
    siblings_.pop_back();
    for (const auto& [name, binding] : first)
      if (second.contains(name)) bring_into_scope(binding);
    return parts;
  }

  void bring_into_scope(const Binding& binding) {
    environment_.expansion.spend(1, binding.name.pos);
    name_slot(binding.name, binding.type, binding.slot);
    in_scope_.push_back(binding);
  }

  /// A name has the slot that it has in an earlier alternative.
  LocalId bind(const Name& name, const Type* type) {
    LocalId slot = -1;
    for (const Bindings* sibling : siblings_)
      if (const auto found = sibling->find(name.text); found != sibling->end())
        slot = found->second.slot;
    if (slot < 0) slot = slots++;
    bring_into_scope({name, type, slot});
    return slot;
  }

  Assertion lower_either(const Node& node) {
    std::vector<Assertion> parts = lower_alternatives(node[0], node[1]);
    if (parts[0].kind == Assertion::Kind::pure && parts[1].kind == Assertion::Kind::pure)
      return pure_assertion(either(std::move(parts[0].expr), std::move(parts[1].expr)), node.pos);
    if (parts[0].kind != Assertion::Kind::either)
      return {.kind = Assertion::Kind::either, .pos = node.pos, .parts = std::move(parts)};
    parts[0].parts.push_back(std::move(parts[1]));
    return std::move(parts[0]);
  }

  Assertion lower_conditional(const Node& node) {
    Expr condition = as_test(value_of(node[0]).expr);
    std::vector<Assertion> parts = lower_alternatives(node[1], node[2]);
    if (condition.is_constant()) return std::move(parts[condition.value != 0 ? 0 : 1]);
    if (claims_no_cell(parts[0]) && claims_no_cell(parts[1]))
      return pure_assertion(Expr::select(std::move(condition), as_condition(std::move(parts[0])),
                                         as_condition(std::move(parts[1]))),
                            node.pos);
    return {Assertion::Kind::conditional,
            node.pos,
            std::move(condition),
            Share::whole(),
            -1,
            std::move(parts)};
  }

  Assertion lower_application(const Node& node, int predicate) {
    const auto parameters = std::size_t(environment_.model.predicates[predicate].parameters);
    if (node.operands.size() != parameters)
      fail(node.pos, "'{}' takes {}, not {}", node.word.text, argument_count(parameters),
           node.operands.size());
    Assertion applied{.kind = Assertion::Kind::predicate, .pos = node.pos, .predicate = predicate};
    for (const Node& argument : node.operands) applied.arguments.push_back(value_of(argument).expr);
    return applied;
  }

  Share share_at(const Node& node, std::size_t index) {
    return index < node.operands.size() ? lower_share(environment_, scope_, node[index])
                                        : Share::whole();
  }

  void add_cell(Assertion& star, const Expr& base, Word offset, Share share,
                const std::optional<Expr>& value) {
    environment_.expansion.spend(1 + node_count(base) + (value ? 3 + node_count(*value) : 0),
                                 star.pos);
    add_part(star,
             cell_assertion(sum(base, Expr::constant(offset)), share, value, slots, star.pos));
  }

  Assertion lower_owns(const Node& node) {
    if (node.operands.empty() || node.operands.size() > 2)
      fail(node.pos, "'owns' takes a pointer, and perhaps a share");
    const Value pointer = value_of(node[0]);
    const Type& type = *pointer.type;
    if (type.kind != Type::Kind::pointer || type.element->kind == Type::Kind::nothing)
      fail(node[0].pos, "the type '{}' does not say which cells to own; cast it, or write '|->'",
           describe(type));
    const Share share = share_at(node, 1);
    const Shape& shape = environment_.types.shape_of(*type.element, node.pos);
    Assertion star{.pos = node.pos};
    if (shape.alignment > 1) {
      const Expr low_bits = word_operation("&", pointer.expr, Expr::constant(shape.alignment - 1));
      add_part(star, pure_assertion(negation(low_bits), node.pos));
    }
    for (const Word offset : shape.offsets) add_cell(star, pointer.expr, offset, share, {});
    return without_lone_star(std::move(star));
  }

  const Type* cell_type(const Value& pointer, SourcePos pos) const {
    if (pointer.type->kind != Type::Kind::pointer) return environment_.types.number();
    const Type& first = first_cell_type(*pointer.type->element, pos);
    return first.is_word() ? &first : pointer.type;
  }

  Assertion lower_points_to(const Node& node) {
    const bool is_range = node[0].kind == Node::Kind::range;
    const Value first = value_of(is_range ? node[0][0] : node[0]);
    const Share share = share_at(node, 2);
    const Node& held = node[1];
    std::optional<Expr> value;
    if (held.kind != Node::Kind::omitted && held.kind != Node::Kind::binder)
      value = value_of(held).expr;
    if (is_range && held.kind == Node::Kind::binder)
      fail(held.pos, "a range has many values, so one name cannot stand for them");
    if (is_range) return lower_range(node[0], first, share, value);
    Assertion cell = cell_assertion(first.expr, share, value, slots, node.pos);
    if (held.kind == Node::Kind::binder) cell.binds = bind(held.word, cell_type(first, node.pos));
    return cell;
  }

  Assertion lower_range(const Node& range, const Value& first, Share share,
                        const std::optional<Expr>& value) {
    const Expr last = value_of(range[1]).expr;
    // The cells of an array in C are as far apart as its elements.
    const Type* element = first.type->element;
    const Word stride =
        element != nullptr && element->is_word() ? layout_of(*element, range.pos).size : 1;
    Assertion cells{.pos = range.pos};
    if (const std::optional<Word> distance = constant_distance(first.expr, last)) {
      if (*distance / stride >= max_range_cells)
        fail(range.word.pos, "this range has more cells than the limit of {}", max_range_cells);
      for (Word offset = 0; offset <= *distance; offset += stride)
        add_cell(cells, first.expr, offset, share, value);
      for (Assertion& part : cells.parts) part.is_bytes = stride == 1;
      return without_lone_star(std::move(cells));
    }
    cells.kind = Assertion::Kind::predicate;
    cells.predicate = range_predicate(environment_, share, stride, value.has_value(), range.pos);
    cells.arguments = {first.expr, last};
    cells.is_bytes = stride == 1;
    if (value) cells.arguments.push_back(*value);
    return cells;
  }

  Environment& environment_;
  Scope scope_;
  std::vector<Binding> in_scope_;
  std::vector<const Bindings*> siblings_;
  std::set<std::string_view> partly_bound_;
};

/// A call holds the cell of each of its roles, so no other call with that role can overlap it.
Assertion with_roles(Environment& environment, const MethodSyntax& syntax, Assertion assertion) {
  if (syntax.roles.empty()) return assertion;
  Assertion star{.pos = syntax.signature.name.pos};
  NameTable<bool> seen;
  for (const Name& role : syntax.roles) {
    seen.declare(role, true);
    add_part(star, {Assertion::Kind::cell, role.pos, environment.roles.at(role.text)});
  }
  add_part(star, std::move(assertion));
  return without_lone_star(std::move(star));
}

MethodContract lower_method_contract(Environment& environment, const MethodSyntax& syntax) {
  const Signature& signature = syntax.signature;
  const Type* result = result_type(environment, environment.top_level, signature);
  if (result->kind == Type::Kind::record)
    fail(signature.name.pos, "a method returns a number or a pointer, not '{}'", describe(*result));
  MethodContract method{std::string(signature.name.text), signature.name.pos};
  for (const Declarator& parameter : signature.parameters)
    method.parameters.push_back(parameter.name.text.empty()
                                    ? fmt::format("argument{}", method.parameters.size() + 1)
                                    : std::string(parameter.name.text));
  method.has_result = result->is_word();

  AssertionLowering lowering(environment, environment.top_level);
  lowering.add_parameters(signature.parameters);
  environment.interface_types.push_back({{method.name, -1}, result});
  for (int index = 0; const Declarator& parameter : signature.parameters)
    environment.interface_types.push_back(
        {{method.name, index++}, parameter_type(environment, environment.top_level, parameter)});
  ++lowering.slots;
  method.precondition =
      with_roles(environment, syntax, lowering.lower_star(syntax.preconditions, method.pos));
  if (method.has_result) lowering.name_slot({"result", method.pos}, result, method.result_slot());
  method.postcondition =
      with_roles(environment, syntax, lowering.lower_star(syntax.postconditions, method.pos));
  method.slots = lowering.slots;
  return method;
}

} // namespace

void declare_predicate(Environment& environment, const PredicateSyntax& syntax) {
  environment.predicates.declare(syntax.name, int(environment.model.predicates.size()));
  environment.model.predicates.push_back(
      {std::string(syntax.name.text), int(syntax.parameters.size())});
}

void define_predicate(Environment& environment, const PredicateSyntax& syntax) {
  AssertionLowering lowering(environment, environment.top_level);
  lowering.add_parameters(syntax.parameters);
  Assertion body = lowering.lower(syntax.body);
  Predicate& predicate =
      environment.model.predicates[*environment.predicates.find(syntax.name.text)];
  predicate.body = std::move(body);
  predicate.slots = lowering.slots;
}

Contract lower_contract(Environment& environment, const ContractSyntax& syntax) {
  if (syntax.methods.empty()) fail(syntax.name.pos, "a contract needs at least one method");
  Contract contract{std::string(syntax.name.text), syntax.name.pos};
  NameTable<bool> names;
  for (const MethodSyntax& method : syntax.methods) {
    names.declare(method.signature.name, true);
    contract.methods.push_back(lower_method_contract(environment, method));
  }
  return contract;
}

ClosedAssertion lower_closed_assertion(Environment& environment, const Scope& scope,
                                       const std::vector<const Node*>& parts) {
  AssertionLowering lowering(environment, scope);
  Assertion star{.pos = parts.empty() ? SourcePos{} : parts[0]->pos};
  for (const Node* part : parts) add_part(star, lowering.lower(*part));
  return {lowering.slots, without_lone_star(std::move(star))};
}

} // namespace handoff::language
