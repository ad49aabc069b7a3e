// Assertions and contracts: the paper's predicates and method specifications.
#pragma once

#include "models/ir/expr.h"
#include "models/ir/source.h"
#include "models/theory/share.h"

#include <string>
#include <vector>

namespace handoff {

/// Read left to right: an expression may use the slots that earlier cells have bound.
///
/// There are no ranges. One of constant length is a star of cells, and any other is a recursive
/// predicate. `p |-> v` is a cell that binds a slot, and then a condition on that slot.
struct Assertion {
  enum class Kind : std::uint8_t {
    pure,        ///< The empty heap, if expr is not zero.
    cell,        ///< `share` of the cell at address expr, whose value goes to slot `binds`.
    star,        ///< All the parts, separately; `emp` if there are none.
    either,      ///< Any one of the parts.
    conditional, ///< expr ? parts[0] : parts[1].
    predicate,   ///< Model::predicates[predicate], applied to the arguments.
  };

  Kind kind = Kind::star;
  SourcePos pos;
  Expr expr;
  Share share = Share::whole();
  LocalId binds = -1; ///< -1 for `_`.
  std::vector<Assertion> parts;
  int predicate = -1;
  std::vector<Expr> arguments;
  /// Of a cell or a predicate that stands for a range whose cells are one address apart. To C code
  /// each of those is a single byte, while any other cell holds a whole scalar.
  bool is_bytes = false;

  bool is_emp() const { return kind == Kind::star && parts.empty(); }
};

/// Its first slots are its parameters.
struct Predicate {
  std::string name;
  int parameters = 0;
  int slots = 0;
  Assertion body;
};

/// An assertion without parameters, such as `initially`.
struct ClosedAssertion {
  int slots = 0;
  Assertion body;
};

/// The slots are the arguments, then the result (zero if there is none), then the bound names.
/// Those that the precondition binds keep their values in the postcondition.
struct MethodContract {
  std::string name;
  SourcePos pos;
  std::vector<std::string> parameters;
  bool has_result = false;
  int slots = 1;
  Assertion precondition;
  Assertion postcondition;

  LocalId result_slot() const { return LocalId(parameters.size()); }

  /// The part of all the slots that holds the bound names.
  template <class Slots>
  auto bound_in(const Slots& all) const {
    return std::vector(all.begin() + result_slot() + 1, all.begin() + slots);
  }
};

struct Contract {
  std::string name;
  SourcePos pos;
  std::vector<MethodContract> methods;
};

} // namespace handoff
