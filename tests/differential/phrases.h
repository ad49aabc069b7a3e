// The methods and stores that generated libraries are made of, in the rules of statements.h.
#pragma once

#include <string>
#include <vector>

namespace handoff::differential {

/// A kind of method. In its texts, `#` is the method's name.
struct Role {
  int weight;
  std::string signature;
  std::string precondition;
  std::string postcondition;
  /// `@publish` offers the node p to the Store and sets r if it was taken; `@acquire` removes one
  /// into p; `@scramble` lets a specification choose the link of p.
  std::vector<std::string> steps;
  std::string result;
  std::string usage; ///< How a client calls it.
};

/// Roles that make sense together: a model has one of each list, and perhaps one more.
struct Family {
  int weight;
  std::vector<Role> producers;
  std::vector<Role> consumers;
  std::string initial_state; ///< The library's `initially` and `init`.
};

std::vector<Family> families();

/// Where a library keeps its nodes.
struct Store {
  int weight;
  std::string publish;
  std::string acquire;
  std::string ideal; ///< The store that specifies it.
};

std::vector<Store> stores();
/// An atomic store for a specification.
Store ideal_store(const std::string& name);

} // namespace handoff::differential
