// Splits memory into cells at the boundaries that the accesses use.
//
// A cell holds up to eight bytes, at the address of the first. All the places that one access may
// reach are split alike, so that it touches the same cells, from its address, wherever it points.
#pragma once

#include "frontend/c/analysis/byte_map.h"

namespace handoff::c {

/// The cells that an access touches.
struct CellPlan {
  /// From its address. Cells that a client may own cannot be split, so they may stick out.
  std::vector<Scalar> cells;
  /// If not zero, it lies anywhere in one cell of this size, which is aligned.
  Word rounding = 0;
  /// Whether the cells are only ever written with the signs of their types.
  bool keeps_signs = false;
  /// Whether the places that it may reach cannot be split alike.
  bool has_conflict = false;
};

class Cells {
public:
  explicit Cells(const Areas& areas) : areas_(areas) {}

  /// Forgets the accesses, and the cells.
  void clear();
  /// A load or a store, which uses every byte.
  void note_access(const Targets& targets, Word bytes);
  /// A copy, or without a source a fill. It skips the padding that no load or store uses.
  void note_run(const Targets& target, const Targets& source, Word bytes);
  /// A comparison, which is like a copy but uses the padding too.
  void note_comparison(const Targets& first, const Targets& second, Word bytes);

  void split();
  bool is_split() const { return is_split_; }
  /// Whether the last split() knew of every access.
  bool is_current() const { return is_split_ && !has_news_; }
  /// Before split(), these are mere words.
  CellPlan plan(const Targets& targets, Word bytes);
  const ByteMap& map_of(AreaId area) { return map(area); }

private:
  struct Access {
    Targets targets;
    Word bytes;

    bool operator<(const Access& other) const {
      return std::tie(bytes, targets) < std::tie(other.bytes, other.targets);
    }
  };
  struct Place {
    AreaId area;
    ByteMap* map;
    Word offset;
  };
  /// An access, widened to the cells that cannot be split.
  struct Span {
    std::vector<Place> places;
    Marks forced; ///< For each byte.
    Word lead = 0;
    Word rounding = 0;
    bool has_conflict = false;
    std::vector<Place> overhangs; ///< Where it begins inside an area and ends outside.
  };

  ByteMap& map(AreaId id);
  void widen_windows(const Access& access);
  void find_payloads(const Access& access, bool is_run);
  Span& span_of(const Access& access);
  void widen_to_pinned(Span& span) const;
  bool cut_overhangs(Span& span) const;
  static Marks gather(const Span& span);
  static bool scatter(const Span& span, const Marks& marks);
  static bool cover_all(const Span& span);
  static bool cover_live(const Span& span);
  static bool adopt(const Span& span, const Span& other);
  std::vector<Scalar> cells_of(const Span& span, bool& mixes_signs) const;

  const Areas& areas_;
  std::set<Access> accesses_;
  std::set<std::pair<Access, Access>> runs_;
  std::set<Access> compared_;
  std::map<AreaId, std::pair<Word, Word>> windows_; ///< The offsets that are used, of the client's.
  std::map<AreaId, ByteMap> maps_;
  std::map<Access, Span> spans_;
  std::map<Access, CellPlan> plans_;
  std::set<AreaId> payloads_; ///< See map_bytes().
  std::set<AreaId> mixes_signs_;
  bool is_split_ = false;
  bool has_news_ = false;
};

} // namespace handoff::c
