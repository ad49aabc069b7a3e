// The cells of what `malloc` gives and `free` takes back.
#include "frontend/c/lowering/allocations.h"

namespace handoff::c {

Shape shape_of(const Types& types, TypeId type, Word size, Word alignment) {
  std::map<Word, int> cells;
  for (const Scalar& scalar : types.scalars(type, size)) cells.emplace(scalar.offset, scalar.bytes);
  const Word element = types.is_open(type) ? size : types[type].size;
  Shape shape{.alignment = alignment};
  for (const auto& [offset, bytes] : cells) {
    const std::string index = element < size ? "[" + std::to_string(offset / element) + "]" : "";
    shape.offsets.push_back(offset);
    shape.names.push_back(index + types.path(type, offset % element, bytes));
  }
  return shape;
}

TypeId Allocations::allocate(TypeId origin, Word size) {
  const Types& types = layouts_.types();
  Block block{origin, size};
  for (const TypeId type : layouts_.aliases(origin)) {
    const Word each = types[type].size;
    const bool fits = each > 0 && each <= size && (size % each == 0 || types.is_open(type));
    if (fits && each > types[block.type].size) block.type = type;
  }
  if (std::exchange(blocks_[origin], block) != block) ++version_;
  return block.type;
}

/// Adds a block of no type where the pointer may come from anywhere.
void Allocations::gather(TypeId type, std::set<TypeId>& seen, std::vector<Block>& found) {
  if (!seen.insert(type).second) return;
  const Types& types = layouts_.types();
  if (const auto own = blocks_.find(type); own != blocks_.end())
    return found.push_back(own->second);
  if (types.is_untyped(type)) {
    if (layouts_.aliases(type).empty()) found.emplace_back();
    for (const TypeId alias : layouts_.aliases(type)) gather(alias, seen, found);
    return;
  }
  const std::size_t before = found.size();
  const bool is_record = types[type].kind == CType::Kind::record;
  for (const auto& [origin, block] : blocks_) {
    const bool is_of_type =
        types.is_untyped(block.type)
            ? layouts_.aliases(origin).contains(type)
            : block.type == type || (is_record && types.lies_in({block.type}, type));
    if (is_of_type) found.push_back(block);
  }
  // Then the client allocated it.
  if (found.size() == before)
    found.push_back(types.is_open(type) ? Block{} : Block{type, types[type].size});
}

Shape Allocations::free(View pointer, Site& site) {
  std::set<TypeId> seen;
  std::vector<Block> candidates;
  if (pointer && pointer.offset == 0) gather(pointer.type, seen, candidates);
  std::optional<Shape> shape;
  for (const Block& block : candidates) {
    if (block.type < 0 || block.size > max_object_bytes) {
      shape.reset();
      break;
    }
    Shape its = shape_of(layouts_.types(), block.type, block.size, 1);
    if (shape && shape->offsets != its.offsets)
      site.refuse("this may free blocks of different sizes; give each size a type of its own");
    shape = std::move(its);
  }
  if (!shape) site.refuse("the size of the block is unknown here; free a pointer to its own type");
  return shape.value_or(Shape{});
}

} // namespace handoff::c
