// The concrete configurations of one component, with waiting as a step of its own.
//
// A step is one event, one whole atomic block, an `assume` or the repeat of a loop. Arguments and
// choices are 0 or 1, and blocks lie at the multiples of `block_stride`. It takes the commands from
// the reference interpreter, and nothing of what that knows about waiting, cycles or leaks.
#pragma once

#include "specification_states.h"

namespace handoff::differential {

class StepGraph : interpreter::WholeExplorer {
public:
  using Node = int;

  struct Step {
    Node to;
    int thread;
    bool is_spurious = false; ///< It fails or wakes for no reason.
    bool returns = false;     ///< From a call of the library, also where that is linked.
    bool is_in_call = false;
    std::optional<InterfaceAction> action; ///< Of the most general client's call, or its return.
  };

  /// Endless runs are those that break `sought`, if that is about progress.
  StepGraph(const Problem& problem, Property sought, Effort& effort);

  std::vector<Node> first_nodes();
  const std::vector<Step>& steps_from(Node node);
  std::vector<Step> calls_from(Node node);
  std::optional<Node> after_call(Node node, const InterfaceAction& call);

  /// Whether the node lies on a cycle that breaks the property.
  bool is_endless(Node node);
  /// Whether a block has no chain of pointers to it. In a library, no call may be pending.
  bool has_leak(Node node) const;

  /// Whether it has seen every step so far, and none has faulted.
  bool is_complete() const { return !has_cut(); }

private:
  using Configuration = interpreter::Configuration;

  struct Vertex {
    Configuration configuration;
    std::optional<std::vector<Step>> steps;
    int discovered = 0; ///< These three are Tarjan's.
    int lowest = 0;
    int component = 0;
    bool is_endless = false;
  };

  Node intern(Configuration configuration);
  bool goes_on(const interpreter::Effect& effect);
  bool settle(Configuration& configuration, int thread);
  std::vector<Word> free_blocks(const Configuration& configuration);
  std::vector<Configuration> after_command(const Configuration& from, int thread);
  std::vector<Configuration> after_block(const Configuration& from, int thread);
  void add_steps_of(int thread, Node node, std::vector<Step>& steps);
  std::vector<Word> live_words(const interpreter::Activation& activation) const;
  bool may_repeat(const Step& step) const;
  void find_components(Node node);
  void judge_component(std::span<const Node> members);

  Property sought_;
  Effort& effort_;
  std::deque<Vertex> vertices_;
  std::unordered_map<std::string, Node> nodes_;
  std::vector<Node> open_; ///< Tarjan's stack.
  int discoveries_ = 0;
};

} // namespace handoff::differential
