// The syntax tree of a model file. Its views point into the file's text.
#pragma once

#include "models/ir/model.h"

#include <memory>
#include <set>

namespace handoff::language {

struct Name {
  std::string_view text;
  SourcePos pos;
};

struct TypeSyntax;

/// An expression or an assertion. They share one grammar, since brackets may hold either.
struct Node {
  enum class Kind : std::uint8_t {
    number,
    name,
    unary,   ///< - + ! ~ * &
    prefix,  ///< ++ --
    postfix, ///< ++ --
    binary,
    comma,
    assignment, ///< = += and so on.
    conditional,
    call,
    index,
    dot,
    arrow,
    cast,    ///< A cast of braces is a compound literal.
    size_of, ///< Of the type, or else of the operand.
    allocate,
    release,
    braces,
    field_designator, ///< `.word = operand`
    index_designator, ///< `[operand] = operand`
    star,             ///< `&*&`, with any number of operands.
    points_to,        ///< The address or range, the value and, if written, the share.
    range,
    binder,  ///< `?word`
    omitted, ///< The value `_`, or the length in `[]`.
  };

  Kind kind = Kind::omitted;
  Name word;             ///< The name, operator, function or field.
  std::string_view text; ///< The source text of the whole node.
  SourcePos pos;
  Word number = 0;
  int height = 1;
  std::vector<Node> operands;
  std::shared_ptr<const TypeSyntax> type;

  const Node& operator[](std::size_t index) const { return operands[index]; }
  bool is(Kind wanted, std::string_view mark) const { return kind == wanted && word.text == mark; }
};

/// The part of a type that the declarators of one declaration share.
struct BaseType {
  Name name;
  bool is_const = false;
  std::vector<TypeSyntax> arguments; ///< Of a collection, or the T of `_Atomic(T)`.
  bool is_atomic = false;
};

struct TypeSyntax {
  std::shared_ptr<const BaseType> base;
  int stars = 0;
  std::vector<Node> lengths; ///< Outermost first.
};

/// A variable, parameter, field, typedef or constant.
struct Declarator {
  Name name;
  TypeSyntax type;
  std::optional<Node> initialiser;

  bool is_constant() const {
    return type.base->is_const && type.stars == 0 && type.lengths.empty() && initialiser;
  }
};

struct Statement {
  enum class Kind : std::uint8_t {
    block,
    declaration,
    expression,
    atomic,
    if_else,
    loop, ///< `while` and `for`: body[1], if present, comes before the loop.
    do_while,
    switch_on,
    case_label, ///< Without a value it is `default`.
    label,
    go_to,
    break_out,
    continue_loop,
    return_from,
  };

  Kind kind = Kind::block;
  SourcePos pos;
  std::string_view label;
  std::unique_ptr<Node> value; ///< The statement's value, or its condition.
  std::unique_ptr<Node> step;
  std::vector<Statement> body;
  std::vector<Declarator> variables;
};

struct Signature {
  Name name;
  TypeSyntax result;
  std::vector<Declarator> parameters;
};

/// A function, or an `init` or `thread` block.
struct FunctionSyntax {
  Signature signature;
  Statement body;
  SourcePos end;
  std::set<std::string_view> changed; ///< Names that it assigns, or whose address it takes.
  bool has_labels = false;
};

struct StructSyntax {
  Name name;
  std::vector<Declarator> fields; ///< Empty for `struct S;`.
};

/// An enumerator is `distance` after the last one with a value.
struct ConstantSyntax {
  Name name;
  std::shared_ptr<const Node> value;
  Word distance = 0;
  std::optional<TypeSyntax> type;
};

/// What both the top level and a component may declare.
struct Definitions {
  std::vector<ConstantSyntax> constants;
  std::vector<StructSyntax> structs;
  std::vector<Declarator> aliases; ///< Typedefs and enums.
};

struct PredicateSyntax {
  Name name;
  std::vector<Declarator> parameters;
  Node body;
};

struct MethodSyntax {
  Signature signature;
  std::vector<Name> roles; ///< After `by`.
  std::vector<Node> preconditions;
  std::vector<Node> postconditions;
};

struct ContractSyntax {
  Name name;
  std::vector<MethodSyntax> methods;
};

struct PathSyntax {
  std::string path;
  SourcePos pos;
  bool is_standard = false; ///< `include <stack>;`
};

struct ComponentSyntax {
  enum class Kind : std::uint8_t { library, client, c_library, interface_set };

  Kind kind = Kind::library;
  Name name;
  std::optional<Name> contract; ///< After `uses`, or after an interface set's `under`.
  std::optional<Name> base;     ///< After `extends`.
  bool stale_reads = false;
  std::vector<Node> initially;

  Definitions definitions;
  std::vector<Declarator> globals;
  std::vector<FunctionSyntax> functions;
  std::optional<FunctionSyntax> init;
  std::vector<FunctionSyntax> threads;
  std::set<std::string_view> callees;

  std::vector<PathSyntax> sources;
  std::vector<std::string> flags;
  std::vector<std::string> ignored_flags;
  std::optional<PathSyntax> compile_commands;
};

struct SpecificationSyntax {
  Name name;
  bool atomic = false;
};

struct BoundSyntax {
  Name word;
  Node value;
};

struct CheckSyntax {
  Name name;
  std::string_view text;
  Check::Claim claim = Check::Claim::safe;
  Name subject; ///< A contract, for `precise` and `extends`.
  std::optional<Name> inner;
  std::optional<SpecificationSyntax> via;
  std::optional<SpecificationSyntax> specification;
  std::optional<Name> contract;
  std::optional<Name> base;
  std::optional<Node> extra_state;
  std::vector<BoundSyntax> bounds;
  std::optional<MemoryModel> memory_model;
  std::set<Property> properties;
};

struct FileSyntax {
  std::vector<PathSyntax> includes;
  Definitions definitions;
  std::vector<Declarator> regions;
  std::vector<PredicateSyntax> predicates;
  std::vector<ContractSyntax> contracts;
  std::vector<ComponentSyntax> components;
  std::vector<CheckSyntax> checks;
  /// Each `x` of a `(x) - y` that was read as a value. Were it a type, this would be a cast.
  std::set<std::string_view> assumed_values;
};

} // namespace handoff::language
