// Types: they give offsets, sizes and cells, and do not restrict the values of words.
#pragma once

#include "frontend/own/lower/expansion.h"
#include "frontend/own/syntax/tree.h"

#include <deque>
#include <map>

namespace handoff::language {

struct Type;

struct Field {
  std::string name;
  Word offset = 0;
  const Type* type = nullptr;
};

/// Sizes are in addresses: one for a word of the model, and as many as its bytes for one of C.
struct Layout {
  Word size = 1;
  Word alignment = 1;
  Word cells = 1; ///< At most so many, since the fields of a C union overlap.
  int depth = 0;
  std::vector<Field> fields;
  std::map<std::string, std::size_t, std::less<>> field_indices;

  void add_field(Field field, const Layout& inner);
};

struct Type {
  enum class Kind : std::uint8_t { nothing, number, pointer, array, record, collection };

  Kind kind = Kind::number;
  std::string name;
  /// What a pointer, array or collection holds; of a map, the values.
  const Type* element = nullptr;
  Word length = 0;
  CollectionKind collection = CollectionKind::sequence;
  Lazy<Layout> layout{Layout{}};
  /// Of an `_Atomic` word: the same type without that.
  const Type* without_atomic = nullptr;
  /// Whether `++` and its kin are one step. They are not for a type that comes from C.
  bool updates_at_once = false;

  bool is_atomic() const { return without_atomic != nullptr; }
  bool is_word() const { return kind == Kind::number || kind == Kind::pointer; }
};

/// As the user would write it.
std::string describe(const Type& type);
const Layout& layout_of(const Type& type, SourcePos pos);
const Field& field_of(const Type& record, const Name& name);
/// What an array, of however many dimensions, is made of.
const Type& base_element(const Type& type);
const Type& first_cell_type(const Type& type, SourcePos pos);
/// Of the cell at an offset that the type's Shape has.
const Type& cell_type_at(const Type& type, Word offset, SourcePos pos);

/// Owns every type of one model.
class Types {
public:
  explicit Types(Expansion& expansion);

  const Type* nothing() const { return &types_[0]; }
  const Type* number() const { return &types_[1]; }
  const std::deque<Type>& all() const { return types_; }
  Type* add(Type type) { return &types_.emplace_back(std::move(type)); }
  const Type* pointer_to(const Type* element);
  const Type* atomic(const Type* word, SourcePos pos, bool updates_at_once = true);
  const Type* array_of(const Type* element, Word length, SourcePos pos);

  const Shape& shape_of(const Type& type, SourcePos pos);
  /// A copy of the shape, which counts towards the limit on expansion.
  Shape copy_shape(const Type& type, SourcePos pos);

private:
  void add_cells(const Type& type, Word offset, const std::string& name, SourcePos pos,
                 std::map<Word, std::string>& cells);

  Expansion& expansion_;
  std::deque<Type> types_;
  std::map<const Type*, const Type*> pointers_;
  std::map<const Type*, Shape> shapes_;
};

/// Refuses a layout that is past the limits.
void check_layout(const Layout& layout, SourcePos pos);

} // namespace handoff::language
