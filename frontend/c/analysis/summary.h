// What memory may hold.
//
// `init` runs alone, so it is followed in order, and what it certainly leaves in a place replaces
// what was there before. Methods interleave, so a load of theirs may see any store of theirs.
#pragma once

#include "frontend/c/analysis/areas.h"

namespace handoff::c {

/// A store of so many bytes. More than a word are all zero, or all unknown.
struct Stored {
  Word bytes;
  ValueSet value;

  bool operator==(const Stored&) const = default;
};

/// What is certain of memory at one point of `init`.
struct Snapshot {
  std::map<std::pair<AreaId, Word>, Stored> places; ///< Disjoint, by area and offset.
  std::set<AreaId> allocated;                       ///< On some path to here.

  void write(const Areas& areas, const Targets& targets, const Stored& stored, bool is_certain);
  void forget(AreaId area);
  /// Makes this hold after `other` too. Gives whether that changed it.
  bool absorb(const Snapshot& other, bool widens);
  bool operator==(const Snapshot&) const = default;
};

/// A `maker` is a method that writes to a block that it has allocated and not yet published.
enum class Writer : std::uint8_t { init, maker, method };

class Summary {
public:
  explicit Summary(Areas& areas);

  /// At most a word. `now` is the point of `init`, or null in a method.
  ValueSet read(const Targets& targets, int bytes, const Snapshot* now);
  /// The targets in which that load may find a pointer that it does not give, because the pointer
  /// was stored through a view that it does not see.
  std::set<AreaId> areas_that_miss(const Targets& targets, int bytes, const Snapshot* now);
  /// Whether some store through just this area may leave a pointer, or part of one, in the bytes.
  bool stores_pointers(AreaId area, const Range& offsets, int bytes);
  void write(const Targets& targets, const Stored& stored, Writer writer);
  /// A linked client that knows a global can follow the pointers that it starts with.
  void expose_initial_contents();
  Snapshot before_init();
  void set_after_init(Snapshot snapshot);

  /// Whether the bytes stay as `init` leaves them, and stay the library's.
  bool is_constant(const Targets& targets, int bytes) const;
  /// The same, except that the bytes may be in blocks that only their makers write to.
  bool is_settled(const Targets& targets, int bytes);

private:
  struct Write {
    Range offsets;
    Stored stored;
    int growths = 0;
  };
  struct Writes {
    std::vector<Write> initial;
    std::vector<Write> by_init;
    std::vector<Write> by_methods;
    std::set<std::pair<Range, Word>>
        late; ///< The offsets and sizes of those that are not a maker's.
  };
  class Reading;

  Writes& writes_to(AreaId area);
  void see_stores(Reading& reading, AreaId area, const Range& offsets, const Snapshot* now);
  std::vector<Write> initial_contents(AreaId id) const;

  Areas& areas_;
  std::map<AreaId, Writes> writes_;
  Snapshot after_init_;
};

/// The values of an expression that mentions only constants and addresses of objects.
ValueSet values_of_initialiser(const Areas& areas, const Expr& expr);

} // namespace handoff::c
