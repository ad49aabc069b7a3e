// Makes C code need every byte that it touches in memory that a contract passes as a range.
#include "frontend/c/byte_ranges.h"

#include "models/ir/arithmetic.h"
#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <map>

namespace handoff::c {
namespace {

/// Cells that an assertion names, one after the other.
struct NamedCells {
  WideAccess::Place place;
  bool is_bytes;
  bool comes_in;
};

class CellFinder {
public:
  CellFinder(const Model& model, const Contract& contract) : model_(model) {
    for (const MethodContract& method : contract.methods) {
      Pointers arguments;
      for (int index = 0; index < int(method.parameters.size()); ++index)
        arguments[index] = {method.name, index, 0, 0};
      find(method.precondition, arguments, true, 0);
      find(method.postcondition, arguments, false, 0);
    }
  }

  std::vector<NamedCells> found;

private:
  /// By slot. The others were bound to the contents of cells.
  using Pointers = std::map<Word, WideAccess::Place>;
  /// A recursive predicate has shown all its kinds of cell by then.
  static constexpr int max_depth = 4;

  static std::optional<WideAccess::Place> place_of(const Expr& address, const Pointers& pointers) {
    const auto [base, offset] = split_offset(address);
    if (base.kind != Expr::Kind::local) return std::nullopt;
    const auto known = pointers.find(base.value);
    WideAccess::Place place = known == pointers.end() ? WideAccess::Place{"", -1} : known->second;
    place.low = place.high = apply(Op::add, place.low, offset);
    return place;
  }

  void find(const Assertion& assertion, const Pointers& pointers, bool comes_in, int depth) {
    for (const Assertion& part : assertion.parts) find(part, pointers, comes_in, depth);
    const bool is_cell = assertion.kind == Assertion::Kind::cell;
    if (is_cell || (assertion.kind == Assertion::Kind::predicate && assertion.is_bytes)) {
      auto place = place_of(is_cell ? assertion.expr : assertion.arguments[0], pointers);
      if (place && !is_cell) place->high = INT64_MAX;
      if (place) add({*place, assertion.is_bytes, comes_in}, assertion.pos);
    } else if (assertion.kind == Assertion::Kind::predicate && depth < max_depth) {
      Pointers arguments;
      for (std::size_t index = 0; index < assertion.arguments.size(); ++index)
        if (auto place = place_of(assertion.arguments[index], pointers))
          arguments[Word(index)] = std::move(*place);
      find(model_.predicates[assertion.predicate].body, arguments, comes_in, depth + 1);
    }
  }

  void add(NamedCells cells, const SourcePos& pos) {
    const bool goes_on = cells.is_bytes && pos == last_pos_ && !found.empty() &&
                         found.back().place.high == apply(Op::sub, cells.place.low, 1);
    last_pos_ = pos;
    if (goes_on)
      found.back().place.high = cells.place.high;
    else
      found.push_back(std::move(cells));
  }

  const Model& model_;
  SourcePos last_pos_;
};

/// Where a contract passes both kinds of cell, the access is taken to need only the first byte.
bool needs_other_bytes(const WideAccess& access, const std::vector<NamedCells>& named) {
  bool meets_bytes = false;
  bool is_inside_all = true;
  const NamedCells* first_range = nullptr;
  for (const NamedCells& cells : named) {
    const WideAccess::Place& run = cells.place;
    if (cells.is_bytes && first_range == nullptr) first_range = &cells;
    // Ranges that are all alike come and go whole, so the first byte stands for all of one.
    if (cells.is_bytes)
      is_inside_all &= run.low == first_range->place.low && run.high == first_range->place.high &&
                       run.high != INT64_MAX;
    for (const WideAccess::Place& place : access.places) {
      if (cells.is_bytes)
        is_inside_all &= run.low <= place.low && place.high + access.bytes - 1 <= run.high;
      if (!cells.comes_in || run.method != place.method || run.parameter != place.parameter ||
          run.high < place.low || place.high < run.low)
        continue;
      if (!cells.is_bytes) return false;
      meets_bytes = true;
    }
  }
  return meets_bytes && !is_inside_all;
}

/// Puts the access in an atomic block, after a load of each of its other bytes.
void load_other_bytes(Routine& routine, Label label, int bytes) {
  Instruction access = routine.code[label];
  const auto* load = std::get_if<command::Load>(&access.command);
  const Expr address =
      load != nullptr ? load->address : std::get<command::Store>(access.command).address;
  const command::Load::Needs needs = load != nullptr ? load->needs : command::Load::Needs::whole;
  const auto append = [&](Command command, std::string text) {
    routine.code.push_back(
        {std::move(command), Label(routine.code.size()) + 1, access.pos, std::move(text)});
  };
  routine.code[label] = {command::BeginAtomic{}, Label(routine.code.size()), access.pos};
  routine.locals.emplace_back();
  for (int byte = 1; byte < bytes; ++byte)
    append(command::Load{LocalId(routine.locals.size()) - 1, sum(address, Expr::constant(byte)),
                         needs},
           "byte " + std::to_string(byte) + " of " +
               (access.text.empty() ? "a scalar" : access.text));
  // A block would make a fence of an atomic access on x86, so that comes after it.
  const bool is_plain =
      (load != nullptr ? load->order : std::get<command::Store>(access.command).order) ==
      MemoryOrder::plain;
  if (!is_plain) append(command::EndAtomic{}, "");
  append(access.command, access.text);
  routine.code.back().order_source = access.order_source;
  routine.code.back().weak_caveat = access.weak_caveat;
  if (is_plain) append(command::EndAtomic{}, "");
  routine.code.back().next = access.next;
}

} // namespace

std::optional<Component> with_whole_accesses(const Component& library,
                                             const std::vector<WideAccess>& accesses,
                                             const Model& model, const Contract& contract) {
  const std::vector<NamedCells> named = CellFinder(model, contract).found;
  if (std::ranges::none_of(named, &NamedCells::is_bytes)) return std::nullopt;
  Component changed = library;
  bool has_changed = false;
  for (Routine& method : changed.methods) {
    const auto size = Label(method.code.size());
    for (Label label = 0; label < size; ++label)
      if (const int index = method.code[label].wide_access;
          index >= 0 && needs_other_bytes(accesses[index], named))
        load_other_bytes(method, label, accesses[index].bytes);
    if (Label(method.code.size()) == size) continue;
    finish_routine(method);
    has_changed = true;
  }
  return has_changed ? std::optional(std::move(changed)) : std::nullopt;
}

} // namespace handoff::c
