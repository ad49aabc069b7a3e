#include "driver/inference/source_library.h"

#include "driver/inference/spelling.h"
#include "models/ir/walk.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

namespace handoff::inference {
namespace {

/// Of a longer array, the model says nothing about single elements.
constexpr Word most_listed_elements = 16;
/// A model refuses a larger object anyway.
constexpr std::size_t most_listed_cells = 1 << 16;

class TypeDescriber {
public:
  explicit TypeDescriber(const CImport& imported) : imported_(imported), types_(imported.types) {}

  Pointee pointee(int type) const {
    if (type < 0) return {};
    Pointee target{.is_record = types_[type].kind == CType::Kind::record};
    add_cells(type, type, {}, target.cells);
    if (target.cells.empty()) return {};
    if (target.is_record) target.name = name_of_record(type);
    if (types_[type].kind == CType::Kind::scalar) target.name = "int";
    return target;
  }

  WordType word(int type) const {
    const CType& source = types_[type];
    if (source.kind != CType::Kind::pointer) {
      const bool is_bool = source.domain == Domain::boolean;
      return {is_bool ? "bool " : "int ", is_bool, source.size < Word(sizeof(Word))};
    }
    WordType pointer{.target = pointee(source.element)};
    if (source.element >= 0 && types_[source.element].kind == CType::Kind::pointer)
      pointer.inner_target = pointee(types_[source.element].element);
    pointer.spelling =
        pointer.inner_target ? pointer.inner_target->name + " **" : pointer.target->name + " *";
    return pointer;
  }

private:
  std::string name_of_record(int type) const {
    std::optional<std::string> shortest;
    for (const auto& [name, named] : imported_.type_names)
      // A model keeps its own meaning of these two.
      if (named == type && name != "bool" && name != "Lock" &&
          name.find_first_of("`\\") == std::string::npos &&
          (!shortest || name.size() < shortest->size()))
        shortest = name;
    return shortest ? spell_name(*shortest) : "void";
  }

  void add_cells(int whole, int type, Pointee::Cell place,
                 std::vector<Pointee::Cell>& cells) const {
    const CType& part = types_[type];
    if (part.kind == CType::Kind::record) {
      for (const CType::Field& field : part.fields) {
        const std::string name = spell_name(field.name);
        const bool is_outermost = place.path.empty();
        add_cells(whole, field.type,
                  {place.offset + field.offset, is_outermost ? name : place.field,
                   is_outermost ? name : place.path + "." + name},
                  cells);
      }
    } else if (part.kind == CType::Kind::array && part.element >= 0) {
      const Word step = std::max<Word>(types_[part.element].size, 1);
      for (Word index = 0; index < part.size / step && cells.size() < most_listed_cells; ++index)
        add_cells(
            whole, part.element,
            {place.offset + index * step, place.field, fmt::format("{}[{}]", place.path, index)},
            cells);
    } else if (cells.empty() || place.offset > cells.back().offset ||
               std::ranges::count(cells, place.offset, &Pointee::Cell::offset) == 0) {
      place.is_pointer = part.kind == CType::Kind::pointer;
      place.is_link = place.is_pointer && part.element == whole;
      cells.push_back(std::move(place));
    }
  }

  const CImport& imported_;
  const std::vector<CType>& types_;
};

/// A parameter's name is no part of the interface, so one that a model might misread is changed.
std::string parameter_name(const Signature& method, const std::string& written) {
  constexpr std::string_view taken[] = {"result", "emp", "owns",   "tid",   "true",
                                        "false",  "got", "nondet", "assume"};
  std::string name = plain_name(written);
  if (name.empty() || !llvm::isAlpha(name[0]) || llvm::toUpper(name[0]) == name[0])
    name = fmt::format("argument{}", method.parameters.size() + 1);
  while (spell_name(name) != name || llvm::is_contained(taken, name) ||
         find_named(method.parameters, name) != nullptr)
    name += '_';
  return name;
}

Signature signature_of(const CFunction& function, const TypeDescriber& types) {
  Signature method{function.name};
  for (const auto& [name, type] : function.parameters)
    method.parameters.push_back({parameter_name(method, name), types.word(type)});
  if (function.result >= 0) method.result = types.word(function.result);
  return method;
}

/// 1 or -1 if the value is so far from another, and is not folded back into a small range; or else
/// 0.
Word step_of(const Expr& value, std::map<LocalId, Word>& steps) {
  constexpr Word byte_mask = 0xFF;
  if (value.kind == Expr::Kind::local) return steps[LocalId(value.value)];
  if (value.kind != Expr::Kind::binary || value.is(Op::rem) || value.is(Op::urem)) return 0;
  const Expr& right = value.operands[1];
  if (right.is_constant() && value.is(Op::bit_and) && right.value >= 0 && right.value < byte_mask)
    return 0;
  if (right.is_constant() && (value.is(Op::add) || value.is(Op::sub)) &&
      (right.value == 1 || right.value == -1))
    return value.is(Op::add) ? right.value : -right.value;
  const Word left = step_of(value.operands[0], steps);
  return left != 0 ? left : step_of(right, steps);
}

/// The steps that are made on each global.
using Directions = std::map<std::string, std::set<Word>>;

void add_directions(const Routine& method, const Model& model, Directions& directions) {
  std::map<LocalId, Word> steps;
  for (const Instruction& instruction : method.code) {
    if (const auto* assign = std::get_if<command::Assign>(&instruction.command))
      steps[assign->target] = step_of(assign->value, steps);
    const auto* store = std::get_if<command::Store>(&instruction.command);
    const Word step = store == nullptr ? 0 : step_of(store->value, steps);
    if (step == 0) continue;
    for_each_node(store->address, [&](const Expr& node) {
      if (node.kind == Expr::Kind::address) directions[model.statics[node.value].name].insert(step);
    });
  }
}

} // namespace

SourceLibrary describe_library(const CImport& imported, const Model& model,
                               const std::vector<std::string>& linked) {
  const TypeDescriber types(imported);
  SourceLibrary library;
  Directions directions;
  std::vector<CFunction> exported = imported.exported;
  std::ranges::stable_sort(exported, {}, [](const CFunction& function) {
    return std::pair(function.pos.file, function.pos.line);
  });
  for (const CFunction& function : exported) {
    const auto is_its_file = [&](const std::string& path) {
      return llvm::sys::fs::equivalent(path, model.files[function.pos.file].path);
    };
    if (function.name == "main" || llvm::any_of(linked, is_its_file)) continue;
    const Routine* routine = find_named(imported.library.methods, function.name);
    if (routine == nullptr) {
      if (library.refused.empty() || library.refused.back().first != function.name)
        library.refused.emplace_back(function.name, imported.refused_methods.at(function.name));
      continue;
    }
    library.methods.push_back(signature_of(function, types));
    add_directions(*routine, model, directions);
    if (std::ranges::count(routine->code, OrderSource::machine, &Instruction::order_source) > 0)
      library.memory_model = MemoryModel::tso;
  }
  for (const auto& [name, steps] : directions)
    if (steps.size() == 1) library.counters.push_back(name);
  for (const auto& [name, region] : imported.regions) {
    Region& described = library.regions.emplace_back(Region{spell_name(name)});
    const CType& type = imported.types[region.type];
    if (type.kind != CType::Kind::array) continue;
    described.element = types.pointee(type.element);
    const Word length = type.size / std::max<Word>(imported.types[type.element].size, 1);
    if (described.element.has_fields() && length <= most_listed_elements) described.length = length;
  }
  library.has_state = !imported.library.globals.empty() || !library.regions.empty();
  return library;
}

} // namespace handoff::inference
