#include "models/interpreter/commands.h"

#include "models/interpreter/cells.h"
#include "models/theory/ram.h"

#include <algorithm>
#include <utility>

namespace handoff::interpreter {
namespace {

class Transformer {
public:
  Transformer(const Component& subject, const Scope& scope, std::span<const Word> choices,
              Configuration& configuration)
      : subject_(subject), scope_(scope), choices_(choices), configuration_(configuration) {}

  Effect operator()(const command::Assign& it) { return yield(it.target, value_of(it.value)); }

  Effect operator()(const command::Choose& it) {
    if (choices_.empty()) return Effect::stuck("chooses a value, and the run gives none");
    if (!contains(it.domain, choices_[0]))
      return Effect::stuck("cannot choose the run's value, which does not fit the type");
    if (it.may_be_spurious && choices_[0] == 0) ++configuration_.spurious_events;

    return yield(it.target, choices_[0]);
  }

  Effect operator()(const command::Load& it) {
    const Word address = value_of(it.address);
    if (is_stale(it, address, configuration_)) {
      if (choices_.empty()) return Effect::stuck("reads a stale cell, and the run gives no value");
      return yield(it.target, choices_[0]);
    }
    const Cell* cell = find_cell(configuration_.heap, address);
    if (it.needs == command::Load::Needs::whole && !owns_all(address))
      return unsafe("updates", address, Share::whole());
    return cell != nullptr ? yield(it.target, cell->value) : unsafe("reads", address, Share());
  }

  Effect operator()(const command::Store& it) {
    const Word address = value_of(it.address);
    if (!owns_all(address)) return unsafe("writes", address, Share::whole());
    place_of_cell(configuration_.heap, address)->value = value_of(it.value);
    return {};
  }

  Effect operator()(const command::New& it) {
    if (choices_.size() != it.shape.offsets.size() + 1)
      return Effect::stuck("allocates a block, and the run gives none of that size");
    if (!contains(aligned_to(it.shape.alignment), choices_[0]))
      return Effect::stuck("cannot allocate the run's block, which is not aligned");
    Heap block;
    for (const Word offset : it.shape.offsets)
      block.push_back({apply(Op::add, choices_[0], offset), choices_[block.size() + 1]});
    if (!receive(subject_, block, configuration_).is_done())
      return Effect::stuck("cannot allocate the run's block, which is not free");
    return yield(it.target, choices_[0]);
  }

  Effect operator()(const command::Delete& it) {
    const Word base = value_of(it.address);
    for (const Word offset : it.shape.offsets)
      if (const Word address = apply(Op::add, base, offset); !owns_all(address))
        return unsafe("deletes", address, Share::whole());
    for (const Word offset : it.shape.offsets)
      configuration_.heap.erase(place_of_cell(configuration_.heap, base + offset));
    return {};
  }

  Effect operator()(const command::Collect& it) {
    using enum command::Collect::Operation;
    Elements& elements = configuration_.collections[it.collection];
    const bool needs_element = it.operation == head || it.operation == last ||
                               it.operation == drop_head || it.operation == drop_last ||
                               it.operation == take;
    if (needs_element && elements.empty())
      return Effect::fault(ViolationKind::assertion, "needs an element of an empty collection");
    switch (it.operation) {
    case size: return yield(it.target, Word(elements.size()));
    case head: return yield(it.target, elements.front().first);
    case last: return yield(it.target, elements.back().first);
    case clear: elements.clear(); break;
    case copy: elements = configuration_.collections[it.source]; break;
    case drop_head: elements.erase(elements.begin()); break;
    case drop_last: elements.pop_back(); break;
    case add_to_head: elements.insert(elements.begin(), {value_of(it.key), 0}); break;
    case add_to_tail: elements.emplace_back(value_of(it.key), 0); break;
    case take:
      if (choices_.empty() || !erase_key(elements, choices_[0]))
        return Effect::stuck("takes an element, and the run gives none that is in the set");
      return yield(it.target, choices_[0]);
    default: return by_key(it, elements);
    }
    return {};
  }

  Effect operator()(const command::Sleepers& it) {
    using enum command::Sleepers::Operation;
    if (it.operation == wake) return wake_sleepers(it);
    std::vector<Word>& sleeps_on = configuration_.threads.at(int(scope_.tid)).sleeps_on;
    const bool was_asleep = !std::exchange(sleeps_on, {}).empty();
    if (it.operation == join) sleeps_on = {value_of(it.address), value_of(it.key)};
    const bool times_out =
        was_asleep && it.operation == leave && !choices_.empty() && choices_[0] != 0;
    if (was_asleep && !times_out) ++configuration_.spurious_events;
    return yield(it.target, times_out ? 1 : 0);
  }

  Effect operator()(const command::Assume& it) const {
    if (value_of(it.condition) != 0) return {};
    return Effect::stuck("waits for a condition that does not hold");
  }

  Effect operator()(const command::Assert& it) const {
    if (value_of(it.condition) != 0) return {};
    return Effect::fault(ViolationKind::assertion, it.failure);
  }

  template <class Control>
  Effect operator()(const Control& /*unused*/) const {
    return {};
  }

private:
  Effect wake_sleepers(const command::Sleepers& it) {
    const std::vector<Word> sleepers = sleepers_for(it, scope_, configuration_);
    const Word count = std::clamp<Word>(value_of(it.value), 0, Word(sleepers.size()));
    if (Word(choices_.size()) != count || !std::ranges::includes(sleepers, choices_))
      return Effect::stuck("wakes sleepers, and the run names others than it can wake");
    for (const Word thread : choices_) configuration_.threads.at(int(thread)).sleeps_on.clear();
    return yield(it.target, count);
  }

  Effect by_key(const command::Collect& it, Elements& elements) {
    using Operation = command::Collect::Operation;
    const Word key = value_of(it.key);
    const auto found = std::find_if(elements.begin(), elements.end(),
                                    [&](const auto& element) { return element.first == key; });
    if (it.operation == Operation::contains) return yield(it.target, found != elements.end());
    if (it.operation == Operation::get) {
      if (found != elements.end()) return yield(it.target, found->second);
      return Effect::fault(ViolationKind::assertion, "looks up a key that is not in the map");
    }
    erase_key(elements, key);
    if (it.operation == Operation::remove) return {};
    const std::pair element{key, it.operation == Operation::put ? value_of(it.value) : 0};
    elements.insert(std::lower_bound(elements.begin(), elements.end(), element), element);
    return {};
  }

  static bool erase_key(Elements& elements, Word key) {
    return std::erase_if(elements, [&](const auto& element) { return element.first == key; }) > 0;
  }

  static Effect unsafe(std::string_view verb, Word address, Share needed) {
    return Effect::fault(ViolationKind::unsafe_access, verb, Cell{address, 0, needed});
  }

  bool owns_all(Word address) const { return share_of(configuration_.heap, address).is_whole(); }
  Word value_of(const Expr& expr) const { return evaluate(expr, scope_); }

  Effect yield(LocalId target, Word value) {
    if (target >= 0) configuration_.threads.at(int(scope_.tid)).locals[target] = value;
    return {};
  }

  const Component& subject_;
  const Scope& scope_;
  std::span<const Word> choices_;
  Configuration& configuration_;
};

} // namespace

Effect transform(const Component& subject, const Command& command, const Scope& scope,
                 std::span<const Word> choices, Configuration& configuration) {
  return std::visit(Transformer(subject, scope, choices, configuration), command);
}

Effect receive(const Component& subject, const Heap& state, Configuration& configuration) {
  if (state.empty()) return {};
  for (const Cell& cell : state)
    if (!is_transferable(cell.address))
      return Effect::stuck("would receive a cell at an address that cannot change hands");
  std::optional<Heap> composed = RamPi::compose(configuration.heap, state);
  if (!composed) return Effect::stuck("would receive a cell that is already held");
  configuration.heap = std::move(*composed);
  if (!subject.stale_reads) return {};
  std::vector<Word>& owned = configuration.once_owned;
  for (const Cell& cell : state)
    if (const auto place = std::lower_bound(owned.begin(), owned.end(), cell.address);
        place == owned.end() || *place != cell.address)
      owned.insert(place, cell.address);
  return {};
}

std::vector<Word> sleepers_for(const command::Sleepers& wake, const Scope& scope,
                               const Configuration& configuration) {
  std::vector<Word> sleepers;
  for (const auto& [thread, activation] : configuration.threads)
    if (const std::vector<Word>& on = activation.sleeps_on;
        !on.empty() && on[0] == evaluate(wake.address, scope) &&
        (on[1] & evaluate(wake.key, scope)) != 0)
      sleepers.push_back(thread);
  return sleepers;
}

bool is_stale(const command::Load& load, Word address, const Configuration& configuration) {
  const std::vector<Word>& owned = configuration.once_owned;
  return load.needs == command::Load::Needs::former_share &&
         find_cell(configuration.heap, address) == nullptr &&
         std::binary_search(owned.begin(), owned.end(), address);
}

} // namespace handoff::interpreter
