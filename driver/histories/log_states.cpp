#include "driver/histories/log_states.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

/// Of a longer collection, as many from each end are shown.
constexpr std::size_t shown_at_each_end = 6;
constexpr std::size_t longest_shown_string = 200;

class StateWriter {
public:
  StateWriter(const logs::LogCheck& check, const Model& model, const Component& library,
              const Notation& notation)
      : check_(check), model_(model), library_(library), notation_(notation) {}

  /// With a key, only what is stored under it.
  std::string text(const logs::MachineState& state, std::optional<Word> key) const {
    std::vector<std::string> parts;
    for (const StaticId global : library_.globals) {
      const Static& object = model_.statics[global];
      const Word* cells = &state.cells[check_.machine().first_cell(global)];
      const std::vector<Word>& offsets = object.shape.offsets;
      const auto at_key = key ? std::ranges::find(offsets, *key) : offsets.end();
      if (offsets.size() == 1 || at_key != offsets.end()) {
        const auto index = offsets.size() == 1 ? 0 : std::size_t(at_key - offsets.begin());
        parts.push_back(object.name + object.shape.names[index] + " = " + word(cells[index]));
      } else {
        parts.push_back(fmt::format("{} = [{}]", object.name,
                                    list(std::span(cells, offsets.size()), &StateWriter::word)));
      }
    }
    for (std::size_t index = 0; index < state.collections.size(); ++index)
      parts.push_back(collection(library_.collections[index], state.collections[index], key));
    return llvm::join(parts, "; ");
  }

private:
  using Entry = std::pair<const Word, Word>;

  std::string word(Word value) const {
    return check_.strings().has_joined() && check_.strings().is_string(value)
               ? quoted_string(check_.strings().text(value), longest_shown_string)
               : notation_.word(value);
  }
  std::string member(const Entry& entry) const { return word(entry.first); }
  std::string mapping(const Entry& entry) const {
    return word(entry.first) + ": " + word(entry.second);
  }

  template <class Items, class Spell>
  std::string list(const Items& items, Spell spell) const {
    std::vector<std::string> shown;
    for (auto item = items.begin(); item != items.end(); ++item) {
      if (shown.size() == shown_at_each_end && items.size() > 2 * shown_at_each_end) {
        shown.push_back(fmt::format("... {} more", items.size() - 2 * shown_at_each_end));
        item = std::prev(items.end(), shown_at_each_end);
      }
      shown.push_back((this->*spell)(*item));
    }
    return llvm::join(shown, ", ");
  }

  std::string collection(const Collection& declared, const logs::MachineState::Contents& contents,
                         std::optional<Word> key) const {
    const auto& [items, entries] = contents;
    const bool is_map = declared.kind == CollectionKind::map;
    if (declared.kind == CollectionKind::sequence)
      return fmt::format("{} = [{}]", declared.name, list(items, &StateWriter::word));
    if (!key)
      return fmt::format("{} = {{{}}}", declared.name,
                         list(entries, is_map ? &StateWriter::mapping : &StateWriter::member));
    const auto found = entries.find(*key);
    if (is_map && found != entries.end())
      return fmt::format("{}[{}] = {}", declared.name, word(*key), word(found->second));
    return fmt::format("{} {} {}", declared.name, found == entries.end() ? "lacks" : "has",
                       word(*key));
  }

  const logs::LogCheck& check_;
  const Model& model_;
  const Component& library_;
  const Notation& notation_;
};

} // namespace

void describe_states(logs::LogCheck& check, const Model& model, const Component& library,
                     HistoryFinding& finding) {
  const StateWriter writer(check, model, library, finding.inputs.front().notation);
  const ActionWindow window = drawn_window(finding, 0);
  check.replay([&](const logs::Operation& operation, std::optional<Word> key,
                   const logs::MachineState& state) {
    if (std::size_t(operation.call) < window.end && std::size_t(operation.ret) >= window.first)
      finding.states[operation.call] = {writer.text(state, key), key.value_or(0)};
  });
}

} // namespace handoff
