// Finds and moves the addresses of statics among a history's words.
#include "models/interpreter/history_layout.h"

#include "models/interpreter/layout.h"

namespace handoff {
History in_default_layout(History history, const Model& model, const std::vector<Word>& layout) {
  const std::vector<Word> places = interpreter::default_layout(model);
  for_each_history_word(history, [&](Word& word) {
    for (std::size_t object = 0; object < layout.size(); ++object) {
      if (!Window{layout[object], layout[object] + model.statics[object].size}.contains(word))
        continue;
      word += places[object] - layout[object];
      return;
    }
  });
  std::ranges::sort(history.footprint);
  for (InterfaceAction& action : history.actions) std::ranges::sort(action.transferred);
  return history;
}

bool mentions_a_global(const History& history) {
  bool found = false;
  for_each_history_word(history, [&](Word word) { found |= private_window.contains(word); });
  return found;
}

} // namespace handoff
