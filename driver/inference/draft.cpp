#include "driver/inference/draft.h"

#include "driver/inference/spelling.h"
#include "report/terminal/style.h"
#include "solver/names.h"

#include <fmt/format.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Regex.h>

namespace handoff::inference {
namespace {

using Parts = std::vector<std::string>;
using Zeroed = Assumptions::Zeroed;

constexpr std::size_t model_width = 100;

std::string separately(const Parts& parts) {
  if (parts.size() == 1) return parts[0];
  Parts bracketed;
  for (const std::string& part : parts)
    bracketed.push_back(part.find(" ? ") == std::string::npos ? part : "(" + part + ")");
  return llvm::join(bracketed, " &*& ");
}

bool is_lent(const Draft& draft, const Pointee& type) {
  return draft.lending && !draft.lending->field.empty() &&
         draft.lending->pool.element.name == type.name;
}

std::string owning(const Draft& draft, const Pointee& type, const std::string& pointer,
                   Zeroed zeroed = Zeroed::nothing) {
  if (is_lent(draft, type)) return "Lent(" + pointer + ")";
  const auto is_zero = [&](const Pointee::Cell& cell) {
    return type.is_record &&
           (zeroed == Zeroed::everything || (zeroed == Zeroed::pointers && cell.is_pointer));
  };
  if (type.has_fields() && llvm::none_of(type.cells, is_zero)) return "owns(" + pointer + ")";
  Parts cells;
  for (const auto& [address, is_link] : cells_of(draft, type, pointer)) {
    const Pointee::Cell* cell = type.cells.empty() ? nullptr : &type.cells[cells.size()];
    const char* value = cell == nullptr || !is_zero(*cell) ? "_" : cell->is_pointer ? "NULL" : "0";
    cells.push_back(address + " |-> " + value);
  }
  return llvm::join(cells, " &*& ");
}

std::string only_if(const Condition& condition, const std::string& assertion) {
  if (condition == always) return assertion;
  if (condition == "result == 0") return "result ? emp : " + assertion;
  return condition + " ? " + assertion + " : emp";
}

std::string list_name(const MethodDraft& method) {
  return spell_name("List_" + method.signature.name);
}

std::string precondition_of(const Draft& draft, const MethodDraft& method) {
  Parts parts;
  for (std::size_t index = 0; const auto& [name, type] : method.signature.parameters) {
    const Passing& passing = method.parameters[index++];
    if (passing.comes_in)
      parts.push_back(owning(draft, *type.target, name, draft.assumptions.zeroed));
    else if (!type.target && !type.is_bool && !draft.assumptions.argument_limit.empty())
      parts.push_back(fmt::format(fmt::runtime(draft.assumptions.argument_limit), name));
  }
  llvm::append_range(parts, method.more_required);
  return separately(parts);
}

std::string postcondition_of(const Draft& draft, const MethodDraft& method) {
  Parts parts;
  std::string binder = "got";
  for (std::size_t index = 0; const auto& [name, type] : method.signature.parameters) {
    const Passing& passing = method.parameters[index++];
    if (!passing.delivers.empty()) {
      while (find_named(method.signature.parameters, binder) != nullptr) binder += '_';
      const std::string guard = passing.delivers == always ? "" : passing.delivers + " && ";
      parts.push_back(fmt::format("{} |-> ?{}", name, binder));
      parts.push_back(only_if(fmt::format("{}{} != NULL", guard, binder),
                              owning(draft, *type.inner_target, binder)));
      binder += '_';
    } else if (!passing.goes_back.empty()) {
      parts.push_back(only_if(passing.goes_back, owning(draft, *type.target, name)));
    }
  }
  if (!method.list_link.empty()) {
    parts.push_back(list_name(method) + "(result)");
  } else if (method.gives_result) {
    std::string is_nothing = "result == NULL";
    for (const Word sentinel : method.sentinels)
      is_nothing += fmt::format(" || result == {}", sentinel);
    parts.push_back(is_nothing +
                    " ? emp : " + owning(draft, *method.signature.result->target, "result"));
  }
  llvm::append_range(parts, method.more_ensured);
  return separately(parts);
}

Parts roles_of(const Draft& draft, const std::string& method) {
  Parts names;
  const auto& roles = draft.assumptions.roles;
  for (std::size_t index = 0; index < roles.size(); ++index)
    if (llvm::is_contained(roles[index], method)) names.push_back(fmt::format("role{}", index + 1));
  return names;
}

Parts method_lines(const Draft& draft, std::size_t width) {
  Parts lines;
  for (const MethodDraft& method : draft.methods) {
    if (!draft.has_method(method)) continue;
    Parts clauses{declaration_of(method.signature)};
    if (const Parts roles = roles_of(draft, method.signature.name); !roles.empty())
      clauses[0] += " by " + llvm::join(roles, ", ");
    if (const std::string required = precondition_of(draft, method); !required.empty())
      clauses.push_back("requires " + required);
    if (const std::string ensured = postcondition_of(draft, method); !ensured.empty())
      clauses.push_back("ensures " + ensured);
    clauses.back() += ';';
    if (const std::string whole = llvm::join(clauses, " "); whole.size() <= width)
      clauses = {whole};
    for (const std::string& clause : clauses)
      lines.push_back((&clause == &clauses.front() ? "" : "  ") + clause);
  }
  return lines;
}

Parts fields_of(const Pointee& type) {
  Parts fields;
  for (const Pointee::Cell& cell : type.cells)
    if (!llvm::is_contained(fields, cell.field)) fields.push_back(cell.field);
  return fields;
}

Parts predicates_of(const Draft& draft) {
  Parts predicates;
  if (draft.lending && !draft.lending->field.empty()) {
    const Region& pool = draft.lending->pool;
    const std::string pointer = pool.name == "p" ? "q" : "p";
    Parts choices;
    for (Word index = 0; index < pool.length; ++index)
      choices.push_back(fmt::format("{} == &{}[{}]", pointer, pool.name, index));
    predicates.push_back(fmt::format("predicate Lent({0} *{1}) = ({2}) &*& owns(&{1}->{3});",
                                     pool.element.name, pointer, llvm::join(choices, " || "),
                                     draft.lending->field));
  }
  for (const MethodDraft& method : draft.methods) {
    if (method.list_link.empty() || !draft.has_method(method)) continue;
    const Pointee& node = *method.signature.result->target;
    Parts parts{"&p->" + method.list_link + " |-> ?rest"};
    for (const std::string& field : fields_of(node))
      if (field != method.list_link) parts.push_back("owns(&p->" + field + ")");
    predicates.push_back(fmt::format("predicate {0}({1} *p) = p == NULL ? emp : {2} &*& {0}(rest);",
                                     list_name(method), node.name, separately(parts)));
  }
  return predicates;
}

std::string check_name(const Draft& draft) {
  const std::string name = plain_name(llvm::sys::path::stem(draft.paths[0]));
  return name.empty() || !llvm::isAlpha(name[0]) ? "source" + name : name;
}

std::string library_name(const Draft& draft) {
  std::string name = llvm::convertToCamelFromSnakeCase(check_name(draft), true);
  // It would hide the standard library that a specification extends.
  static const llvm::Regex standard("^(Like|Atomic|Weak|Bounded)[A-Z]");
  return spell_name(draft.specification && standard.match(name) ? name + "Code" : name);
}

std::string comment(const std::string& text, const std::string& indent = "") {
  const std::size_t width = model_width - indent.size() - 3;
  std::string lines;
  for (const std::string& line : wrap(printable(text), width, width))
    lines.append(indent).append("// ").append(line).append("\n");
  return lines;
}

std::string library_text(const Draft& draft) {
  Parts paths;
  for (const std::string& path : draft.paths) paths.push_back(spell_string(path));
  Parts flags = draft.flags;
  if (const std::string& first = draft.assumptions.runs_first; !first.empty())
    flags.push_back("-D" + first + "=init");

  std::string text =
      fmt::format("library {} from {} {{\n", library_name(draft), llvm::join(paths, ", "));
  if (!flags.empty()) text += "  flags " + spell_string(spell_words(flags)) + ";\n";
  if (const std::string memory = initial_memory(draft); !memory.empty())
    text += "  initially " + memory + ";\n";
  if (draft.specification && !draft.specification->initially.empty())
    text += "  initially " + draft.specification->initially + ";\n";
  return text + (draft.assumptions.stale_reads ? "  " : "  // ") +
         "stale_reads;  // Lets it read memory that it has given up, which must stay mapped.\n}\n";
}

} // namespace

bool Draft::has_method(const MethodDraft& method) const {
  return method.signature.name != assumptions.runs_first &&
         !llvm::is_contained(assumptions.skipped, method.signature.name);
}

std::string declaration_of(const Signature& method) {
  Parts parameters;
  for (const auto& [name, type] : method.parameters) parameters.push_back(type.spelling + name);
  return fmt::format("{}{}({})", method.result ? method.result->spelling : "void ",
                     spell_name(method.name), llvm::join(parameters, ", "));
}

std::vector<std::pair<std::string, bool>> cells_of(const Draft& draft, const Pointee& type,
                                                   const std::string& pointer) {
  const auto at = [&](Word offset) {
    return offset == 0 ? pointer : fmt::format("{} + {}", pointer, offset);
  };
  std::vector<std::pair<std::string, bool>> cells;
  if (type.cells.empty())
    for (const Word offset : draft.untyped_offsets) cells.emplace_back(at(offset), false);
  for (const Pointee::Cell& cell : type.cells)
    cells.emplace_back(type.has_fields() ? "&" + pointer + "->" + cell.path : at(cell.offset),
                       cell.is_link);
  return cells;
}

std::string initial_memory(const Draft& draft) {
  Parts parts;
  for (const Region& region : draft.regions) {
    if (!draft.lending || draft.lending->pool.name != region.name) {
      parts.push_back("owns(&" + region.name + ")");
      continue;
    }
    parts.push_back("owns(&" + region.name + "[0])");
    for (Word index = 1; index < region.length && !draft.lending->field.empty(); ++index)
      for (const std::string& field : fields_of(region.element))
        if (field != draft.lending->field)
          parts.push_back(fmt::format("owns(&{}[{}].{})", region.name, index, field));
  }
  return separately(parts);
}

std::vector<std::string> contract_lines(const Draft& draft) {
  constexpr std::size_t indented_width = 76;
  Parts lines = method_lines(draft, indented_width);
  llvm::append_range(lines, predicates_of(draft));
  if (const std::string memory = initial_memory(draft); !memory.empty())
    lines.push_back("initially " + memory + ";");
  return lines;
}

std::string model_text(const Draft& draft) {
  std::string text = comment("A model of " + llvm::sys::path::filename(draft.paths[0]).str() +
                             ". Edit it, and give it to `handoff check`.");
  for (const std::string& note : draft.notes) text += "//\n" + comment(note);
  if (draft.specification) text += "\n" + draft.specification->declarations;
  text += "\n" + library_text(draft) + "\n";
  for (const std::string& predicate : predicates_of(draft)) text += predicate + "\n\n";

  text += comment("What `requires` owns passes to the library at a call, and what `ensures` owns "
                  "passes to the caller at the return. For a single producer, write `by producer` "
                  "after its parameters: calls that share a role never overlap.");
  text += "contract Inferred {\n";
  for (const std::string& line : method_lines(draft, model_width - 2)) text += "  " + line + "\n";
  text += "}\n\n";

  if (draft.specification)
    text += draft.specification->library + "\n";
  else
    text += comment("The specification is the library itself, with each call as one step. So a "
                    "mistake that one thread makes alone is no violation, unless it faults.");
  text += comment(draft.memory_model == MemoryModel::tso
                      ? "The code has volatile accesses or assembly, so it is taken to be for x86."
                      : "The code is portable, so a data race is a violation.");
  text += comment("Raise the bounds here, or with `--budget 60s`.");
  const std::string library = library_name(draft);
  return text +
         fmt::format("check {}: {} refines {} under Inferred\n"
                     "  and terminates on {} threads {} calls {};\n",
                     spell_name(check_name(draft)), library,
                     draft.specification ? draft.specification->claimed : "atomic " + library,
                     name_of(draft.memory_model), Bounds().threads, Bounds().calls);
}

} // namespace handoff::inference
