// The order of lowering: C files, names, assertions, libraries, clients and last the checks.
#include "frontend/own/lower/lower_model.h"

#include "frontend/interface_sets/interface_set.h"
#include "frontend/own/lower/assertions.h"
#include "frontend/own/lower/c_libraries.h"
#include "frontend/own/lower/calls.h"
#include "frontend/own/lower/checks.h"
#include "frontend/own/lower/declared_types.h"
#include "frontend/own/lower/primitives.h"

namespace handoff::language {
namespace {

using SyntaxKind = ComponentSyntax::Kind;

void add_type_names(TypeNames& names, const Definitions& definitions) {
  for (const Declarator& alias : definitions.aliases) names.insert(alias.name.text);
  for (const StructSyntax& record : definitions.structs) names.insert(record.name.text);
}

class ProgramLowering {
public:
  ProgramLowering(Sources& sources, Model& model, const LoadOptions& options)
      : sources_(sources), files_(sources.syntax()), model_(model), environment_(model),
        c_libraries_(environment_, refusals_, options) {}

  ModelConstants run() {
    try {
      lower_all();
    } catch (const SourceError&) {
      // A refusal that came first may be the cause.
      refusals_.report(model_);
      throw;
    }
    refusals_.report(model_);
    return std::move(constants_);
  }

private:
  void lower_all() {
    declare_components();
    // This may replace the syntax, so nothing before it keeps a pointer to any.
    sources_.settle_casts(type_names());
    declare_top_level();
    lower_assertions();
    lower_components();
    NameTable<bool> check_names;
    for (const CheckSyntax& check : files_.back().checks) {
      check_names.declare(check.name, true);
      model_.checks.push_back(lower_check(environment_, facts_, check, refusals_));
      c_libraries_.fit_to_contract(model_.checks.back());
    }
    keep_declared_types(environment_);
  }

  /// C files are compiled here, since any other declaration may name their types.
  void declare_components() {
    for (const FileSyntax& file : files_)
      for (const ComponentSyntax& syntax : file.components) {
        environment_.components.declare(syntax.name, int(model_.components.size()));
        Component imported;
        if (syntax.kind == SyntaxKind::c_library) imported = c_libraries_.import(syntax, sources_);
        model_.components.push_back(std::move(imported));
      }
  }

  TypeNames type_names() const {
    const std::vector<std::string_view> outer = environment_.from_c.types.names();
    TypeNames names(outer.begin(), outer.end());
    // In `(atomic_flag) - 1`, the name is the user's variable.
    for (const std::string_view name : environment_.from_c11.types.names())
      if (environment_.from_c.types.find_here(name) == nullptr) names.erase(name);
    for (const FileSyntax& file : files_) {
      add_type_names(names, file.definitions);
      for (const ComponentSyntax& component : file.components)
        add_type_names(names, component.definitions);
    }
    return names;
  }

  void declare_top_level() {
    Scope& scope = environment_.top_level;
    for (const FileSyntax& file : files_) {
      declare_definitions(environment_, scope, file.definitions);
      for (const Declarator& region : file.regions)
        scope.values.declare(region.name, Lazy<Meaning>([&] { return define_region(region); }));
      for (const PredicateSyntax& predicate : file.predicates)
        declare_predicate(environment_, predicate);
    }
    for (const FileSyntax& file : files_)
      declare_opaque_structs(environment_, scope, file.definitions);
    for (const FileSyntax& file : files_) {
      check_definitions(scope, file.definitions);
      for (const Declarator& region : file.regions) meaning_of(scope, region.name);
      for (const ConstantSyntax& constant : file.definitions.constants)
        constants_.emplace(constant.name.text, meaning_of(scope, constant.name).value.expr.value);
    }
    for (const FileSyntax& file : files_)
      for (const ContractSyntax& contract : file.contracts)
        for (const MethodSyntax& method : contract.methods)
          for (const Name& role : method.roles) declare_role(role);
  }

  /// The `memory` region of that name, or else a new one, which takes the name if that is free.
  void declare_role(const Name& name) {
    if (environment_.roles.contains(name.text)) return;
    Scope& scope = environment_.top_level;
    if (scope.values.find_here(name.text) != nullptr && meaning_of(scope, name).is_variable) {
      environment_.roles[name.text] = meaning_of(scope, name).value.expr;
      return;
    }
    const Place cell = add_static(environment_, name, environment_.types.number(), false);
    environment_.roles[name.text] = cell.address;
    if (scope.values.find(name.text) == nullptr) scope.bind(name, cell);
  }

  /// If a C file declares the name `extern`, both mean the same addresses.
  Meaning define_region(const Declarator& region) {
    const Name& name = region.name;
    const Type* type = variable_type(environment_, environment_.top_level, region);
    if (base_element(*type).kind == Type::Kind::collection)
      fail(name.pos, "a collection is not in memory; declare it in a library or a client");
    const auto* external = environment_.from_c.values.find_here(name.text);
    if (external == nullptr) return as_variable(add_static(environment_, name, type, false));
    const Expr& address = external->item.get()->value.expr;
    if (environment_.types.shape_of(*type, name.pos).offsets !=
        model_.statics[address.value].shape.offsets)
      fail(name.pos, "a C file declares '{}' with other cells than these", name.text);
    return as_variable({type, address});
  }

  void lower_assertions() {
    for (const FileSyntax& file : files_) {
      for (const PredicateSyntax& predicate : file.predicates)
        define_predicate(environment_, predicate);
      for (const ContractSyntax& contract : file.contracts) {
        environment_.contracts.declare(contract.name, int(model_.contracts.size()));
        model_.contracts.push_back(lower_contract(environment_, contract));
        MethodTable& methods = contract_methods_.emplace_back();
        for (const MethodSyntax& method : contract.methods) {
          const Signature& signature = method.signature;
          methods[signature.name.text] = {
              signature.parameters.size(),
              result_type(environment_, environment_.top_level, signature)};
          method_names_.insert(signature.name.text);
        }
        all_methods_.insert(methods.begin(), methods.end());
      }
    }
  }

  void lower_components() {
    for (const FileSyntax& file : files_)
      for (const ComponentSyntax& syntax : file.components) {
        facts_.push_back({&syntax});
        if (syntax.kind == SyntaxKind::client)
          method_names_.insert(syntax.callees.begin(), syntax.callees.end());
      }
    for (ComponentFacts& facts : facts_) facts.lineage = lineage_of(*facts.syntax);
    for (std::size_t i = 0; i < facts_.size(); ++i) {
      if (facts_[i].syntax->kind == SyntaxKind::client) continue;
      lower_library(model_.components[i], facts_[i]);
      all_methods_.insert(facts_[i].methods.begin(), facts_[i].methods.end());
    }
    const auto partners = partners_by_subject();
    for (std::size_t i = 0; i < facts_.size(); ++i) {
      const ComponentSyntax& syntax = *facts_[i].syntax;
      if (syntax.kind != SyntaxKind::client) continue;
      const auto found = partners.find(syntax.name.text);
      MethodTable callable =
          callable_by(syntax, found == partners.end() ? Partners{} : found->second);
      model_.components[i] = lower_component(environment_, facts_[i], std::move(callable), {});
    }
  }

  std::vector<const ComponentSyntax*> lineage_of(const ComponentSyntax& syntax) {
    std::vector<const ComponentSyntax*> lineage{&syntax};
    while (const std::optional<Name>& name = lineage.front()->base) {
      const ComponentSyntax* base = facts_[environment_.components.get(*name, "library")].syntax;
      if (base->kind != SyntaxKind::library)
        fail(name->pos, "only a library that is written in a model file can be extended");
      if (std::find(lineage.begin(), lineage.end(), base) != lineage.end())
        fail(name->pos, "'{}' extends itself, directly or through others", name->text);
      environment_.expansion.spend(1, syntax.name.pos);
      lineage.insert(lineage.begin(), base);
    }
    return lineage;
  }

  void lower_library(Component& library, ComponentFacts& facts) {
    const ComponentSyntax& syntax = *facts.syntax;
    if (syntax.kind == SyntaxKind::c_library) {
      library.initially = lower_initially(environment_, environment_.top_level, facts, library);
      return c_libraries_.describe_methods(library, facts);
    }
    MethodTable methods;
    if (const std::optional<Name>& contract = facts.lineage.front()->contract) {
      methods = contract_methods_[environment_.contracts.get(*contract, "contract")];
      environment_.expansion.spend(Word(methods.size()), syntax.name.pos);
    }
    if (syntax.kind == SyntaxKind::library) {
      library = lower_component(environment_, facts, std::move(methods), method_names_);
    } else {
      library = load_histories(syntax);
      facts.methods = std::move(methods);
    }
  }

  Component load_histories(const ComponentSyntax& syntax) {
    std::vector<std::string> paths;
    for (const PathSyntax& path : syntax.sources) paths.push_back(sources_.resolve(path));
    const Contract& contract =
        model_.contracts[*environment_.contracts.find(syntax.contract->text)];
    auto loaded =
        load_interface_set(std::string(syntax.name.text), contract, paths, model_, constants_);
    if (!loaded)
      throw SourceError{{syntax.name.pos, "while reading this interface set"},
                        {},
                        llvm::toString(loaded.takeError())};
    loaded->pos = syntax.name.pos;
    return std::move(*loaded);
  }

  /// The methods of the contracts, and then of the libraries, that checks name with a subject.
  using Partners = std::vector<const MethodTable*>;
  std::map<std::string_view, Partners> partners_by_subject() const {
    std::map<std::string_view, Partners> partners;
    const std::vector<CheckSyntax>& checks = files_.back().checks;
    for (const CheckSyntax& check : checks)
      if (const int* index =
              check.contract ? environment_.contracts.find(check.contract->text) : nullptr)
        partners[check.subject.text].push_back(&contract_methods_[*index]);
    for (const CheckSyntax& check : checks)
      if (const int* index =
              check.inner ? environment_.components.find(check.inner->text) : nullptr)
        partners[check.subject.text].push_back(&facts_[*index].methods);
    return partners;
  }

  bool is_refused(std::string_view function) const {
    return std::any_of(facts_.begin(), facts_.end(), [&](const ComponentFacts& facts) {
      return facts.refused.contains(function);
    });
  }

  /// A client names no contract. Only the methods of its partners shadow built-in functions.
  MethodTable callable_by(const ComponentSyntax& client, const Partners& partners) {
    MethodTable callable;
    for (const MethodTable* methods : partners) {
      environment_.expansion.spend(Word(methods->size()), client.name.pos);
      callable.insert(methods->begin(), methods->end());
    }
    for (const std::string_view name : client.callees) {
      const auto method = all_methods_.find(name);
      if (method != all_methods_.end() && (partners.empty() || find_primitive(name) == nullptr))
        callable.insert(*method);
      else if (find_primitive(name) == nullptr && is_refused(name))
        callable.insert({name, {.result = environment_.types.number(), .is_refused = true}});
    }
    return callable;
  }

  Sources& sources_;
  const std::vector<FileSyntax>& files_;
  Model& model_;
  Environment environment_;
  NeededRefusals refusals_;
  CLibraries c_libraries_;
  ModelConstants constants_;
  std::vector<ComponentFacts> facts_;         ///< For each component.
  std::vector<MethodTable> contract_methods_; ///< For each contract.
  MethodTable all_methods_;                   ///< The first of each name; contracts come first.
  std::set<std::string_view> method_names_;   ///< All that a contract has or a client calls.
};

} // namespace

ModelConstants lower_program(Sources& sources, Model& model, const LoadOptions& options) {
  return ProgramLowering(sources, model, options).run();
}

} // namespace handoff::language
