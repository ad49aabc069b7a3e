#include "models/interpreter/holdings.h"

#include "models/interpreter/cells.h"
#include "models/passes/control_flow.h"

#include <algorithm>

namespace handoff::interpreter {
namespace {

bool is_in_static(const Interpreter& interpreter, Word address) {
  const std::vector<Static>& statics = interpreter.problem().model->statics;
  for (std::size_t id = 0; id < statics.size(); ++id)
    if (const Word first = interpreter.layout()[id];
        Window{first, first + statics[id].size}.contains(address))
      return true;
  return false;
}

std::vector<Word> roots_of(const Interpreter& interpreter, const Configuration& configuration) {
  std::vector<Word> roots;
  for (const Cell& cell : configuration.heap)
    if (is_in_static(interpreter, cell.address)) roots.push_back(cell.value);
  for (const Elements& elements : configuration.collections)
    for (const auto& [key, value] : elements) roots.insert(roots.end(), {key, value});
  for (const auto& running : configuration.threads) {
    const Activation thread = settled(interpreter, configuration, running.first);
    for (const std::vector<Word>* words : {&thread.locals, &thread.slots, &thread.awaited_slots})
      roots.insert(roots.end(), words->begin(), words->end());
  }
  return roots;
}

} // namespace

Activation settled(const Interpreter& interpreter, Configuration configuration, int thread) {
  configuration.weak_memory.reset();
  Interpreter(interpreter.problem(), interpreter.layout(), {}).run_silently(configuration, thread);
  Activation activation = std::move(configuration.threads.at(thread));
  const std::vector<LocalId> live = live_locals(*activation.routine)[activation.label];
  for (LocalId local = 0; local < LocalId(activation.locals.size()); ++local)
    if (!std::ranges::binary_search(live, local)) activation.locals[local] = 0;
  return activation;
}

void Holdings::note(const Move& move, const Effect& effect, const Heap& heap) {
  const auto is_gone = [&](Word address) { return find_cell(heap, address) == nullptr; };
  std::erase_if(blocks_, [&](const auto& cell) { return is_gone(cell.first); });
  std::erase_if(allocations_, [&](const auto& block) {
    return std::ranges::all_of(block.second->offsets,
                               [&](Word offset) { return is_gone(block.first + offset); });
  });
  for (const Cell& cell : move.state) blocks_[cell.address] = {cell.address, cell.address + 1};
  if (move.kind != Move::Kind::step) return;
  const auto* allocation = std::get_if<command::New>(&effect.at->command);
  if (allocation == nullptr || allocation->shape.offsets.empty()) return;
  const Word address = move.values.front();
  const auto [low, high] = std::ranges::minmax(allocation->shape.offsets);
  allocations_[address] = &allocation->shape;
  for (const Word offset : allocation->shape.offsets)
    blocks_[address + offset] = {address + std::min<Word>(low, 0), address + high + 1};
}

bool Holdings::is_lost(Word address, const Interpreter& interpreter,
                       const Configuration& configuration) const {
  if (!blocks_.contains(address) || is_in_static(interpreter, address)) return false;
  Heap unreached = configuration.heap;
  for (std::vector<Word> words = roots_of(interpreter, configuration); !words.empty();) {
    const Word target = untagged(words.back());
    words.pop_back();
    std::erase_if(unreached, [&](const Cell& cell) {
      const auto known = blocks_.find(cell.address);
      const Window block =
          known != blocks_.end() ? known->second : Window{cell.address, cell.address + 1};
      if (!Window{block.first - pointer_slack, block.end + pointer_slack}.contains(target))
        return false;
      words.push_back(cell.value);
      return true;
    });
  }
  return find_cell(unreached, address) != nullptr;
}

} // namespace handoff::interpreter
