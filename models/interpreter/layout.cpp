#include "models/interpreter/layout.h"

#include <map>

namespace handoff::interpreter {

std::vector<Word> default_layout(const Model& model) {
  constexpr Word gap = 16;
  std::vector<Word> layout;
  Word used = 0;
  for (const Static& object : model.statics) {
    const Word alignment = std::max(object.shape.alignment, gap);
    const Word offset = (used + gap + alignment - 1) / alignment * alignment;
    layout.push_back(object.window().first + offset);
    used = offset + object.size;
  }
  return layout;
}

std::optional<std::string> layout_error(const Model& model, const std::vector<Word>& layout) {
  if (layout.size() != model.statics.size())
    return "the model has " + std::to_string(model.statics.size()) +
           " globals and regions, but the run gives addresses to " + std::to_string(layout.size());
  std::multimap<Word, const Static*> by_address;
  for (std::size_t index = 0; index < layout.size(); ++index) {
    const Static& object = model.statics[index];
    const Window window = object.window();
    if (!window.contains(layout[index]) || object.size > window.end - layout[index])
      return object.name + " lies outside the addresses for its kind of memory";
    if (!contains(aligned_to(object.shape.alignment), layout[index]))
      return object.name + " is not aligned";
    by_address.emplace(layout[index], &object);
  }
  const Static* previous = nullptr;
  Word previous_end = 0;
  for (const auto& [address, object] : by_address) {
    if (previous != nullptr && address < previous_end)
      return object->name + " overlaps " + previous->name;
    previous = object;
    previous_end = address + object->size;
  }
  return std::nullopt;
}

} // namespace handoff::interpreter
