// `memcpy`, `memmove`, `memset` and `memcmp`: a step for each cell, and a case for each size.
#pragma once

#include "frontend/c/lowering/memory.h"

namespace handoff::c {

class Runs {
public:
  Runs(MethodContext& context, Memory& memory)
      : context_(context), analysis_(context.analysis), code_(context.code),
        variables_(context.variables), memory_(memory) {}

  void copy(const Value& target, const Value& source, const Value& size, bool may_overlap);
  void fill(const Value& target, const Value& byte, const Value& size);
  Value compare(const Value& first, const Value& second, const Value& size);

private:
  /// One operand, for one size.
  struct Side {
    const Value& address;
    Word bytes;
    bool is_in_cells;
    Targets targets;
    Targets reached; ///< See Memory::reached().
  };

  void for_each_size(const Value& size, const std::vector<const Value*>& addresses,
                     const std::function<void(Word)>& body);
  Word room_at(const Value& address) const;
  Side locate(const Value& address, Word bytes, bool is_read);
  void note_scalars(const Side& side, const Side& other);
  Pieces load(const Side& side);
  std::vector<Scalar> chunks(const Side& side, const Side& other) const;
  void copy(const Side& target, const Side& source, bool is_certain);
  void remember_copy(const Side& target, const Side& source, bool is_certain);
  void note_tests(const Side& first, const Side& second, const std::vector<Pieces>& contents);
  void compare(const Side& first, const Side& second, LocalId result, Label end);

  MethodContext& context_;
  Analysis& analysis_;
  Code& code_;
  Variables& variables_;
  Memory& memory_;
};

} // namespace handoff::c
