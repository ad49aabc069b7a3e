// Searches for an order of operations in which a SequentialMachine gives their results.
//
// This is Wing and Gong's search with Lowe's memoisation, on concrete states.
#pragma once

#include "solver/histories/logs/machine.h"

namespace handoff::logs {

struct OrderQuestion {
  std::span<const Operation> operations; ///< In the order of their calls.
  int end = never;                       ///< Actions from this time on are left out.
  std::uint64_t most_work = UINT64_MAX;  ///< In calls tried and words of state copied.
  /// If set, this operation may have any result but the excluded ones.
  const Operation* open = nullptr;
  std::span<const Word> excluded;
};

enum class OrderFound : std::uint8_t { yes, no, out_of_work };

class OrderSearch {
public:
  /// `is_symmetric`: the library cannot tell threads apart.
  OrderSearch(SequentialMachine& machine, bool is_symmetric);

  OrderFound find(const OrderQuestion& question);

  /// Of the last search, if it found one: the order, and the result of the open operation.
  const Run& run() const { return run_; }
  Word open_result() const { return open_result_; }
  /// Of the last search, even if it threw: the library can produce all actions before this time.
  int furthest_time() const { return furthest_time_; }
  std::uint64_t states() const { return states_; }

private:
  class Attempt;

  SequentialMachine& machine_;
  bool is_symmetric_;
  std::vector<ResultsOfWrites> results_of_writes_;
  MachineState state_;
  Run run_;
  Word open_result_ = 0;
  int furthest_time_ = 0;
  std::uint64_t states_ = 0;
};

} // namespace handoff::logs
