// How the source names a value and what it points to, for the text of steps.
#pragma once

#include "frontend/c/types.h"

namespace handoff::c {

struct Spelling {
  std::string text;       ///< Empty if there is no name.
  bool is_object = false; ///< Whether `text` is what the value points into, and not the value.
  View view;              ///< The value, from the start of that object.

  bool operator==(const Spelling&) const = default;
};

/// Such as "entry->next".
std::string spell_target(const Types& types, const Spelling& pointer, Word bytes);
/// Such as "&entry->next".
std::string spell_address(const Types& types, const Spelling& pointer, Word bytes);

/// Whether the line has `member`, such as "s.name", without a subscript, and takes the address of
/// nothing else in its variable.
bool names_only_member(std::string_view line, std::string_view member);

Spelling spell_converted(const Types& types, Spelling pointer, TypeId type);
Spelling spell_indexed(const Types& types, const Spelling& pointer, Word stride,
                       const std::string& index);

} // namespace handoff::c
