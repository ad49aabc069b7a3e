// The sets of states that a specification can be in after a history: the subset construction.
#pragma once

#include "support/whole_explorer.h"

#include <deque>
#include <set>
#include <unordered_map>

namespace handoff::differential {

/// Thrown when the work allowed for one search is done.
struct OutOfEffort {};

class Effort {
public:
  explicit Effort(std::size_t transitions) : left_(transitions) {}
  void spend() {
    if (left_-- == 0) throw OutOfEffort{};
  }

private:
  std::size_t left_;
};

class SpecificationStates {
public:
  /// The index of a set that is closed under internal steps.
  using Set = int;
  static constexpr Set none = 0;

  SpecificationStates(const Problem& problem, const std::vector<Word>& layout,
                      interpreter::SmallDomains domains, Effort& effort);

  /// From the initial states that need no more than this footprint.
  Set initially(const Heap& footprint);
  Set after(Set before, const InterfaceAction& action);

private:
  struct State {
    interpreter::Configuration configuration;
    bool is_expanded = false;
    std::vector<int> internal;
    std::vector<std::pair<InterfaceAction, int>> returns;
  };

  int intern(interpreter::Configuration configuration);
  void expand(State& state);
  Set close(std::vector<int> work);

  interpreter::WholeExplorer explorer_;
  Effort& effort_;
  std::deque<State> states_;
  std::unordered_map<std::string, int> state_ids_;
  std::vector<std::set<int>> sets_{{}};
  std::map<std::set<int>, Set> set_ids_{{{}, none}};
  std::map<Set, std::vector<std::pair<InterfaceAction, Set>>> successors_;
};

} // namespace handoff::differential
