// What the lowering of one model shares: its types, its scopes and the model that it fills.
#pragma once

#include "frontend/own/lower/scope.h"

#include <tuple>

namespace handoff::language {

struct Environment {
  explicit Environment(Model& filled);

  Model& model;
  Expansion expansion;
  Types types{expansion};

  /// Each shadows those before it.
  Scope from_c11{nullptr};
  Scope built_in{&from_c11};
  Scope from_c{&built_in};
  Scope top_level{&from_c};

  /// Indices into the model.
  NameTable<int> predicates;
  NameTable<int> contracts;
  NameTable<int> components;
  /// The address of the cell that stands for each role.
  std::map<std::string_view, Expr> roles;
  /// The predicates that stand for ranges: by share, stride, and whether the value is given.
  std::map<std::tuple<Share, Word, bool>, int> range_predicates;
  /// For DeclaredTypes: those of globals and regions, and of contracts' parameters and results.
  std::vector<std::pair<std::string, const Type*>> static_types;
  std::vector<std::pair<std::pair<std::string, int>, const Type*>> interface_types;
};

const Type* resolve_type(Environment& environment, const Scope& scope, const TypeSyntax& syntax);
const Type* resolve_type_name(const Scope& scope, const Name& name);
/// The type of a variable. `[]` takes its length from the initialiser.
const Type* variable_type(Environment& environment, const Scope& scope, const Declarator& variable);
/// As in C, an array parameter is a pointer.
const Type* parameter_type(Environment& environment, const Scope& scope,
                           const Declarator& parameter);

/// Makes the names known. Each is worked out when it is first used, or by check_definitions.
void declare_definitions(Environment& environment, Scope& scope, const Definitions& definitions);
/// `struct S;` names a type without fields, unless S is defined anywhere.
void declare_opaque_structs(Environment& environment, Scope& scope, const Definitions& definitions);
void check_definitions(const Scope& scope, const Definitions& definitions);

const Meaning& meaning_of(const Scope& scope, const Name& name);
/// Adds a global or a region to the model, and gives its place.
Place add_static(Environment& environment, const Name& name, const Type* type, bool is_private);

} // namespace handoff::language
