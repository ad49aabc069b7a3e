// C's local variables. One lives in locals, a local for each scalar, until its address escapes:
// is needed as a word. From then on it is a block of memory, and its method is lowered again.
#pragma once

#include "frontend/c/lowering/code.h"
#include "frontend/c/lowering/value.h"

namespace handoff::c {

/// The low `bytes` of a value, at an offset in a longer run of bytes.
struct Piece {
  Word offset;
  int bytes;
  Value value;
};
/// Ascending and disjoint. Bytes that no piece covers are zero.
using Pieces = std::vector<Piece>;

/// What is known of the variables at one point. Those that are absent may hold anything.
using Contents = std::map<LocalId, Value>;

class Variables {
public:
  Variables(Code& code, Layouts& layouts) : code_(code), layouts_(layouts) {}

  /// For one call of the variable's function.
  int add(const Variable& declared);
  /// Begins the variable's life, and gives its address. `local` is free to hold that.
  Value enter(int variable, LocalId local);
  void leave(int variable, LocalId local);

  Contents& contents() { return contents_; }
  /// Widens `into` to cover the current contents too. Gives whether that changed it.
  bool join_into(Contents& into);

  /// The value as a word, for which a variable may have to escape.
  Expr word(const Value& value);
  /// Whether one has escaped since the last time that this was asked.
  bool take_escape() { return std::exchange(has_escape_, false); }
  bool has_escape() const { return has_escape_; }

  Value combine(Op op, const Value& left, const Value& right);
  /// The value in the form in which it is kept in `scalar`: extended by its type.
  Value extend(const Value& value, const Scalar& scalar);
  /// The same, but a mere copy stays as it is. A specification copies whole words, so the two then
  /// agree even on a cell that came in with a value beyond its C type.
  Value to_keep(const Value& value, const Scalar& scalar);
  /// At most a word from a run of bytes.
  Value extract(const Pieces& pieces, Word offset, int bytes);

  /// Whether the bytes lie in a variable that lives in locals. Out of its bounds, it escapes.
  bool holds(const Value& address, Word size);
  View view(const Value& address) const;
  Pieces read(const Value& address, Word size);
  void write(const Value& address, Word size, const Pieces& pieces);

private:
  struct Instance {
    const Variable* declared;
    std::vector<Scalar> scalars;
    LocalId first_local;
    bool escapes;
  };

  void escape(int variable);
  Value held(LocalId local) const;
  Value read_scalar(const Instance& instance, std::size_t index);
  void write_scalar(const Instance& instance, std::size_t index, Value value);
  Shape shape(const Instance& instance) const;

  Code& code_;
  Layouts& layouts_;
  std::vector<Instance> instances_;
  Contents contents_;
  bool has_escape_ = false;
};

} // namespace handoff::c
