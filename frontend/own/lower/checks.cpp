// The forms of claim, and whether their components and contracts fit together.
#include "frontend/own/lower/checks.h"

#include "frontend/own/lower/assertions.h"
#include "frontend/own/lower/expressions.h"
#include "frontend/own/syntax/lexer.h"

namespace handoff::language {
namespace {

/// All that two sides of a call must agree on.
struct MethodOutline {
  std::size_t parameters;
  bool has_result;
  SourcePos pos;
};
using Outlines = std::map<std::string_view, MethodOutline>;

Outlines outlines_of(const Contract& contract) {
  Outlines outlines;
  for (const MethodContract& method : contract.methods)
    outlines[method.name] = {method.parameters.size(), method.has_result, method.pos};
  return outlines;
}

Outlines outlines_of(const Component& library) {
  Outlines outlines;
  for (const Routine& method : library.methods)
    outlines[method.name] = {std::size_t(method.parameters), method.has_result, method.pos};
  return outlines;
}

[[noreturn]] void fail_with_note(SourcePos pos, std::string message, Remark note) {
  SourceError error{{pos, std::move(message)}};
  if (note.pos.file >= 0 && note.pos.line > 0) error.notes.push_back(std::move(note));
  throw std::move(error);
}

/// `provider` must have the method as `user` has it. A result that nobody wants is allowed only
/// for a call.
void require_method(const Name& provider, const Outlines& provided, std::string_view user,
                    std::string_view name, const MethodOutline& wanted, bool is_call) {
  const auto found = provided.find(name);
  if (found == provided.end()) {
    std::vector<std::string_view> known;
    for (const auto& method : provided) known.push_back(method.first);
    fail_with_note(provider.pos,
                   fmt::format("'{}' has no method '{}', which '{}' {}{}", provider.text, name,
                               user, is_call ? "calls" : "has", suggestion(name, known)),
                   {wanted.pos, is_call ? "the call is here" : "it is declared here"});
  }
  const MethodOutline& method = found->second;
  const Remark note{method.pos, fmt::format("this is the '{}' of '{}'", name, provider.text)};
  if (method.parameters != wanted.parameters)
    fail_with_note(provider.pos,
                   fmt::format("'{}' takes {} in '{}', but {} in '{}'", name,
                               argument_count(method.parameters), provider.text, wanted.parameters,
                               user),
                   note);
  if (method.has_result != wanted.has_result && (wanted.has_result || !is_call))
    fail_with_note(provider.pos,
                   fmt::format("'{}' has a result in '{}', but none in '{}'", name,
                               method.has_result ? provider.text : user,
                               method.has_result ? user : provider.text),
                   note);
}

class CheckLowering {
public:
  CheckLowering(Environment& environment, const std::vector<ComponentFacts>& facts,
                const CheckSyntax& syntax, NeededRefusals& refusals)
      : environment_(environment), model_(environment.model), facts_(facts), refusals_(refusals),
        syntax_(syntax), check_{std::string(syntax.name.text), syntax.name.pos,
                                spelling(syntax.text), syntax.claim} {}

  Check run() {
    if (syntax_.claim == Check::Claim::precise || syntax_.claim == Check::Claim::extends) {
      check_.contract = contract_named(syntax_.subject);
    } else {
      check_.subject = component_named(syntax_.subject);
      model_.components[check_.subject].is_client ? lower_client_claim() : lower_library_claim();
    }
    if (syntax_.base) lower_base();
    lower_bounds();
    check_.memory_model = syntax_.memory_model.value_or(MemoryModel::sc);
    check_.properties = syntax_.properties;
    return std::move(check_);
  }

private:
  int contract_named(const Name& name) const {
    if (!environment_.contracts.find(name.text) && environment_.components.find(name.text))
      fail(name.pos, "expected a contract, and '{}' is a library or a client", name.text);
    return environment_.contracts.get(name, "contract");
  }

  int component_named(const Name& name) const {
    if (!environment_.components.find(name.text) && environment_.contracts.find(name.text))
      fail(name.pos, "expected a library or a client, and '{}' is a contract", name.text);
    return environment_.components.get(name, "library or client");
  }

  int library_named(const Name& name) const {
    const int index = component_named(name);
    if (model_.components[index].is_client)
      fail(name.pos, "expected a library, and '{}' is a client", name.text);
    return index;
  }

  /// The contract after `uses`, or -1.
  int used_contract(int library) const {
    const ComponentSyntax& syntax = *facts_[library].lineage.front();
    const bool is_layer = syntax.kind == ComponentSyntax::Kind::library && syntax.contract;
    return is_layer ? contract_named(*syntax.contract) : -1;
  }

  template <class Provider>
  Outlines counted_outlines(const Provider& provider) const {
    environment_.expansion.spend(2 * Word(provider.methods.size()), syntax_.name.pos);
    return outlines_of(provider);
  }

  bool note_if_refused(const Name& name, int library, std::string_view method) const {
    const auto refused = facts_[library].refused.find(method);
    if (refused == facts_[library].refused.end()) return false;
    refusals_.add(refused->second,
                  {name.pos, fmt::format("this check needs '{}' as a method", method)});
    return true;
  }

  void require_contract(const Name& name, int library, int contract) const {
    const Outlines provided = counted_outlines(model_.components[library]);
    for (const auto& [method, outline] : outlines_of(model_.contracts[contract])) {
      if (note_if_refused(name, library, method)) continue;
      require_method(name, provided, model_.contracts[contract].name, method, outline, false);
    }
  }

  /// `library` is -1 if the provider is a contract.
  void require_calls(const Component& caller, const Name& provider, const Outlines& provided,
                     int library) const {
    for (const auto* routines : {&caller.threads, &caller.methods})
      for (const Routine& routine : *routines) {
        environment_.expansion.spend(1 + Word(routine.code.size()) / 64, syntax_.name.pos);
        for (const Instruction& instruction : routine.code) {
          const auto* call = std::get_if<command::Call>(&instruction.command);
          if (call == nullptr) continue;
          environment_.expansion.spend(1, syntax_.name.pos);
          if (library >= 0 && note_if_refused(provider, library, call->method)) continue;
          require_method(provider, provided, caller.name, call->method,
                         {call->arguments.size(), call->target >= 0, instruction.pos}, true);
        }
      }
  }

  Specification lower_specification(const SpecificationSyntax& syntax, int contract) const {
    const int library = library_named(syntax.name);
    if (model_.components[library].stale_reads && !syntax.atomic)
      fail(syntax.name.pos,
           "'{0}' has 'stale_reads', which a specification cannot; 'atomic {0}' "
           "drops it",
           syntax.name.text);
    require_contract(syntax.name, library, contract);
    return {library, syntax.atomic};
  }

  void refuse_layer(const Name& name, int library) const {
    if (used_contract(library) >= 0)
      fail(name.pos, "'{}' uses another library, and nothing here can answer its calls", name.text);
  }

  /// `contract` is the one between the subject and the inner library, or -1.
  void lower_inner(int contract) {
    InnerLibrary inner{library_named(*syntax_.inner)};
    refuse_layer(*syntax_.inner, inner.component);
    if (contract >= 0) require_contract(*syntax_.inner, inner.component, contract);
    if (syntax_.via) {
      inner.via = lower_specification(*syntax_.via, contract);
      inner.contract = contract;
      refuse_layer(syntax_.via->name, inner.via->component);
    }
    check_.inner = inner;
  }

  void lower_client_claim() {
    const Component& client = model_.components[check_.subject];
    if (syntax_.specification)
      fail(syntax_.subject.pos, "only a library can refine, and '{}' is a client", client.name);
    if (client.threads.empty()) fail(syntax_.subject.pos, "'{}' has no 'thread'", client.name);
    if (syntax_.inner && !syntax_.via && syntax_.contract)
      fail(syntax_.contract->pos, "a complete program has no contract; drop 'under', or put 'via' "
                                  "and a specification before it");
    if (syntax_.contract) {
      check_.contract = contract_named(*syntax_.contract);
      require_calls(client, *syntax_.contract, counted_outlines(model_.contracts[check_.contract]),
                    -1);
    }
    if (!syntax_.inner) return;
    lower_inner(std::exchange(check_.contract, -1));
    const int library = check_.inner->component;
    require_calls(client, *syntax_.inner, counted_outlines(model_.components[library]), library);
  }

  void lower_library_claim() {
    const Name& name = syntax_.subject;
    const int uses = used_contract(check_.subject);
    if (uses >= 0 && !syntax_.inner)
      fail(name.pos, "'{0}' uses '{1}'; say which library provides it: '{0} with LIBRARY ...'",
           name.text, model_.contracts[uses].name);
    if (uses < 0 && syntax_.inner)
      fail(syntax_.inner->pos,
           "'{0}' calls no other library; a layer is declared as 'library {0} "
           "uses CONTRACT'",
           name.text);
    if (!syntax_.contract) fail(name.pos, "a library is safe 'under' a contract; name one");
    check_.contract = contract_named(*syntax_.contract);
    require_contract(name, check_.subject, check_.contract);
    if (syntax_.inner) lower_inner(uses);
    if (!syntax_.specification) return;
    check_.specification = lower_specification(*syntax_.specification, check_.contract);
    const int also_uses = used_contract(check_.specification.component);
    if (!syntax_.inner) refuse_layer(syntax_.specification->name, check_.specification.component);
    if (also_uses >= 0) require_contract(*syntax_.inner, check_.inner->component, also_uses);
  }

  void lower_base() {
    check_.base = contract_named(*syntax_.base);
    const Name extended = syntax_.contract.value_or(syntax_.subject);
    const Outlines extended_methods = counted_outlines(model_.contracts[check_.contract]);
    const Outlines base_methods = counted_outlines(model_.contracts[check_.base]);
    for (const auto& [method, outline] : extended_methods)
      require_method(*syntax_.base, base_methods, extended.text, method, outline, false);
    for (const auto& [method, outline] : base_methods)
      require_method(extended, extended_methods, syntax_.base->text, method, outline, false);
    if (syntax_.extra_state)
      check_.extra_state =
          lower_closed_assertion(environment_, environment_.top_level, {&*syntax_.extra_state});
  }

  void lower_bounds() {
    struct Range {
      std::string_view word;
      int Bounds::*bound;
      int least;
      int most;
    };
    constexpr Range ranges[] = {{"threads", &Bounds::threads, 1, max_threads},
                                {"calls", &Bounds::calls, 0, max_calls},
                                {"unroll", &Bounds::unroll, 0, max_unroll},
                                {"depth", &Bounds::depth, 1, max_predicate_depth}};
    std::set<std::string_view> given;
    for (const auto& [word, node] : syntax_.bounds) {
      if (!given.insert(word.text).second) fail(word.pos, "'{}' is given twice", word.text);
      const Word value = lower_constant(environment_, environment_.top_level, node);
      for (const Range& range : ranges) {
        if (range.word != word.text) continue;
        if (value < range.least || value > range.most)
          fail(node.pos, "'{}' must be from {} to {}", word.text, range.least, range.most);
        check_.bounds.*range.bound = int(value);
      }
    }
  }

  Environment& environment_;
  const Model& model_;
  const std::vector<ComponentFacts>& facts_;
  NeededRefusals& refusals_;
  const CheckSyntax& syntax_;
  Check check_;
};

} // namespace

Check lower_check(Environment& environment, const std::vector<ComponentFacts>& facts,
                  const CheckSyntax& syntax, NeededRefusals& refusals) {
  return CheckLowering(environment, facts, syntax, refusals).run();
}

} // namespace handoff::language
