// A word at run time, with what is known of it while lowering.
#pragma once

#include "frontend/c/analysis/areas.h"
#include "frontend/c/lowering/code.h"
#include "frontend/c/lowering/spelling.h"

namespace handoff::c {

/// The array or the object that a pointer was made from, and that its accesses must stay in.
struct Enclosure {
  std::string name;
  Word size = 0;    ///< Zero if it goes on to the end of its block.
  Word element = 0; ///< Zero unless it is an array.
  bool is_whole_object = false;
  Expr start;
  Targets starts;
  Range offsets; ///< Of the pointer, from the start.
  /// If not zero, it sets no bounds: `start` is a known place in an array of records of this size.
  Word period = 0;
  /// Code reaches a header from a pointer to the flexible array after it, so variables drop this.
  bool is_flexible = false;

  bool operator==(const Enclosure&) const = default;
};

struct Piece;
/// Ascending and disjoint. Bytes that no piece covers are zero.
using Pieces = std::vector<Piece>;

struct Value {
  Expr expr;
  ValueSet values;
  /// The address of a variable that lives in locals has no word; `expr` is then the offset in it.
  int variable = -1;
  bool is_certain = true; ///< False if it is such an address on some paths only, or dangles.
  Word multiple = 1;      ///< Of an index: the size by which it was scaled.
  Spelling spelling;
  /// The type of the scalar from which it was read. A copy to another of that type is exact.
  Domain read_as = Domain::any;
  std::optional<Enclosure> enclosure;
  /// The scalars that it was put together from, which are cheaper than cutting it up again.
  Pieces parts;

  static Value of(Word constant) { return {Expr::constant(constant), ValueSet::of(constant)}; }
  bool is_constant() const { return variable < 0 && expr.is_constant(); }
  /// A constant, or an address plus a constant.
  bool is_fixed() const;
  /// The object in which a fixed address lies and the offset, or nothing.
  std::optional<std::pair<int, Word>> object() const;
  /// The same word, which has these values. If that is one number, it is a constant.
  Value knowing(ValueSet set) const;

  bool operator==(const Value& other) const;
};

/// The low `bytes` of a value, at an offset in a longer run of bytes.
struct Piece {
  Word offset;
  int bytes;
  Value value;

  Word end() const { return offset + bytes; }
  bool operator==(const Piece&) const = default;
};

/// Assigns the value to `local`, and gives it as it is then known.
Value hold(Code& code, LocalId local, Value value);

/// Lets a pointer to a record that a client may own remember where it started. The cells of such a
/// record cannot be split, so a loop over its bytes must tell which one it is in.
void anchor(const Areas& areas, Value& pointer);

/// Nothing if it needs the address of a variable as a word.
std::optional<Value> combine(const Areas& areas, Op op, const Value& left, const Value& right);
/// Pointer arithmetic, in which only `pointer` says where the result points. Nothing as above.
std::optional<Value> advance(const Areas& areas, const Value& pointer, const Value& bytes);

/// What is known of `local` if it holds either value. Of two variables, it keeps the first.
Value join(Code& code, const Value& first, const Value& second, LocalId local, bool widens);

} // namespace handoff::c
