#include "driver/inference/wrappers.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff::inference {
namespace {

using Gives = StandardOperation::Gives;
using Statements = std::vector<std::string>;

class WrapperWriter {
public:
  WrapperWriter(Draft& draft, const Likeness& likeness)
      : draft_(draft), likeness_(likeness), object_(*likeness.object),
        form_(likeness.is_weak ? object_.weak : object_.strict) {
    for (const Counterpart& pair : likeness.counterparts) {
      if (pair.operation->gives == Gives::number && (!start_ || pair.operation->name == "read"))
        start_ = pair.first_result;
      if (pair.operation->gives != Gives::item || object_.is_pool) continue;
      const bool returns_item =
          pair.first_result && !has_out_parameter(signature(pair), *pair.operation);
      const Word none = returns_item ? *pair.first_result : reserved;
      empty_ = empty_.value_or(none) == none ? none : reserved;
    }
  }

  void run() {
    std::string members = pool_members();
    for (const Counterpart& pair : likeness_.counterparts) {
      members += "\n  " + declaration_of(signature(pair)) + " {\n";
      for (const std::string& statement : body(pair)) members += "    " + statement + "\n";
      members += "  }\n";
      add_clauses(pair);
    }
    if (members.find("any_but(") != std::string::npos)
      members += "\n  int any_but(int value) {\n    int other = nondet();\n"
                 "    assume(other != value);\n    return other;\n  }\n";
    const std::string memory = initial_memory(draft_);
    members = memory.empty() ? members.substr(1) : "  initially " + memory + ";\n" + members;
    const std::string name = fmt::format("Like{}", form_.library);
    draft_.specification = {
        declarations(), std::string(object_.initially),
        fmt::format("// The standard specification, with this library's names and results.\n"
                    "library {} extends {} {{\n{}}}\n",
                    name, form_.library, members),
        object_.initially.empty() ? "atomic " + name : name};
  }

private:
  /// Stands for "no item" where the library's results do not. No caller may pass it in.
  static constexpr Word reserved = std::numeric_limits<Word>::min();

  const Signature& signature(const Counterpart& pair) const {
    return draft_.methods[pair.method].signature;
  }

  std::string declarations() const {
    std::string text = fmt::format("include <{}>;\n", form_.include);
    if (!object_.limit.empty())
      text += fmt::format("const {} = {};{}\n", object_.limit, likeness_.limit,
                          likeness_.limit == no_limit ? "  // No call was seen to reach it." : "");
    if (empty_) text += fmt::format("const EMPTY = {};\n", *empty_);
    if (start_) text += fmt::format("const {} = {};\n", object_.start, *start_);
    if (object_.is_pool)
      text += "const POOL_BLOCK = 0;  // The cells that change are named below.\n";
    return text;
  }

  std::string pool_members() const {
    std::string blocks;
    for (const Region& region : draft_.regions)
      for (Word index = 0; object_.is_pool && index < region.length; ++index)
        blocks += fmt::format("    add(blocks, &{}[{}]);\n", region.name, index);
    return blocks.empty() ? "" : "\n  init {\n" + blocks + "  }\n";
  }

  /// Whether the first result is that of a success.
  bool starts_well(const Counterpart& pair) const {
    return pair.operation->gives == Gives::success_at_first &&
           !(pair.operation->is_limited && likeness_.limit == 0);
  }

  static Word known_result(const Counterpart& pair) {
    return pair.operation->gives == Gives::truth ? 0 : pair.first_result.value_or(0);
  }

  std::string result_of(const Counterpart& pair, bool is_success) const {
    const Word known = known_result(pair);
    const bool is_known = is_success == starts_well(pair);
    if (signature(pair).result->is_bool) return (known != 0) == is_known ? "true" : "false";
    return is_known ? std::to_string(known) : fmt::format("any_but({})", known);
  }

  Statements body(const Counterpart& pair) const {
    const Signature& method = signature(pair);
    const StandardOperation& operation = *pair.operation;
    Statements arguments;
    for (std::size_t index = 0; index < operation.parameters; ++index)
      arguments.push_back(method.parameters[index].name);
    const std::string call =
        fmt::format("{}::{}({})", form_.library, operation.name, llvm::join(arguments, ", "));
    if (operation.gives == Gives::item) return item_body(pair, call);
    if (!method.result) {
      const bool waits = operation.is_limited && operation.gives != Gives::nothing;
      return {waits ? "assume(" + call + ");" : call + ";"};
    }
    if (operation.gives == Gives::nothing) return {call + ";", "return nondet();"};
    if (operation.gives == Gives::number) {
      const Word lead = pair.first_result.value_or(0) - start_.value_or(0);
      return {"return " + call + (lead == 0 ? "" : fmt::format(" + {}", lead)) + ";"};
    }
    const std::string success = result_of(pair, true);
    if (success == "true") return {"return " + call + ";"};
    return {fmt::format("return {} ? {} : {};", call, success, result_of(pair, false))};
  }

  Statements item_body(const Counterpart& pair, const std::string& call) const {
    const Signature& method = signature(pair);
    const bool is_stored = has_out_parameter(method, *pair.operation);
    const std::string out = is_stored ? "*(int *)" + method.parameters.back().name : "";
    const Pointee* given = given_object(draft_.methods[pair.method]);
    Statements changes;
    if (given != nullptr)
      for (const auto& [address, is_link] : cells_of(draft_, *given, "_item"))
        if (!likeness_.untouched.contains(address))
          changes.push_back(
              (address.starts_with('&') ? address.substr(1) : "*(int *)(" + address + ")") +
              " = nondet();");
    if (changes.empty() && (object_.is_pool || empty_ != reserved)) return {"return " + call + ";"};

    const std::string none = object_.is_pool ? "NULL" : "EMPTY";
    Statements statements{(given != nullptr ? given->name + " *" : "int ") + "_item = " + call +
                          ";"};
    if (pair.waits_at_first) {
      statements.push_back("assume(_item != " + none + ");");
    } else if (is_stored) {
      statements.push_back(out + " = nondet();");
      statements.push_back(fmt::format("if (_item == {}) return{};", none,
                                       method.result ? " " + result_of(pair, false) : ""));
    } else {
      statements.push_back(
          fmt::format("if (_item == {}) return {};", none,
                      empty_ == reserved ? std::to_string(known_result(pair)) : none));
    }
    llvm::append_range(statements, changes);
    statements.push_back(is_stored ? out + " = _item;" : "return _item;");
    if (is_stored && method.result)
      statements.push_back("return " + (pair.waits_at_first ? "nondet()" : result_of(pair, true)) +
                           ";");
    return statements;
  }

  void add_clauses(const Counterpart& pair) {
    MethodDraft& method = draft_.methods[pair.method];
    const StandardOperation& operation = *pair.operation;
    const bool stores_item = operation.parameters > 0 && operation.gives != Gives::item &&
                             operation.gives != Gives::failure_at_first;
    if (empty_ == reserved && stores_item) {
      const std::size_t last = operation.parameters - 1;
      const auto& [name, type] = method.signature.parameters[last];
      if (!type.is_narrow && !method.parameters[last].comes_in)
        method.more_required.push_back(name + " != EMPTY");
    }
    if (operation.required.empty()) return;
    method.more_required.emplace_back(operation.required);
    method.more_ensured.push_back(operation.gives == Gives::nothing
                                      ? std::string(operation.ensured)
                                      : fmt::format("result == {} ? {} : {}", known_result(pair),
                                                    operation.ensured, operation.required));
  }

  Draft& draft_;
  const Likeness& likeness_;
  const StandardObject& object_;
  const StandardObject::Form& form_;
  std::optional<Word> empty_, start_;
};

} // namespace

bool has_out_parameter(const Signature& method, const StandardOperation& operation) {
  if (operation.gives != Gives::item || method.parameters.size() != operation.parameters + 1)
    return false;
  const std::optional<Pointee>& target = method.parameters.back().type.target;
  return target && !target->is_record && target->cells.size() <= 1;
}

const Pointee* given_object(const MethodDraft& method) {
  if (!method.parameters.empty() && !method.parameters.back().delivers.empty())
    return &*method.signature.parameters.back().type.inner_target;
  return method.gives_result ? &*method.signature.result->target : nullptr;
}

Draft with_specification(Draft draft, const Likeness& likeness) {
  WrapperWriter(draft, likeness).run();
  for (std::size_t index = 0; index < draft.methods.size(); ++index)
    if (std::ranges::count(likeness.counterparts, index, &Counterpart::method) == 0)
      draft.assumptions.skipped.push_back(draft.methods[index].signature.name);
  return draft;
}

} // namespace handoff::inference
