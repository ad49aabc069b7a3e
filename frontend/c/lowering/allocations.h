// The start and the end of a block's life, on the heap and on the stack.
#pragma once

#include "frontend/c/lowering/context.h"

#include <functional>

namespace handoff::c {

/// The areas of one call of `malloc`, by size. That of an area whose size varies is negated.
using AllocationSite = std::map<Word, AreaId>;

class Allocations {
public:
  explicit Allocations(MethodContext& context)
      : context_(context), analysis_(context.analysis), code_(context.code) {}

  Value allocate(AllocationSite& site, const Value& size, const Value& alignment,
                 const operation::Allocate& how);
  void free(const Value& pointer, Allocator allocator, const std::optional<Value>& size,
            const Value& alignment);
  /// Of the block that `free` would take, or zero.
  Value size_of(const Value& pointer);

  /// Begins the life of a variable, and gives its address. `local` is free to hold that.
  Value enter(int variable, LocalId local);
  void leave(int variable, LocalId local);

private:
  void create(AreaId id, LocalId local, const Expr& size = {});
  void clear_stamps(AreaId id, const Expr& address, const Expr& size);
  Word bytes_in(AreaId id) const;
  /// Emits `body` for each shape that a block of the area can have, if it has that size.
  void for_each_shape(AreaId id, const Expr& size, const std::function<void(Shape)>& body);
  /// Emits `body` for each kind of block that the pointer may start, and a fault if it starts none.
  /// `body` is told the size of the block, and whether the header decided.
  void for_each_block(const Value& pointer,
                      const std::function<void(AreaId, const Expr&, bool)>& body);

  MethodContext& context_;
  Analysis& analysis_;
  Code& code_;
};

} // namespace handoff::c
