// Global variables: their addresses while lowering, and the statics that they become.
#include "frontend/c/lowering/globals.h"

#include "frontend/c/builder.h"
#include "models/ir/walk.h"

namespace handoff::c {
namespace {

/// How many threads have a copy of a `_Thread_local` variable, besides the initialiser.
constexpr int max_local_threads = 32;

bool has_copies(const Object& object) { return object.is_thread_local && !object.is_only_read; }

/// The gap between two copies catches a pointer that has lost its enclosure and runs off one.
Word copy_stride(const Object& object) {
  constexpr Word least_gap = 64;
  const Word spaced = 2 * object.size + least_gap;
  return spaced + floor_mod(-spaced, object.alignment);
}

Value initial_value(const Areas& areas, const Expr& expr) {
  if (expr.kind == Expr::Kind::address) return address_of_object(areas.program(), int(expr.value));
  if (expr.kind != Expr::Kind::binary) return {expr, values_of_initialiser(areas, expr)};
  return *combine(areas, expr.op, initial_value(areas, expr.operands[0]),
                  initial_value(areas, expr.operands[1]));
}

std::optional<std::string> why_unusable(const Types& types, const Object& object) {
  if (object.size > max_object_bytes)
    return "'" + object.name + "' is larger than the limit of " + std::to_string(max_object_bytes) +
           " bytes";
  for (const InitialValue& part : object.initial) {
    const TypeId there = types.enclosing({object.type, part.offset}).back().type;
    if (!types.is_loose(there) && !types[there].fields.empty())
      return "'" + object.name +
             "' holds a lock with an initialiser that is not supported; call its init function "
             "from `void init(void)`";
  }
  return object.why_unusable;
}

class StaticMaker {
public:
  StaticMaker(Analysis& analysis, Model& model, CImport& import)
      : program_(analysis.areas.program()), analysis_(analysis), model_(model), import_(import) {}

  void run() {
    for (Routine& method : import_.library.methods) refer_to_statics(method);
    Routine& init = *import_.library.init;
    refer_to_statics(init);
    Code code{};
    code.routine = std::move(init);
    const Label body = code.routine.code[0].next;
    while (!uninitialised_.empty()) {
      const int object = uninitialised_.back();
      uninitialised_.pop_back();
      initialise(object, code);
    }
    code.jump(body);
    init = std::move(code.routine);
  }

private:
  void refer_to_statics(Routine& routine) {
    for (Instruction& instruction : routine.code)
      for_each_operand(instruction.command, [&](Expr& expr) { refer_to_statics(expr); });
  }

  void refer_to_statics(Expr& expr) {
    for_each_node(expr, [&](Expr& node) {
      if (node.kind == Expr::Kind::address) node = start_of(int(node.value));
    });
  }

  Expr start_of(int index) {
    return binary(Op::add, Expr::address(static_for(index)), skew_of(analysis_.areas[index]));
  }

  StaticId static_for(int index) {
    const auto [entry, is_new] = statics_.try_emplace(index, StaticId(model_.statics.size()));
    if (!is_new) return entry->second;
    const Object& object = program_.objects[index];
    if (object.is_defined) {
      import_.library.globals.push_back(entry->second);
      if (has_copies(object)) import_.library.most_threads = max_local_threads;
      uninitialised_.push_back(index);
    } else {
      entry->second = region_named(object.name);
      import_.regions[object.name] = {entry->second, object.type};
    }
    if (entry->second == StaticId(model_.statics.size())) model_.statics.push_back(make(index));
    return entry->second;
  }

  /// One past the last static if there is none.
  StaticId region_named(const std::string& name) const {
    const auto found =
        std::find_if(model_.statics.begin(), model_.statics.end(),
                     [&](const Static& each) { return !each.is_private && each.name == name; });
    return StaticId(found - model_.statics.begin());
  }

  Static make(int index) const {
    const Object& object = program_.objects[index];
    Static result{
        object.name, {}, extent_of(object) + skew_of(analysis_.areas[index]), object.is_defined};
    if (object.function >= 0) return result;
    const Area& area = analysis_.areas[index];
    result.is_per_thread = has_copies(object) && !area.is_stored && !area.is_exposed;
    const Shape shape = skewed(analysis_.shapes.shape_of(index), analysis_.areas[index]);
    result.shape = shape;
    for (int thread = 1; has_copies(object) && thread <= max_local_threads; ++thread) {
      for (const Word offset : shape.offsets)
        result.shape.offsets.push_back(thread * copy_stride(object) + offset);
      result.shape.names.insert(result.shape.names.end(), shape.names.begin(), shape.names.end());
    }
    return result;
  }

  void initialise(int index, Code& code) {
    const Object& object = program_.objects[index];
    if (object.initial.empty()) return;
    code.site.pos = object.pos;
    Variables bytes(code, analysis_);
    const Pieces contents = initial_contents(analysis_.areas, index, 0, object.size);
    for (const Scalar& cell : analysis_.cells.plan({{index, Range::of(0)}}, object.size).cells) {
      Expr value = bytes.extend(bytes.extract(contents, cell.offset, cell.bytes), cell).expr;
      if (value == number(0)) continue;
      refer_to_statics(value);
      for (int thread = 0; thread <= (has_copies(object) ? max_local_threads : 0); ++thread)
        code.emit(command::Store{binary(Op::add, start_of(index),
                                        thread * copy_stride(object) + cell.offset),
                                 value},
                  object.name + program_.types.path(object.type, cell.offset, cell.bytes));
    }
  }

  const Program& program_;
  Analysis& analysis_;
  Model& model_;
  CImport& import_;
  std::map<int, StaticId> statics_;
  std::vector<int> uninitialised_;
};

} // namespace

Value address_of_object(const Program& program, int object) {
  const Object& declared = program.objects[object];
  Value address{.expr = Expr::address(object),
                .values = ValueSet::address(object),
                .spelling = {declared.name, true, {declared.type}}};
  if (!has_copies(declared)) return address;
  address.expr = binary(Op::add, address.expr, binary(Op::mul, Expr::tid(), copy_stride(declared)));
  const CType& type = program.types[declared.type];
  const Word element = type.kind == CType::Kind::array ? program.types[type.element].size : 0;
  address.enclosure = {declared.name, declared.size,          element,     true,
                       address.expr,  address.values.targets, Range::of(0)};
  return address;
}

Word extent_of(const Object& object) {
  return std::max<Word>(object.size, 1) +
         (has_copies(object) ? max_local_threads * copy_stride(object) : 0);
}

void use_object(Analysis& analysis, int object, Site& site) {
  const Program& program = analysis.areas.program();
  std::set<int> seen{object};
  for (std::vector<int> work{object}; !work.empty();) {
    const int index = work.back();
    const Object& next = program.objects[index];
    work.pop_back();
    if (const auto why = why_unusable(program.types, next)) return site.refuse(*why);
    if (!next.initial.empty()) analysis.cells.note_run({{index, Range::of(0)}}, {}, next.size);
    for (const InitialValue& part : next.initial)
      for_each_node(part.value, [&](const Expr& node) {
        if (node.kind == Expr::Kind::address && seen.insert(int(node.value)).second)
          work.push_back(int(node.value));
      });
  }
}

Pieces initial_contents(const Areas& areas, int object, Word offset, Word size) {
  Pieces pieces;
  for (const InitialValue& part : areas.object(object)->initial)
    if (part.offset < offset + size && offset < part.offset + part.bytes)
      pieces.push_back({part.offset - offset, part.bytes, initial_value(areas, part.value)});
  return pieces;
}

void create_statics(Analysis& analysis, Model& model, CImport& import) {
  StaticMaker(analysis, model, import).run();
}

} // namespace handoff::c
