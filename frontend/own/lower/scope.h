// What names and expressions stand for.
#pragma once

#include "frontend/own/lower/types.h"
#include "frontend/own/lower/undeclared.h"

namespace handoff::language {

/// Where an address leads. Locals and collections are not cells, so a pointer to one exists only
/// here, as an offset into its variable.
struct Home {
  enum class Kind : std::uint8_t { memory, locals, collections };

  Kind kind = Kind::memory;
  int first = 0;                  ///< The variable's first LocalId, or collection.
  const Type* variable = nullptr; ///< The variable's type.
};

/// An object that can be read and written.
struct Place {
  const Type* type = nullptr;
  Expr address;
  Home home;
};

/// A word. For a struct or a collection it is the address of the object, which is not yet copied.
struct Value {
  const Type* type = nullptr;
  Expr expr;
  Home home;
};

struct Meaning {
  bool is_variable = false; ///< Then the value is the type and address of a Place.
  Value value;
};

inline Meaning as_variable(const Place& place) {
  return {true, {place.type, place.address, place.home}};
}

/// Names, each declared once, within those of an enclosing table.
template <class T>
class NameTable {
public:
  struct Entry {
    SourcePos pos;
    T item;
  };

  explicit NameTable(const NameTable* outer = nullptr) : outer_(outer) {}

  T& declare(const Name& name, T item) {
    const auto [entry, is_new] = entries_.try_emplace(name.text, Entry{name.pos, std::move(item)});
    if (!is_new) fail_duplicate(name.text, name.pos, entry->second.pos);
    return entry->second.item;
  }
  void remove(std::string_view name) { entries_.erase(name); }

  const Entry* find_here(std::string_view name) const {
    const auto found = entries_.find(name);
    return found == entries_.end() ? nullptr : &found->second;
  }
  const T* find(std::string_view name) const {
    for (const NameTable* table = this; table != nullptr; table = table->outer_)
      if (const Entry* entry = table->find_here(name)) return &entry->item;
    return nullptr;
  }
  const T& get(const Name& name, std::string_view what) const {
    if (const T* item = find(name.text)) return *item;
    fail_undeclared(name, what, names());
  }

  std::vector<std::string_view> names() const {
    std::vector<std::string_view> all;
    for (const NameTable* table = this; table != nullptr; table = table->outer_)
      for (const auto& entry : table->entries_) all.push_back(entry.first);
    return all;
  }

private:
  const NameTable* outer_;
  std::map<std::string_view, Entry> entries_;
};

struct Scope {
  explicit Scope(const Scope* outer)
      : values(outer != nullptr ? &outer->values : nullptr),
        types(outer != nullptr ? &outer->types : nullptr) {}
  Scope(const Scope&) = delete;

  void bind(const Name& name, Value value) {
    values.declare(name, Lazy(Meaning{false, std::move(value)}));
  }
  void bind(const Name& name, const Place& place) {
    values.declare(name, Lazy(as_variable(place)));
  }

  NameTable<Lazy<Meaning>> values;
  /// Null for a name that two C files lay out differently.
  NameTable<Lazy<const Type*>> types;
};

} // namespace handoff::language
