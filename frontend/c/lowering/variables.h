// C's local variables. One lives in locals, a local for each scalar, until its address escapes:
// is needed as a word. From then on it is a block of memory, and its method is lowered again.
#pragma once

#include "frontend/c/analysis/analysis.h"
#include "frontend/c/lowering/contents.h"

namespace handoff::c {

class Variables {
public:
  Variables(Code& code, Analysis& analysis) : code_(code), analysis_(analysis) {}

  /// For one call of the variable's function.
  int add(const Variable& declared);
  /// The memory that the variable has escaped to, or -1.
  AreaId area_of(int variable) const { return instances_[variable].area; }
  /// These two are for a variable that lives in locals. The first gives its address.
  Value enter(int variable);
  void leave(int variable);

  Contents& contents() { return contents_; }
  /// Makes `into` cover the current contents too. Gives whether that changed it.
  bool join_into(Contents& into, bool widens);
  /// How many bytes the scalar in this local has, or zero if it holds none.
  int bytes_in(LocalId local) const;
  /// From here on, the scalar is known to be one of these.
  void narrow(LocalId local, const Range& range);

  /// The call allocates a block of the area. Until it stores a pointer into that area, the block is
  /// unpublished.
  void note_allocated(AreaId area);
  void note_published(AreaId area);
  bool is_unpublished(AreaId area) const;

  /// The value as a word, for which a variable may have to escape.
  Expr word(const Value& value);
  /// Whether one has escaped since the last time that this was asked.
  bool take_escape() { return std::exchange(has_escape_, false); }
  bool has_escape() const { return has_escape_; }

  Value combine(Op op, const Value& left, const Value& right);
  Value advance(const Value& pointer, const Value& bytes);
  /// The value in the form in which it is kept in `scalar`: extended by its type.
  Value extend(const Value& value, const Scalar& scalar);
  /// The same, but a mere copy stays as it is. A specification copies whole words, so the two then
  /// agree even on a cell that came in with a value beyond its C type.
  Value to_keep(const Value& value, const Scalar& scalar);
  /// At most a word from a run of bytes.
  Value extract(const Pieces& pieces, Word offset, int bytes);
  /// The scalar after the bytes of the run from `first` up to `end` are written over it.
  Value overwrite(const Value& old, const Scalar& scalar, const Pieces& pieces, Word first,
                  Word end);

  /// Whether the bytes lie in a variable that lives in locals. Out of its bounds or life, it
  /// escapes.
  bool holds(const Value& address, Word size);
  Spelling spell(const Value& address) const;
  /// The scalars in those bytes, from the address and cut to size. Padding has no type.
  struct Slot : Scalar {
    bool is_padding;
  };
  std::vector<Slot> slots(const Value& address, Word size) const;
  Pieces read(const Value& address, Word size);
  void write(const Value& address, Word size, const Pieces& pieces);

private:
  struct Instance {
    const Variable* declared;
    std::vector<Slot> slots;
    LocalId first_local;
    AreaId area = -1;
  };

  /// The local after its scalars, which is known to be constant just while it lives.
  static LocalId life_of(const Instance& instance) {
    return instance.first_local + LocalId(instance.slots.size());
  }
  void escape(int variable);
  Value held(LocalId local) const;
  Value read_scalar(const Instance& instance, std::size_t index);
  void write_scalar(const Instance& instance, std::size_t index, Value value);
  Pieces slice(const Pieces& pieces, Word offset, int bytes, bool takes_apart);
  Value assemble(const Pieces& pieces, int bytes);

  Code& code_;
  Analysis& analysis_;
  std::vector<Instance> instances_;
  std::map<LocalId, Scalar> scalars_;
  std::map<AreaId, LocalId>
      unpublished_; ///< Locals that are known to be constant just while that is so.
  Contents contents_;
  bool has_escape_ = false;
};

} // namespace handoff::c
