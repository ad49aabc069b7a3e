// C types, and which scalar lies at an offset in an object.
#pragma once

#include "frontend/c/analysis/range.h"
#include "frontend/c/import.h"

namespace handoff::c {

/// Index into Types; -1 for none.
using TypeId = int;

constexpr int word_bytes = 8;

/// Where a pointer points: `offset` plus any multiple of `stride` bytes into an object of `type`,
/// or into an array of them.
struct View {
  TypeId type = -1;
  Word offset = 0;
  Word stride = 0; ///< Not zero only in raw bytes.

  explicit operator bool() const { return type >= 0; }
  bool operator==(const View&) const = default;
};

/// A scalar of at most a word, which lives in the cell of its first byte.
struct Scalar {
  Word offset = 0;
  int bytes = 0;
  TypeId type = -1;

  Word end() const { return offset + bytes; }
};

class Types {
public:
  TypeId add(CType type);
  TypeId add_integer(Word bytes, bool is_signed);
  TypeId add_array(TypeId element, Word size);
  CType& operator[](TypeId type) { return all_[type]; }
  const CType& operator[](TypeId type) const { return all_[type]; }
  const std::vector<CType>& all() const { return all_; }

  /// What a value of this type points to, or -1. C lets a pointer to characters point to anything.
  TypeId target_of(TypeId pointer) const;
  /// An array of characters, or the storage of bit-fields.
  bool is_raw(TypeId type) const;
  /// Raw bytes or a union: the type does not say which scalars the code keeps there.
  bool is_loose(TypeId type) const { return is_raw(type) || all_[type].is_union; }
  /// Whether it ends in a flexible array member.
  bool is_open(TypeId type) const;

  /// The same place in each object around it, from the outside in. The last is a scalar, is loose,
  /// or is a record that has padding there.
  std::vector<View> enclosing(View view) const;
  /// Whether the place is `offset` bytes into an object of `type`, in any member of a union.
  bool lies_in(View view, TypeId type, Word offset = 0) const;
  /// Whether an object of type `outer` is one of type `inner`, or has one in it. Integers of one
  /// size count as alike.
  bool holds(TypeId outer, TypeId inner, bool counts_raw_bytes = true) const;
  /// The bytes from the place to the end of the array of `stride` bytes each that has an element
  /// there, or zero if there is none or it may go on beyond its type.
  Word room_in_array(View view, Word stride) const;
  /// The place after adding an unknown multiple of `stride`.
  View indexed(View view, Word stride) const;

  /// Disjoint scalars that cover `type`, with raw bytes in runs of at most `run`.
  std::vector<Scalar> partition(TypeId type, int run) const;

  /// Such as ".next" or "[2].value": the way to a scalar or an object of `bytes` at `offset`.
  std::string path(TypeId type, Word offset, Word bytes) const;
  /// The type at the end of that way, or -1 if there is no such thing.
  TypeId member(TypeId type, Word offset, Word bytes) const;

  bool is_signed(const Scalar& scalar) const;
  Domain domain(const Scalar& scalar) const;

private:
  bool spans(const CType::Field& field, Word offset) const;
  TypeId search(TypeId type, Word offset, Word bytes, std::string& way) const;
  std::vector<Scalar> partition_loose(TypeId type, int run) const;

  std::vector<CType> all_;
};

} // namespace handoff::c
