#include "models/passes/movable_globals.h"

#include "models/ir/arithmetic.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <map>

namespace handoff {
namespace {

/// Up to this size, an address is compared with each cell, since equations need no solver.
constexpr std::size_t most_cells_to_compare = 16;

/// The address of a Load, Store or Delete, or null.
template <class C>
auto* accessed_address(C& command) {
  std::conditional_t<std::is_const_v<C>, const Expr*, Expr*> address = nullptr;
  std::visit(
      [&](auto& which) {
        if constexpr (requires { which.address; }) address = &which.address;
      },
      command);
  return address;
}

/// The static in an address of the form `&g + index`, or null.
const Expr* base_of(const Expr& address) {
  if (address.kind == Expr::Kind::address) return &address;
  if (!address.is(Op::add)) return nullptr;
  const Expr* base = base_of(address.operands[0]);
  return base != nullptr ? base : base_of(address.operands[1]);
}

/// The addresses of statics in a command, but for one that is only the base of its access.
template <class C, class Visit>
void for_each_exposure(C& command, const Visit& visit) {
  const Expr* address = accessed_address(command);
  const Expr* base = address != nullptr ? base_of(*address) : nullptr;
  for_each_operand_node(command, [&](auto& node) {
    if (node.kind == Expr::Kind::address && &node != base) visit(node);
  });
}

Expr at_most(Expr left, Expr right) {
  return word_operation("<=", std::move(left), std::move(right));
}

Expr plus(const Expr& base, Word offset) { return sum(base, Expr::constant(offset)); }

class GlobalMover {
public:
  GlobalMover(const std::set<StaticId>& movable, const std::vector<Static>& statics, int places,
              bool may_overhang)
      : movable_(movable), statics_(statics), places_(places), may_overhang_(may_overhang) {}

  /// `fixed` is null for a method. For the initialiser it has the globals to keep clear of.
  void rewrite(Routine& routine, const std::set<StaticId>* fixed) {
    std::vector<Command> prologue;
    for (const StaticId global : movable_) {
      local_[global] = LocalId(routine.locals.size());
      routine.locals.emplace_back();
      if (fixed != nullptr)
        choose_place(global, *fixed, prologue);
      else
        prologue.emplace_back(command::Collect{command::Collect::Operation::get, places_,
                                               local_[global], Expr::constant(global)});
    }
    for (Instruction& instruction : routine.code) {
      rewrite(instruction.command);
      for_each_edge(instruction, [&](Label& edge) { edge += Label(prologue.size()); });
    }
    for (auto label = Label(prologue.size()); label > 0; --label)
      routine.code.insert(routine.code.begin(), {prologue[label - 1], label, routine.pos});
    finish_routine(routine);
  }

private:
  Expr place_of(StaticId global) const { return Expr::local(local_.at(global)); }

  void choose_place(StaticId global, const std::set<StaticId>& fixed, std::vector<Command>& code) {
    const Static& object = statics_[global];
    const Expr place = place_of(global);
    const Word overhang = may_overhang_ ? object.size - 1 : 0;
    code.emplace_back(command::Choose{local_[global], aligned_to(object.shape.alignment)});
    code.emplace_back(command::Assume{
        both(at_most(Expr::constant(object.window().first - overhang), place),
             at_most(place, Expr::constant(object.window().end - object.size + overhang)))});
    const auto keep_clear_of = [&](const Expr& other, Word size) {
      code.emplace_back(command::Assume{
          either(at_most(plus(other, size), place), at_most(plus(place, object.size), other))});
    };
    for (const StaticId other : fixed) keep_clear_of(Expr::address(other), statics_[other].size);
    for (const StaticId other : movable_)
      if (other < global) keep_clear_of(place_of(other), statics_[other].size);
    code.emplace_back(command::Collect{.operation = command::Collect::Operation::put,
                                       .collection = places_,
                                       .key = Expr::constant(global),
                                       .value = place});
  }

  void rewrite(Command& command) const {
    const auto move = [&](Expr& node) {
      if (node.kind == Expr::Kind::address && movable_.contains(StaticId(node.value)))
        node = place_of(StaticId(node.value));
    };
    for_each_exposure(command, move);
    Expr* address = accessed_address(command);
    // An index that is not constant may be the distance between two of the chosen places.
    if (address == nullptr || split_offset(*address).base.kind == Expr::Kind::address) return;
    for_each_node(*address, move);
    if (base_of(*address) == nullptr) *address = translated(*address);
  }

  /// Where the cell at a chosen address is kept.
  Expr translated(const Expr& address) const {
    Expr result = address;
    for (const StaticId global : movable_) {
      const Static& object = statics_[global];
      const Expr place = place_of(global);
      if (object.shape.offsets.size() > most_cells_to_compare) {
        const Expr offset = word_operation("-", address, place);
        result = Expr::select(Expr::binary(Op::uless, offset, Expr::constant(object.size)),
                              sum(Expr::address(global), offset), std::move(result));
        continue;
      }
      for (const Word offset : object.shape.offsets)
        result = Expr::select(Expr::binary(Op::equal, address, plus(place, offset)),
                              plus(Expr::address(global), offset), std::move(result));
    }
    return result;
  }

  const std::set<StaticId>& movable_;
  const std::vector<Static>& statics_;
  int places_; ///< The map in which the initialiser leaves its choices.
  bool may_overhang_;
  std::map<StaticId, LocalId> local_; ///< That holds each choice, in the current routine.
};

bool is_own_global(const Component& component, const Expr& node) {
  return node.kind == Expr::Kind::address && std::ranges::count(component.globals, node.value) > 0;
}

} // namespace

std::set<StaticId> exposed_globals(const Component& component) {
  std::set<StaticId> exposed;
  for_each_command(component, [&](const Command& command) {
    for_each_exposure(command, [&](const Expr& node) {
      if (is_own_global(component, node)) exposed.insert(StaticId(node.value));
    });
  });
  return exposed;
}

std::set<StaticId> globals_in_footprint(const Component& component) {
  std::set<StaticId> mentioned;
  for_each_assertion_node(component.initially.body, [&](const Expr& node) {
    if (is_own_global(component, node)) mentioned.insert(StaticId(node.value));
  });
  return mentioned;
}

std::optional<Component> with_movable_globals(Component library, const std::vector<Static>& statics,
                                              bool may_overhang) {
  const std::set<StaticId> fixed = globals_in_footprint(library);
  std::set<StaticId> movable = exposed_globals(library);
  std::erase_if(movable, [&](StaticId global) { return fixed.contains(global); });
  if (movable.empty()) return std::nullopt;

  GlobalMover mover(movable, statics, int(library.collections.size()), may_overhang);
  library.collections.push_back({"places", CollectionKind::map});
  if (!library.init)
    library.init = {.name = "init", .pos = library.pos, .code = {{command::Return{}}}};
  mover.rewrite(*library.init, &fixed);
  for (Routine& method : library.methods) mover.rewrite(method, nullptr);
  return library;
}

} // namespace handoff
