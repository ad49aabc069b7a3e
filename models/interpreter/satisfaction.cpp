#include "models/interpreter/satisfaction.h"

#include "models/interpreter/cells.h"
#include "models/ir/evaluate.h"

#include <iterator>

namespace handoff::interpreter {
namespace {

/// Extends a match of what came before an assertion to every match that takes it in as well.
class Matcher {
public:
  /// With `contents`, cells are made up beside the heap; without, they are taken from it.
  Matcher(const AssertionInstance& instance, const Heap& heap,
          std::optional<std::span<const Word>> contents)
      : instance_(instance), heap_(heap), contents_(contents),
        depth_(instance.depth + (contents ? 0 : int(std::min(heap.size(), max_extra_depth)))),
        nesting_(instance.model->predicates.size()) {}

  Matches run() {
    extend({{}, instance_.slots}, *instance_.assertion, result_.found);
    return std::move(result_);
  }

private:
  using Found = std::vector<Match>;

  Word value_of(const Expr& expr, const Match& match) const {
    return evaluate(expr, {match.slots, instance_.tid, instance_.layout});
  }

  void extend(Match match, const Assertion& assertion, Found& found) {
    if (++work_ > max_work) {
      result_.is_complete = false;
      return;
    }
    switch (assertion.kind) {
    case Assertion::Kind::pure:
      if (value_of(assertion.expr, match) == 0) return fall_short(match, {assertion.pos});
      return found.push_back(std::move(match));
    case Assertion::Kind::cell: return extend_by_cell(std::move(match), assertion, found);
    case Assertion::Kind::star: return extend_by_star(std::move(match), assertion, found);
    case Assertion::Kind::either:
      for (const Assertion& part : assertion.parts) extend(match, part, found);
      return;
    case Assertion::Kind::conditional: {
      const Assertion& part = assertion.parts[value_of(assertion.expr, match) != 0 ? 0 : 1];
      return extend(std::move(match), part, found);
    }
    case Assertion::Kind::predicate: return extend_by_predicate(std::move(match), assertion, found);
    }
  }

  void extend_by_cell(Match match, const Assertion& assertion, Found& found) {
    const Word address = value_of(assertion.expr, match);
    const Share needed = share_of(match.state, address) + assertion.share;
    const Share held = share_of(heap_, address);
    if (!is_transferable(address) || needed > (contents_ ? Share::whole() - held : held))
      return fall_short(match, {assertion.pos, Cell{address, 0, needed}});

    const auto add = [&](Match into, Word value) {
      if (Cell* cell = find_cell(into.state, address))
        cell->share = needed;
      else
        into.state.insert(place_of_cell(into.state, address), {address, value, needed});
      if (assertion.binds >= 0) into.slots[assertion.binds] = value;
      found.push_back(std::move(into));
    };
    const Cell* known = find_cell(match.state, address);
    if (known == nullptr) known = find_cell(heap_, address);
    if (known != nullptr) {
      const Word value = known->value;
      return add(std::move(match), value);
    }
    work_ += contents_->size();
    for (const Word value : *contents_) add(match, value);
  }

  void extend_by_star(Match match, const Assertion& star, Found& found) {
    Found open;
    open.push_back(std::move(match));
    for (const Assertion& part : star.parts) {
      Found longer;
      for (Match& partial : open) extend(std::move(partial), part, longer);
      open = std::move(longer);
    }
    std::move(open.begin(), open.end(), std::back_inserter(found));
  }

  void extend_by_predicate(Match match, const Assertion& application, Found& found) {
    int& nesting = nesting_[application.predicate];
    if (nesting >= depth_) {
      result_.is_complete = false;
      return;
    }
    const Predicate& predicate = instance_.model->predicates[application.predicate];
    std::vector<Word> slots =
        evaluate_all(application.arguments, {match.slots, instance_.tid, instance_.layout});
    slots.resize(predicate.slots);
    const std::size_t first = found.size();
    ++nesting;
    extend({std::move(match.state), std::move(slots)}, predicate.body, found);
    --nesting;
    for (std::size_t index = first; index < found.size(); ++index) found[index].slots = match.slots;
  }

  /// A case that lacks a cell was more likely meant than one whose condition is false.
  void fall_short(const Match& match, const Shortfall& shortfall) {
    const std::pair promise{shortfall.cell.has_value(), match.state.size() + 1};
    if (promise <= best_promise_) return;
    best_promise_ = promise;
    result_.shortfall = shortfall;
  }

  static constexpr std::size_t max_work = 200'000;
  static constexpr std::size_t max_extra_depth = 1024; ///< Keeps the recursion within the stack.

  const AssertionInstance& instance_;
  const Heap& heap_;
  std::optional<std::span<const Word>> contents_;
  int depth_;
  std::vector<int> nesting_;
  std::size_t work_ = 0;
  std::pair<bool, std::size_t> best_promise_;
  Matches result_;
};

} // namespace

Matches satisfying_substates(const AssertionInstance& instance, const Heap& heap) {
  return Matcher(instance, heap, std::nullopt).run();
}

std::optional<std::vector<Word>> satisfies(const AssertionInstance& instance, const Heap& state) {
  for (Match& match : satisfying_substates(instance, state).found)
    if (match.state == state) return std::move(match.slots);
  return std::nullopt;
}

Matches satisfying_states(const AssertionInstance& instance, const Heap& held,
                          std::span<const Word> contents) {
  return Matcher(instance, held, contents).run();
}

} // namespace handoff::interpreter
