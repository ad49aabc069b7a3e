// Searches the runs of a specification, depth first, for one whose history linearizes a given one.
#include "models/interpreter/witness.h"

#include "models/interpreter/explorer.h"
#include "models/interpreter/layout.h"
#include "models/ir/walk.h"
#include "models/theory/ram.h"

#include <limits>
#include <set>
#include <unordered_set>

namespace handoff::interpreter {
namespace {

/// By the Rearrangement Lemma, a library that has a linearizing history has the history itself. The
/// lemma fails where `new` or `delete` can meet an address that changes hands, and under weak
/// memory.
bool may_need_reordering(const Problem& problem, const History& history) {
  if (history.precedence) return true;
  const auto changes_footprint = [](const Component* library) {
    return has_command<command::New>(*library) || has_command<command::Delete>(*library);
  };
  return (changes_footprint(problem.subject) || changes_footprint(problem.specification)) &&
         std::any_of(history.actions.begin(), history.actions.end(),
                     [](const InterfaceAction& action) { return !action.transferred.empty(); });
}

SmallDomains domains_for(const Component& specification, const History& history, Word radius) {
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
  if (has_command<command::Delete>(specification)) {
    addresses.insert(words.begin(), words.end());
    addresses.insert({0x7B00'0000, 0x7C00'0000});
  }
  Word unused = 2;
  while (words.contains(unused)) ++unused;
  words.insert(unused);
  if (radius > 0) words.insert(std::numeric_limits<Word>::min());
  for (const Word word : std::vector(words.begin(), words.end()))
    for (Word distance = -radius; distance <= radius; ++distance)
      words.insert(apply(Op::add, word, distance));
  const std::vector<Word> nearby(words.begin(), words.end());
  return {nearby, nearby, nearby, {addresses.begin(), addresses.end()}};
}

class WitnessFinder {
public:
  WitnessFinder(const Problem& problem, const std::vector<Word>& layout, const History& history,
                Word radius, bool reorders)
      : history_(history),
        explorer_(problem, layout, domains_for(*problem.subject, history, radius)),
        reorders_(reorders) {}

  WitnessSearch run() {
    const Footprint available(history_.footprint);
    for (Explorer::Start& start : explorer_.starts())
      if (is_smaller<RamPi>(Footprint(start.initial_state), available))
        discover(std::move(start.configuration), Progress(history_.actions.size(), due));
    while (!is_found_ && !open_.empty() && work_ < max_work) {
      const auto [configuration, progress] = std::move(open_.back());
      open_.pop_back();
      expand(configuration, progress);
    }
    if (is_found_) return WitnessSearch::found;
    return open_.empty() && !explorer_.has_cut() ? WitnessSearch::none : WitnessSearch::gave_up;
  }

private:
  /// For each action of the history, whether the run has produced it.
  using Progress = std::string;
  static constexpr char due = '0';
  static constexpr char produced = '1';

  void discover(Configuration configuration, Progress progress) {
    is_found_ |= progress.find(due) == Progress::npos;
    // Large states cost more, so that the cap also bounds the memory.
    work_ += 1 + configuration.heap.size() / 8 + progress.size() / 64;
    if (seen_.insert(progress + explorer_.key_of(configuration)).second)
      open_.emplace_back(std::move(configuration), std::move(progress));
  }

  /// Those that may come next: a thread keeps its order, and no call overtakes a return that
  /// precedes it.
  std::vector<std::size_t> next_actions(const Progress& progress) const {
    if (!reorders_) return {progress.find(due)};
    std::vector<std::size_t> next;
    std::set<int> threads;
    bool is_return_due = false;
    for (std::size_t index = 0; index < progress.size(); ++index) {
      const InterfaceAction& action = history_.actions[index];
      if (progress[index] != due) continue;
      const auto is_due = [&](int earlier) { return progress[earlier] == due; };
      const bool must_wait = history_.precedence
                                 ? std::ranges::any_of((*history_.precedence)[index], is_due)
                                 : action.is_call && is_return_due;
      if (threads.insert(action.thread).second && !must_wait) next.push_back(index);
      is_return_due |= !action.is_call;
    }
    return next;
  }

  void expand(const Configuration& from, const Progress& progress) {
    const std::vector<std::size_t> next = next_actions(progress);
    const auto follow = [&](const Move&, Configuration&& after, const Effect& effect) {
      ++work_;
      if (!effect.is_done()) return;
      Progress further = progress;
      if (effect.action && !effect.is_of_callee) {
        const auto index = std::find_if(next.begin(), next.end(), [&](std::size_t candidate) {
          return history_.actions[candidate] == *effect.action;
        });
        if (index == next.end()) return;
        further[*index] = produced;
      }
      discover(std::move(after), std::move(further));
    };
    // What is discovered last is tried first: the thread whose action is the earliest.
    const int first_thread = history_.actions[next.front()].thread;
    for (const auto& running : from.threads)
      if (running.first != first_thread) explorer_.for_each_step_of(running.first, from, follow);
    for (auto index = next.rbegin(); index != next.rend(); ++index)
      if (const InterfaceAction& call = history_.actions[*index]; call.is_call)
        explorer_.attempt(
            {Move::Kind::call, call.thread, call.method, call.values, call.transferred}, from,
            follow);
    if (from.threads.contains(first_thread)) explorer_.for_each_step_of(first_thread, from, follow);
  }

  static constexpr std::size_t max_work = 400'000;

  const History& history_;
  Explorer explorer_;
  bool reorders_;
  std::vector<std::pair<Configuration, Progress>> open_;
  std::unordered_set<std::string> seen_;
  std::size_t work_ = 0;
  bool is_found_ = false;
};

} // namespace
} // namespace handoff::interpreter

namespace handoff {

WitnessSearch find_witness(const Problem& problem, const std::vector<Word>& layout,
                           const History& history, Word radius) {
  using namespace interpreter;
  if (layout_error(*problem.model, layout)) return WitnessSearch::gave_up;
  const Problem specified{.model = problem.model,
                          .subject = problem.specification,
                          .offers = problem.offers,
                          .uses = problem.uses,
                          .bounds = problem.bounds};
  try {
    return WitnessFinder(specified, layout, history, radius, may_need_reordering(problem, history))
        .run();
  } catch (const ShareOverflow&) {
    return WitnessSearch::gave_up;
  }
}

} // namespace handoff
