// The cells of what `malloc` gives and `free` takes back.
#pragma once

#include "frontend/c/lowering/layouts.h"

namespace handoff::c {

/// The limit on one global, local or allocation.
constexpr Word max_object_bytes = Word{1} << 17;

/// All the cells in the first `size` bytes of an array of `type`.
Shape shape_of(const Types& types, TypeId type, Word size, Word alignment);

class Allocations {
public:
  explicit Allocations(Layouts& layouts) : layouts_(layouts) {}

  /// Like Layouts::version().
  int version() const { return version_; }

  /// The type that the code gives to the block; without one, every byte of it is a cell.
  /// `origin` is untyped memory that stands for one call of `malloc`.
  TypeId allocate(TypeId origin, Word size);
  /// Refuses unless all blocks that the pointer may point to have the same cells.
  Shape free(View pointer, Site& site);

private:
  struct Block {
    TypeId type = -1;
    Word size = 0;
    bool operator==(const Block&) const = default;
  };

  void gather(TypeId type, std::set<TypeId>& seen, std::vector<Block>& found);

  Layouts& layouts_;
  std::map<TypeId, Block> blocks_; ///< By origin.
  int version_ = 0;
};

} // namespace handoff::c
