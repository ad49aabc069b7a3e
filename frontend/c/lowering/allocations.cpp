// The start and the end of a block's life, on the heap and on the stack.
#include "frontend/c/lowering/allocations.h"

#include "frontend/c/builder.h"
#include "frontend/c/lowering/checks.h"

#include <fmt/core.h>

#include <bit>

namespace handoff::c {
namespace {

constexpr Word max_allocation_sizes = 65;

} // namespace

void Allocations::create(AreaId id, LocalId local) {
  const Area& area = analysis_.areas[id];
  const Shape shape = analysis_.shapes.shape_of(id);
  const Expr address = Expr::local(local);
  code_.emit(command::New{local, shape}, area.name);
  if (area.alignment > alignment_of(aligned_to(area.alignment)))
    code_.emit(
        command::Assume{Expr::logical_not(binary(Op::bit_and, address, area.alignment - 1))});
  if (area.is_packed)
    code_.emit(command::Assume{binary(Op::uless, address, (Word{1} << address_bits) - area.size)});
  for (const Word offset : shape.offsets)
    if (offset == header_offset || area.is_zeroed)
      code_.emit(command::Store{binary(Op::add, address, offset),
                                number(offset == header_offset ? id : 0)});

  std::optional<Snapshot>& snapshot = context_.snapshot;
  if (snapshot) snapshot->forget(id);
  if (!snapshot || (area.kind == Area::Kind::heap && !snapshot->allocated.insert(id).second))
    analysis_.areas.learn(id, &Area::is_many);
  if (!area.is_zeroed || area.size == 0) return;
  const Targets whole{{id, Range::of(0)}};
  if (snapshot) snapshot->write(analysis_.areas, whole, {area.size, ValueSet::of(0)}, true);
}

Value Allocations::allocate(AllocationSite& site, const Value& size, const Value& alignment,
                            bool is_zeroed) {
  const LocalId block = code_.add_local();
  Value pointer{Expr::local(block), ValueSet::none()};
  const Range sizes = size.values.range();
  if (!alignment.is_constant() || !std::has_single_bit(std::uint64_t(alignment.expr.value))) {
    code_.site.refuse("the alignment must be a constant power of two; pass one");
    return {pointer.expr};
  }
  if (!sizes.has_at_most(max_allocation_sizes) || sizes.low < 0 || sizes.high > max_object_bytes) {
    code_.site.refuse(
        sizes.is_constant()
            ? fmt::format("the size is above the limit of {} bytes; check a smaller instance",
                          max_object_bytes)
            : fmt::format("the size must have at most {} possible values; test it against a small "
                          "bound first, or set it in `void init(void)`",
                          max_allocation_sizes));
    return {pointer.expr};
  }
  const Label end = code_.add_label();
  sizes.for_each([&](Word bytes) {
    const AreaId first =
        site.empty() ? analysis_.areas.size() : analysis_.areas[site.begin()->second].site;
    const auto [entry, is_new] = site.try_emplace(bytes, analysis_.areas.size());
    if (is_new)
      analysis_.areas.add(
          {Area::Kind::heap, "", -1, bytes, alignment.expr.value, is_zeroed, first});
    const AreaId area = entry->second;
    pointer.values.targets[area] = Range::of(0);
    if (bytes == sizes.high) return create(area, block);
    code_.add_case(binary(Op::equal, size.expr, bytes), end, [&] { create(area, block); });
  });
  code_.jump(end);
  code_.move_to(end);
  return pointer;
}

void Allocations::for_each_block(const Value& pointer,
                                 const std::function<void(AreaId, bool)>& body) {
  const Expr address = context_.variables.word(pointer);
  const Targets& targets = pointer.values.targets;
  bool may_start_block = false;
  std::string what = "something that was not allocated";
  for (const auto& [id, offsets] : targets) {
    const Area& area = analysis_.areas[id];
    if (analysis_.areas.object(id) != nullptr) {
      code_.forbid(points_into(context_.library.program, pointer, id),
                   "'" + area.name + "' is freed, and was not allocated");
    } else if (area.kind == Area::Kind::stack) {
      what = "a local variable";
    } else {
      may_start_block |= offsets.contains(0) || !pointer.values.has_exact_offsets() ||
                         (area.kind == Area::Kind::client && offsets.low < 0);
      what = "a pointer that is not the start of its block";
    }
  }
  if (!may_start_block) return code_.forbid(number(1), what + " is freed");

  analysis_.shapes.note_free(targets);
  const Shapes::Freed freed = analysis_.shapes.blocks_freed(targets);
  if (freed.is_ambiguous)
    return code_.site.refuse("the size of the client's block is unknown here; free a pointer to "
                             "its own type, in a place that frees no other");
  if (!freed.reads_header) return body(freed.areas.front(), false);
  const LocalId kind = code_.add_local();
  code_.emit(command::Load{.target = kind,
                           .address = binary(Op::add, address, header_offset),
                           .failure = "what is freed is not the start of a live allocation"},
             "the header of the block");
  const Label end = code_.add_label();
  for (const AreaId area : freed.areas)
    code_.add_case(binary(Op::equal, Expr::local(kind), area), end, [&] { body(area, true); });
  code_.forbid(number(1), "what is freed is not the start of a live allocation");
  code_.jump(end);
  code_.move_to(end);
}

void Allocations::free(const Value& pointer) {
  for (const auto& [area, offsets] : pointer.values.targets)
    if (analysis_.areas[area].kind == Area::Kind::heap)
      analysis_.areas.learn(area, &Area::is_freed);
  for_each_block(pointer, [&](AreaId area, bool has_header) {
    Shape shape = analysis_.shapes.shape_of(area);
    shape.alignment = 1;
    if (!has_header && shape.offsets.size() > 1 && shape.offsets.back() == header_offset) {
      shape.offsets.pop_back();
      shape.names.pop_back();
    }
    code_.emit(command::Delete{pointer.expr, std::move(shape)},
               pointer.spelling.view.offset == 0 ? pointer.spelling.text : "");
  });
}

Value Allocations::size_of(const Value& pointer) {
  const LocalId size = code_.add_local();
  const auto bytes_of = [&](AreaId id) {
    const Area& area = analysis_.areas[id];
    const bool is_typed_client = area.kind == Area::Kind::client && area.type >= 0;
    return is_typed_client ? analysis_.types()[area.type].size : area.size;
  };
  for_each_block(pointer, [&](AreaId area, bool /*has_header*/) {
    code_.emit(command::Assign{size, number(bytes_of(area))});
  });
  Range sizes;
  for (const auto& [area, offsets] : pointer.values.targets)
    if (analysis_.areas.object(area) == nullptr) sizes = join(sizes, Range::of(bytes_of(area)));
  return Value{Expr::local(size)}.knowing({sizes.is_empty() ? Range::of(0) : sizes});
}

Value Allocations::enter(int variable, LocalId local) {
  const AreaId id = context_.variables.area_of(variable);
  if (id < 0) return context_.variables.enter(variable);
  const Area& area = analysis_.areas[id];
  if (area.size > max_object_bytes)
    code_.site.refuse(fmt::format("'{}' is larger than the limit of {} bytes; make it smaller",
                                  area.name, max_object_bytes));
  create(id, local);
  return {.expr = Expr::local(local),
          .values = ValueSet::address(id),
          .spelling = {area.name, true, {area.type}}};
}

void Allocations::leave(int variable, LocalId local) {
  const AreaId id = context_.variables.area_of(variable);
  if (id < 0) return context_.variables.leave(variable);
  code_.emit(command::Delete{Expr::local(local), analysis_.shapes.shape_of(id)},
             analysis_.areas[id].name);
}

} // namespace handoff::c
