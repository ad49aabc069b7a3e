// How the source names a value and what it points to, for the text of steps.
#include "frontend/c/lowering/spelling.h"

#include <cctype>

namespace handoff::c {
namespace {

std::string as_operand(const std::string& text) {
  return text.starts_with('*') ? "(" + text + ")" : text;
}

bool is_typed(const Types& types, const View& view) { return view && types[view.type].size > 0; }

} // namespace

std::string spell_target(const Types& types, const Spelling& pointer, Word bytes) {
  const View& view = pointer.view;
  const std::string base = as_operand(pointer.text);
  if (pointer.text.empty()) return "";
  if (!is_typed(types, view)) {
    if (view.offset == 0) return pointer.is_object ? pointer.text : "*" + pointer.text;
    return "*(" + base + " + " + std::to_string(view.offset) + ")";
  }
  if (pointer.is_object) return base + types.path(view.type, view.offset, bytes);
  const Word size = types[view.type].size;
  const Word within = types.is_open(view.type) ? view.offset : floor_mod(view.offset, size);
  const std::string path = types.path(view.type, within, bytes);
  if (within != view.offset)
    return base + "[" + std::to_string((view.offset - within) / size) + "]" + path;
  if (path.starts_with('.')) return base + "->" + path.substr(1);
  return path.empty() ? "*" + pointer.text : "(*" + pointer.text + ")" + path;
}

std::string spell_address(const Types& types, const Spelling& pointer, Word bytes) {
  const std::string target = spell_target(types, pointer, bytes);
  if (target.empty()) return "...";
  return target.starts_with('*') ? target.substr(1) : "&" + target;
}

bool names_only_member(std::string_view line, std::string_view member) {
  const auto is_letter_at = [&](std::size_t at) {
    return at < line.size() &&
           (std::isalnum(static_cast<unsigned char>(line[at])) != 0 || line[at] == '_');
  };
  const std::string_view variable = member.substr(0, member.find_first_of(".["));
  bool is_named = false;
  for (std::size_t at = line.find(variable); at < line.size() && variable != member;
       at = line.find(variable, at + 1)) {
    const std::size_t end = at + variable.size();
    if (is_letter_at(at - 1) || is_letter_at(end)) continue;
    if (!line.substr(at).starts_with(member) || is_letter_at(at + member.size())) {
      if (at > 0 && line[at - 1] == '&') return false;
    } else {
      is_named |= !line.substr(at + member.size()).starts_with('[');
    }
  }
  return is_named;
}

Spelling spell_converted(const Types& types, Spelling pointer, TypeId type) {
  const bool has_type = is_typed(types, pointer.view);
  const bool is_inside = pointer.view.offset >= 0 && has_type && types.lies_in(pointer.view, type);
  if (pointer.text.empty() || is_inside || (pointer.is_object && has_type)) return pointer;
  if (pointer.view.offset < 0) return {"container_of(" + pointer.text + ")", false, {type}};
  if (pointer.view.offset > 0) return pointer;
  return {pointer.text, pointer.is_object, {type}};
}

Spelling spell_indexed(const Types& types, const Spelling& pointer, Word stride,
                       const std::string& index) {
  if (pointer.text.empty()) return {};
  const std::string subscript = "[" + (index.empty() ? "..." : index) + "]";
  const View element = types.indexed(pointer.view, stride);
  if (!element || element.stride != 0 || element.type == pointer.view.type)
    return {as_operand(pointer.text) + subscript, true, element.stride == 0 ? element : View{}};
  // Spell the first scalar of the element, and cut it back to the array.
  Spelling start = pointer;
  start.view.offset -= element.offset;
  const Word size = types[element.type].size;
  std::string array = spell_target(types, start, size);
  array.resize(array.size() - std::min(array.size(), types.path(element.type, 0, size).size()));
  if (array.ends_with(']')) array.resize(array.rfind('['));
  return {array + subscript, true, element};
}

} // namespace handoff::c
