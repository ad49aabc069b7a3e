// The start and the end of a block's life, on the heap and on the stack.
#include "frontend/c/lowering/allocations.h"

#include "frontend/c/builder.h"
#include "frontend/c/lowering/checks.h"

#include <fmt/core.h>

#include <array>
#include <bit>

namespace handoff::c {
namespace {

constexpr Word max_allocation_sizes = 65;
/// In C++, more sizes than this share one area, if they are small.
constexpr Word max_separate_sizes = 3;
/// The least size of such an area. Most small sizes of an element divide it.
constexpr Word varying_bytes = 960;

std::string mismatch(Allocator made, Allocator freed) {
  constexpr std::array makers{"malloc", "new", "new[]", "an aligned new", "an aligned new[]"};
  constexpr std::array takers{"free", "delete", "delete[]", "an aligned delete",
                              "an aligned delete[]"};
  return fmt::format("a block from {} is given to {}", makers.at(std::size_t(made)),
                     takers.at(std::size_t(freed)));
}

} // namespace

void Allocations::for_each_shape(AreaId id, const Expr& size,
                                 const std::function<void(Shape)>& body) {
  if (!analysis_.areas[id].has_varying_size) return body(analysis_.shapes.shape_of(id));
  const std::vector<std::pair<Word, Shape>> shapes = analysis_.shapes.shapes_by_size(id);
  const Label end = code_.add_label();
  for (std::size_t next = 1; next < shapes.size(); ++next)
    code_.add_case(binary(Op::uless, size, shapes[next].first), end,
                   [&] { body(shapes[next - 1].second); });
  body(shapes.back().second);
  code_.jump(end);
  code_.move_to(end);
}

/// Each shape has the stamps of the one before it, so all can share these stores.
void Allocations::clear_stamps(AreaId id, const Expr& address, const Expr& size) {
  if (!analysis_.stamps.has_any(id)) return;
  const Label end = code_.add_label();
  std::size_t cleared = 0;
  const auto clear_rest = [&](const Shape& shape) {
    const std::vector<Word> cells = analysis_.stamps.cells_in(id, shape);
    for (; cleared < cells.size(); ++cleared)
      code_.emit(
          command::Store{binary(Op::add, address, cells[cleared] + stamp_offset), number(0)});
  };
  if (!analysis_.areas[id].has_varying_size)
    clear_rest(analysis_.shapes.shape_of(id));
  else
    for (const auto& [least, shape] : analysis_.shapes.shapes_by_size(id)) {
      code_.add_case(binary(Op::uless, size, least), end, [] {});
      clear_rest(shape);
    }
  code_.jump(end);
  code_.move_to(end);
}

void Allocations::create(AreaId id, LocalId local, const Expr& size) {
  const Area& area = analysis_.areas[id];
  const Expr address = Expr::local(local);
  const Expr header = area.has_varying_size
                          ? binary(Op::add, binary(Op::shl, size, header_size_shift), id)
                          : number(id);
  for_each_shape(id, size, [&](const Shape& shape) {
    code_.emit(command::New{local, skewed(analysis_.stamps.added_to(shape, id), area)}, area.name);
    if (area.rounded_to > 0)
      code_.emit(command::Assign{local, binary(Op::add, address, skew_of(area))});
    // Only cells are known to have addresses, and here none is at the start.
    if (!shape.offsets.empty() && shape.offsets.front() > 0)
      code_.emit(command::Assume{binary(Op::less, number(0), address)});
    if (area.alignment > alignment_of(aligned_to(area.alignment)))
      code_.emit(
          command::Assume{Expr::logical_not(binary(Op::bit_and, address, area.alignment - 1))});
    if (area.is_packed)
      code_.emit(
          command::Assume{binary(Op::uless, address, (Word{1} << address_bits) - area.size)});
    for (const Word offset : shape.offsets)
      if (offset == header_offset || area.is_zeroed)
        code_.emit(command::Store{binary(Op::add, address, offset),
                                  offset == header_offset ? header : number(0)});
  });

  for (const Word mark : area.never_at) code_.emit(command::Assume{differs(address, number(mark))});
  clear_stamps(id, address, size);

  std::optional<Snapshot>& snapshot = context_.snapshot;
  if (snapshot) snapshot->forget(id);
  if (!snapshot || (area.kind == Area::Kind::heap && !snapshot->allocated.insert(id).second))
    analysis_.areas.learn(id, &Area::is_many);
  if (!area.is_zeroed || area.size == 0) return;
  const Targets whole{{id, Range::of(0)}};
  if (snapshot) snapshot->write(analysis_.areas, whole, {area.size, ValueSet::of(0)}, true);
}

Value Allocations::allocate(AllocationSite& site, const Value& size, const Value& alignment,
                            const operation::Allocate& how) {
  const LocalId block = code_.add_local();
  Value pointer{Expr::local(block), ValueSet::none()};
  const Range sizes = size.values.range();
  if (!alignment.is_constant() || !std::has_single_bit(std::uint64_t(alignment.expr.value))) {
    code_.site.refuse("the alignment must be a constant power of two; pass one");
    return {pointer.expr};
  }
  const auto area_for = [&](Word bytes, bool varies) {
    const AreaId first =
        site.empty() ? analysis_.areas.size() : analysis_.areas[site.begin()->second].site;
    const auto [entry, is_new] = site.try_emplace(varies ? -bytes : bytes, analysis_.areas.size());
    if (is_new)
      analysis_.areas.add({.kind = Area::Kind::heap,
                           .size = bytes,
                           .alignment = alignment.expr.value,
                           .is_zeroed = how.is_zeroed,
                           .site = first,
                           .allocator = how.allocator,
                           .has_varying_size = varies,
                           .is_many = varies});
    pointer.values.targets[entry->second] = Range::of(0);
    pointer.values.is_new = context_.library.program.has_cpp;
    if (pointer.values.is_new) context_.variables.note_allocated(entry->second);
    return entry->second;
  };
  const bool has_few =
      sizes.has_at_most(max_allocation_sizes) && sizes.low >= 0 && sizes.high <= max_object_bytes;
  if (context_.library.program.has_cpp && !sizes.is_constant() &&
      (!has_few || (!sizes.has_at_most(max_separate_sizes) && sizes.high <= varying_bytes))) {
    const Word most = varying_bytes * (1 + std::clamp<Word>(2 * (sizes.low / varying_bytes), 0, 8));
    const Label end = code_.add_label();
    code_.add_case(binary(Op::uless, size.expr, most + 1), end,
                   [&] { create(area_for(most, true), block, size.expr); });
    code_.give_up(fmt::format("an allocation of more than {} bytes whose size varies", most));
    code_.move_to(end);
    return pointer;
  }
  if (!has_few) {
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
    const AreaId area = area_for(bytes, false);
    if (bytes == sizes.high) return create(area, block);
    code_.add_case(binary(Op::equal, size.expr, bytes), end, [&] { create(area, block); });
  });
  code_.jump(end);
  code_.move_to(end);
  return pointer;
}

void Allocations::for_each_block(const Value& pointer,
                                 const std::function<void(AreaId, const Expr&, bool)>& body) {
  const Expr address = context_.variables.word(pointer);
  const Targets targets = analysis_.areas.blocks_of(pointer.values.targets);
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
  if (!freed.reads_header)
    return body(freed.areas.front(), number(bytes_in(freed.areas.front())), false);
  const LocalId kind = code_.add_local();
  code_.emit(command::Load{.target = kind,
                           .address = binary(Op::add, address, header_offset),
                           .failure = "what is freed is not the start of a live allocation"},
             "the header of the block");
  const Label end = code_.add_label();
  for (const AreaId area : freed.areas) {
    const bool varies = analysis_.areas[area].has_varying_size;
    const Expr named = extend(Expr::local(kind), varies ? header_size_shift : 64, false);
    const Expr size =
        varies ? binary(Op::lshr, Expr::local(kind), header_size_shift) : number(bytes_in(area));
    code_.add_case(binary(Op::equal, named, area), end, [&] { body(area, size, true); });
  }
  code_.forbid(number(1), "what is freed is not the start of a live allocation");
  code_.jump(end);
  code_.move_to(end);
}

void Allocations::free(const Value& pointer, Allocator allocator, const std::optional<Value>& size,
                       const Value& alignment) {
  for (const auto& [area, offsets] : pointer.values.targets)
    if (analysis_.areas[area].kind == Area::Kind::heap)
      analysis_.areas.learn(area, &Area::is_freed);
  for_each_block(pointer, [&](AreaId id, const Expr& bytes, bool has_header) {
    const Area& area = analysis_.areas[id];
    if (area.kind == Area::Kind::heap && area.allocator != allocator)
      return code_.forbid(number(1), mismatch(area.allocator, allocator));
    const auto is_of_other_family = [&](const Targets::value_type& target) {
      const Area& own = analysis_.areas[target.first];
      return own.kind == Area::Kind::heap &&
             (own.allocator != allocator ||
              (names_alignment(allocator) && alignment.expr != number(own.alignment)));
    };
    if (area.kind == Area::Kind::client && llvm::any_of(pointer.values.targets, is_of_other_family))
      code_.site.refuse("this frees the client's blocks, and maybe some that must be freed in "
                        "another way; free each kind in a place of its own");
    if (size && size->expr != bytes)
      code_.forbid(differs(size->expr, bytes), "a block of {} bytes is deleted as one of {}",
                   {bytes, size->expr});
    if (area.kind == Area::Kind::heap && names_alignment(allocator) &&
        alignment.expr != number(area.alignment))
      code_.forbid(differs(context_.variables.word(alignment), number(area.alignment)),
                   "a block that is aligned to {} is deleted as one that is aligned to {}",
                   {number(area.alignment), alignment.expr});
    for_each_shape(id, bytes, [&](Shape shape) {
      shape.alignment = 1;
      if (!has_header && shape.offsets.size() > 1 && shape.offsets.back() == header_offset) {
        shape.offsets.pop_back();
        shape.names.pop_back();
      }
      code_.emit(command::Delete{pointer.expr, analysis_.stamps.added_to(std::move(shape), id)},
                 pointer.spelling.view.offset == 0 ? pointer.spelling.text : "");
    });
  });
}

Value Allocations::size_of(const Value& pointer) {
  const LocalId size = code_.add_local();
  for_each_block(pointer, [&](AreaId /*area*/, const Expr& bytes, bool /*has_header*/) {
    code_.emit(command::Assign{size, bytes});
  });
  Range sizes;
  for (const auto& [id, offsets] : pointer.values.targets)
    if (analysis_.areas.object(id) == nullptr)
      sizes = join(sizes, Range::between(analysis_.areas[id].has_varying_size ? 0 : bytes_in(id),
                                         bytes_in(id)));
  return Value{Expr::local(size)}.knowing({sizes.is_empty() ? Range::of(0) : sizes});
}

Word Allocations::bytes_in(AreaId id) const {
  const Area& area = analysis_.areas[id];
  const bool is_typed_client = area.kind == Area::Kind::client && area.type >= 0;
  return is_typed_client ? analysis_.types()[area.type].size : area.size;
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
