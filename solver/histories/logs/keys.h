// Finds from a library's code that it keeps keys apart.
//
// If every call touches only what is stored under one of its arguments, the library is a separate
// object for each key. By Herlihy and Wing's locality, a history is then linearizable if and only
// if that of each key is.
#pragma once

#include "solver/histories/logs/machine.h"

namespace handoff::logs {

class Keys {
public:
  /// Nothing unless the methods that these operations call keep keys apart.
  static std::optional<Keys> of(const SequentialMachine& machine,
                                std::span<const Operation> operations);

  Word key_of(const Operation& operation) const {
    const int parameter = parameters_[operation.method];
    return parameter < 0 ? 0 : operation.arguments[parameter];
  }

private:
  /// For each method, the one that is its key; -1 if it touches no state that can change.
  std::vector<int> parameters_;
};

} // namespace handoff::logs
