// Searches the runs of a specification, depth first, for one with a given history.
#include "models/interpreter/explorer.h"
#include "models/interpreter/layout.h"
#include "models/ram.h"
#include "models/replay.h"

#include <set>
#include <unordered_set>

namespace handoff::interpreter {
namespace {

bool ever_deletes(const Component& library) {
  for (const Routine& method : library.methods)
    for (const Instruction& instruction : method.code)
      if (std::holds_alternative<command::Delete>(instruction.command)) return true;
  return false;
}

SmallDomains domains_for(const Component& specification, const History& history) {
  std::set<Word> words{0, 1};
  // A block that never goes out may as well be far from every other.
  std::set<Word> addresses;
  for (const Cell& cell : history.footprint) words.insert({cell.address, cell.value});
  for (const InterfaceAction& action : history.actions) {
    words.insert(action.values.begin(), action.values.end());
    if (!action.is_call) addresses.insert(action.values.begin(), action.values.end());
    for (const Cell& cell : action.transferred) {
      words.insert(cell.value);
      if (!action.is_call) addresses.insert({cell.address, cell.value});
    }
  }
  // Unless it may have to be, or not to be, where a deleted one was.
  if (ever_deletes(specification)) {
    addresses.insert(words.begin(), words.end());
    addresses.insert({0x7B00'0000, 0x7C00'0000});
  }
  Word unused = 2;
  while (words.contains(unused)) ++unused;
  words.insert(unused);
  const std::vector<Word> all(words.begin(), words.end());
  return {all, all, all, {addresses.begin(), addresses.end()}};
}

class WitnessFinder {
public:
  WitnessFinder(const Problem& problem, const std::vector<Word>& layout, const History& history)
      : history_(history), explorer_(problem, layout, domains_for(*problem.subject, history)) {}

  WitnessSearch run() {
    const Footprint available(history_.footprint);
    for (Explorer::Start& start : explorer_.starts())
      if (is_smaller<RamPi>(Footprint(start.initial_state), available))
        discover(std::move(start.configuration), 0);
    while (!is_found_ && !open_.empty() && work_ < max_work) {
      const auto [configuration, position] = std::move(open_.back());
      open_.pop_back();
      expand(configuration, position);
    }
    if (is_found_) return WitnessSearch::found;
    return open_.empty() && !explorer_.has_cut() ? WitnessSearch::none : WitnessSearch::gave_up;
  }

private:
  /// `position` counts the actions that the run has produced.
  void discover(Configuration configuration, std::size_t position) {
    is_found_ |= position == history_.actions.size();
    std::string key = explorer_.key_of(configuration) + ":" + std::to_string(position);
    // Large states cost more, so that the cap also bounds the memory.
    work_ += 1 + configuration.heap.size() / 8;
    if (seen_.insert(std::move(key)).second) open_.emplace_back(std::move(configuration), position);
  }

  void expand(const Configuration& from, std::size_t position) {
    const InterfaceAction& next = history_.actions[position];
    const auto follow = [&](const Move&, Configuration&& after, const Effect& effect) {
      ++work_;
      if (!effect.is_done()) return;
      if (!effect.action || effect.is_of_callee)
        discover(std::move(after), position);
      else if (*effect.action == next)
        discover(std::move(after), position + 1);
    };
    // What is discovered last is tried first: the thread whose action is due.
    for (const auto& running : from.threads)
      if (running.first != next.thread) explorer_.for_each_step_of(running.first, from, follow);
    if (next.is_call)
      explorer_.attempt({Move::Kind::call, next.thread, next.method, next.values, next.transferred},
                        from, follow);
    else if (from.threads.contains(next.thread))
      explorer_.for_each_step_of(next.thread, from, follow);
  }

  static constexpr std::size_t max_work = 400'000;

  const History& history_;
  Explorer explorer_;
  std::vector<std::pair<Configuration, std::size_t>> open_;
  std::unordered_set<std::string> seen_;
  std::size_t work_ = 0;
  bool is_found_ = false;
};

} // namespace
} // namespace handoff::interpreter

namespace handoff {

WitnessSearch find_witness(const Problem& problem, const std::vector<Word>& layout,
                           const History& history) {
  if (interpreter::layout_error(*problem.model, layout)) return WitnessSearch::gave_up;
  const Problem specified{.model = problem.model,
                          .subject = problem.specification,
                          .offers = problem.offers,
                          .uses = problem.uses,
                          .bounds = problem.bounds};
  try {
    return interpreter::WitnessFinder(specified, layout, history).run();
  } catch (const ShareOverflow&) {
    return WitnessSearch::gave_up;
  }
}

} // namespace handoff
