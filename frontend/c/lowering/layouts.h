// Which cells an access touches.
//
// A scalar lives in the cell of its first byte, so two accesses that overlap must agree in place
// and size. Declared types settle that, except in unions, raw bytes and untyped memory, for which
// the accesses of the whole library are collected and compared.
#pragma once

#include "frontend/c/ir.h"

#include <set>

namespace handoff::c {

/// The statement that is being lowered, and the reasons found to refuse it or its block.
struct Site {
  SourcePos pos;
  std::vector<Refusal> refusals;

  void refuse(const std::string& cause) { refusals.push_back({pos, cause}); }
};

class Layouts {
public:
  Layouts(Types& types, const Model& model);

  const Types& types() const { return types_; }
  /// Grows with everything that is learnt. Code lowered at an earlier version is out of date.
  int version() const { return version_; }

  /// Memory of which nothing is known yet, such as the result of one `malloc`.
  View add_untyped(TypeId byte = -1);
  /// What a value of this type points to, if the type says so.
  View declared_target(TypeId pointer) const;
  /// What the word at `slot` points to.
  View target_of(View slot);
  /// The types and the untyped memory that a pointer to this untyped memory was seen to be.
  const std::set<TypeId>& aliases(TypeId untyped) { return aliases_[untyped]; }

  void note_stored(View slot, View pointer, Site& site);
  /// The view after a conversion to a pointer to `type`.
  View convert(View view, TypeId type, Site& site);

  /// Whether the scalar there is only ever written with the sign of its declared type.
  bool keeps_sign(View view) const;

  /// The cells of a load or a store, as offsets from its address.
  std::vector<Scalar> access(View view, int bytes, Site& site, TypeId type = -1);
  /// The cells of `size` bytes, or nothing if some of them are untyped and never accessed.
  std::optional<std::vector<Scalar>> cells(View view, Word size, Site& site) const;
  /// The cells of a copy between two places in memory.
  std::optional<std::vector<Scalar>> common_cells(View first, View second, Word size, Site& site);

private:
  struct Use {
    Scalar scalar;
    Word stride;
    SourcePos pos;
  };
  struct Survey {
    std::vector<Scalar> certain; ///< Declared, or accessed.
    std::vector<Scalar> all;     ///< Also the rest of unions and of arrays of bytes.
    bool has_gaps = false;
  };

  TypeId use(View loose, int bytes, TypeId type, Site& site);
  const Use* use_at(View loose) const;
  std::optional<Scalar> unused_cell(View loose) const;
  Survey survey(View view, Word size, Site& site) const;
  void require_layout(View view, TypeId type, Site& site);
  bool agrees(View place, const Scalar& other_use, Site& site);
  void note_alias(TypeId untyped, TypeId type);

  Types& types_;
  const Model& model_;
  TypeId byte_;
  View unknown_; ///< For pointers whose origin is lost.
  std::map<TypeId, std::vector<Use>> uses_;
  std::map<std::pair<TypeId, Word>, View> targets_;
  std::map<TypeId, std::set<TypeId>> aliases_;
  bool mixes_signs_ = false;
  int version_ = 0;
};

} // namespace handoff::c
