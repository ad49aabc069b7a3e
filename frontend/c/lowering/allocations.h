// The start and the end of a block's life, on the heap and on the stack.
#pragma once

#include "frontend/c/lowering/context.h"

#include <functional>

namespace handoff::c {

/// The areas of one call of `malloc`, by size.
using AllocationSite = std::map<Word, AreaId>;

class Allocations {
public:
  explicit Allocations(MethodContext& context)
      : context_(context), analysis_(context.analysis), code_(context.code) {}

  Value allocate(AllocationSite& site, const Value& size, const Value& alignment, bool is_zeroed);
  void free(const Value& pointer);
  /// Of the block that `free` would take, or zero.
  Value size_of(const Value& pointer);

  /// Begins the life of a variable, and gives its address. `local` is free to hold that.
  Value enter(int variable, LocalId local);
  void leave(int variable, LocalId local);

private:
  void create(AreaId id, LocalId local);
  /// Emits `body` for each kind of block that the pointer may start, and a fault if it starts none.
  /// `body` is told whether the header decided.
  void for_each_block(const Value& pointer, const std::function<void(AreaId, bool)>& body);

  MethodContext& context_;
  Analysis& analysis_;
  Code& code_;
};

} // namespace handoff::c
