// The areas of memory that the analysis tells apart, and what it has learnt of each.
#pragma once

#include "frontend/c/analysis/value_set.h"
#include "frontend/c/ir.h"

#include <deque>
#include <set>
#include <tuple>

namespace handoff::c {

/// The limit on one global, local or allocation.
constexpr Word max_object_bytes = Word{1} << 17;

/// How a pointer came from the client: as an argument, or without a method, in memory.
struct Origin {
  std::string method;
  int parameter = -1;
  bool is_shifted = false; ///< Offsets are not from that pointer, but from an object around it.
  /// Of one without a type that was found in memory: the type around it and its offset there.
  std::pair<TypeId, Word> slot{-1, 0};

  friend auto operator<=>(const Origin&, const Origin&) = default;
};

/// A global or a function; a local variable in one inlined call; the blocks of one size from one
/// inlined call of `malloc`; or the client's objects of one type and origin.
///
/// In C++ it may also be a view: an area of the heap, as code uses it with one type. A pointer that
/// is stored through one view is supposed not to be loaded through another, which Stamps tests.
/// Without that, one pointer of which too little is known would soon seem to be everywhere. There
/// are two cases.
/// - A block of varying size may hold a header and several arrays, whose bounds are not known. It
///   has a view for each type.
/// - A word may hold a pointer to either of two classes, as a mark says. If it is used as one, it
///   points to that class or to a view of the other.
struct Area {
  enum class Kind : std::uint8_t { global, function, stack, heap, client };

  Kind kind;
  std::string name;
  TypeId type = -1; ///< Of the heap and the client: an array of these, if the code gives it a type.
  Word size = 0;    ///< Unknown for the client.
  Word alignment = 1;
  bool is_zeroed = false;
  AreaId site = -1; ///< Of the heap: the first area from the same call of `malloc`.
  Origin origin;
  TypeId byte = -1;    ///< Of the client's memory without a type: its kind of character, if any.
  AreaId untyped = -1; ///< The same memory of the client's, before it was cast to `type`.
  Allocator allocator = Allocator::malloc;
  bool has_varying_size = false; ///< Each block is a first part of it, and has those cells.
  /// If not zero, C++ code aligns a pointer into it to so many bytes by hand. The block then lies
  /// where it needs the most padding: `alignment` bytes after a multiple of that.
  Word rounded_to = 0;
  AreaId whole = -1; ///< Of a view: the area whose offsets and cells it has.
  TypeId viewed_as = -1;

  bool is_many = false;       ///< It stands for several blocks.
  bool is_shared = false;     ///< A client may own it, so its cells are those of its type.
  bool is_exposed = false;    ///< A client may know its address.
  bool is_lent = false;       ///< A global that a linked client may write to.
  bool is_array = false;      ///< Code uses what follows the first object of its type as another.
  bool is_freed = false;      ///< Its life may end.
  bool is_compared = false;   ///< Code may notice if it overlaps another.
  bool is_seen_whole = false; ///< A load through any of its views sees the stores through all.
  bool is_packed = false;     ///< Code may notice the high bits of its address.
  bool is_tagged = false;     ///< Code may change or read bits above its address.
  bool is_stored = false;     ///< Its address may be kept in memory outside it.

  /// Addresses near null that it must not have, as code would take a pointer into it for a mark.
  std::set<Word> never_at;
  std::set<TypeId> seen_as;
  bool is_type_certain = false; ///< Learnt from a pointer that points nowhere else.

  bool is_open_to_client() const { return is_shared || is_lent; }
};

/// How far the start of a block lies after a multiple of Area::rounded_to.
inline Word skew_of(const Area& area) { return area.rounded_to > 0 ? area.alignment : 0; }

/// The first areas are the program's objects, with their indices.
class Areas {
public:
  Areas(const Program& program, bool is_linked);

  const Program& program() const { return program_; }
  /// Whether a client or a layer may run with the code itself, and so reach its globals.
  bool is_linked() const { return is_linked_; }
  const Types& types() const { return program_.types; }
  const Area& operator[](AreaId area) const { return all_[area]; }
  AreaId size() const { return AreaId(all_.size()); }
  /// The object behind an area, or null.
  const Object* object(AreaId area) const;

  /// Grows with everything that is learnt. Code lowered at an earlier version is out of date.
  int version() const { return version_; }
  void note_change() { ++version_; }

  /// The area itself, unless it is a view.
  AreaId block_of(AreaId area) const { return all_[area].whole < 0 ? area : all_[area].whole; }
  Targets blocks_of(const Targets& targets) const;
  bool has_views() const { return !views_.empty(); }
  /// The block of the area, and all its views.
  std::vector<AreaId> overlapping(AreaId area) const;
  /// Of two of those, whether a load from the first sees the pointers that are stored in the
  /// second.
  bool sees(AreaId reader, AreaId writer) const;

  AreaId add(Area area);
  void learn(AreaId area, bool Area::*fact);
  void learn_rounding(AreaId area, Word multiple);

  /// Any word of this type that the client can come up with.
  ValueSet from_client(const Origin& origin, TypeId type);
  /// The same, of a word at this place in memory that the client may own.
  ValueSet found_at(AreaId area, const Range& offsets);
  /// The client may see the word as a `type`, and pass it back.
  void expose(const ValueSet& word, TypeId type);
  void expose_at(AreaId area, const Range& offsets, const ValueSet& word);
  /// A client can pass any address, so code that tests `word` against `other` may find it there.
  void note_test(const ValueSet& word, const ValueSet& other, bool is_for_equality);
  /// The pointer, once the code has declared or used it as one to a `type`.
  ValueSet convert(ValueSet pointer, TypeId type, bool is_used = false);
  /// Whether a pointer into the area may be one to a `record`; nothing if its type does not say.
  std::optional<bool> has_room_for(AreaId area, TypeId record) const;
  /// Whether the pointer is in C++, and some of its targets are known to have a `record`.
  bool may_point_to(const ValueSet& pointer, TypeId record) const;
  /// Without the offsets at which no `record` begins, where a tag or a mask has blurred them.
  Targets align(Targets targets, TypeId record) const;
  /// The type of the scalar there, or -1.
  TypeId scalar_at(AreaId id, Word offset, Word bytes) const;

private:
  AreaId client_area(const Origin& origin, TypeId type, TypeId byte = -1);
  AreaId view_of(AreaId area, TypeId type);
  AreaId area_for(AreaId area, TypeId type, bool is_mixed);
  std::set<std::pair<Origin, TypeId>> slots_at(AreaId id, const Range& offsets) const;
  void add_to(Targets& known, const Targets& more);
  Targets returned_as(TypeId target) const;
  Range places_for(AreaId id, TypeId type) const;
  bool may_be(AreaId id, const Range& offsets, TypeId type) const;
  void note_mark(const Targets& targets, Word mark);
  void learn_type(Area& block, TypeId type, bool is_certain);

  const Program& program_;
  bool is_linked_;
  std::deque<Area> all_;
  std::map<std::tuple<Origin, TypeId>, AreaId> client_areas_;
  std::map<AreaId, std::map<TypeId, AreaId>> views_;
  mutable std::map<std::tuple<TypeId, TypeId, Range, bool>, Range> aligned_;
  mutable std::map<std::tuple<TypeId, Word, Word>, TypeId> members_;
  std::map<TypeId, Targets> exposed_; ///< By the type that they are declared to point to.
  /// The client's own pointers that code stores in its memory, by origin and type as they are
  /// found.
  std::map<std::pair<Origin, TypeId>, Targets> stored_;
  /// Where tests may find the client's pointers, by origin and by type, or -1 for every type.
  std::map<std::pair<Origin, TypeId>, Targets> tested_;
  int version_ = 0;
};

} // namespace handoff::c
