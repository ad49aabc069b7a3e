// Runs an atomic library on concrete words, a whole call at a time and in place.
#pragma once

#include "models/theory/history.h"
#include "solver/budget.h"
#include "solver/histories/logs/operation.h"
#include "solver/histories/logs/sequential_code.h"
#include "solver/histories/logs/strings.h"

#include <deque>
#include <map>

namespace handoff::logs {

/// Thrown where a call faults, repeats a loop too often, or waits after its step. What such a call
/// means is left to the symbolic checker.
struct NotSequential : std::exception {};

struct MachineState {
  struct Contents {
    std::deque<Word> items;       ///< Of a sequence.
    std::map<Word, Word> entries; ///< Of a map; or of a set, with zeros.
  };
  std::vector<Word> cells; ///< Those of each global in turn.
  std::vector<Contents> collections;

  /// Equal states give equal words.
  void pack(std::vector<Word>& words) const;
  /// Takes the words of a state of the same library.
  void unpack(std::span<const Word> words);
};

struct CallOutcome {
  /// If not, the call waits, and the state is no longer meaningful.
  bool has_returned = false;
  Word result = 0;
  int choices = 0; ///< How many it made.
};

class SequentialMachine {
public:
  /// Whether the library starts without a footprint, and has only concrete methods of one step.
  static bool can_run(const Model& model, const Component& library, const Contract& contract);

  /// A loop may repeat `repeats` times. Any Call in the library is one of `concat`.
  SequentialMachine(const Model& model, const Component& library, const Contract& contract,
                    Strings& strings, int repeats, const Budget& budget);

  const MachineState& initial_state() const { return initial_; }
  const Routine& method(int index) const { return *methods_[index]; }
  int methods() const { return int(methods_.size()); }
  /// Where the cells of a global begin in MachineState::cells.
  std::size_t first_cell(StaticId global) const { return first_cell_[global]; }

  CallOutcome run(const Step& step, MachineState& state);

private:
  CallOutcome execute(const Routine& routine, std::uint32_t choices, MachineState& state);
  Word value_of(const Expr& expr) const;
  Word& cell_at(const Expr& address, MachineState& state) const;
  Word collect(const command::Collect& operation, MachineState& state) const;

  const Model& model_;
  Strings& strings_;
  int most_repeats_;
  const Budget& budget_;
  std::vector<const Routine*> methods_;
  std::vector<std::size_t> first_cell_;
  MachineState initial_;
  std::vector<Word> locals_;
  std::vector<int> repeats_;
  Word tid_ = 0;
  std::uint64_t steps_ = 0;
};

/// Whether the operation may plainly return this result, and no memory.
bool keeps_postcondition(const MethodContract& method, const Operation& operation, Word result);

/// Nothing if an action transfers memory, or does not plainly keep to the contract.
std::optional<std::vector<Operation>>
operations_of(const History& history, const Contract& contract, const SequentialMachine& machine);

} // namespace handoff::logs
