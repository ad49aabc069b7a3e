// The meaning of assertions, stated once for every engine: unfolded to cases, each of which is
// produced or consumed.
#pragma once

#include "encoding/machine.h"

#include <stdexcept>

namespace handoff {

struct Clause {
  enum class Kind : std::uint8_t {
    condition, ///< expr is not zero.
    cell,      ///< `share` of the cell at expr, whose value goes to `slot`.
    let,       ///< slot = expr: an argument of a predicate.
  };
  Kind kind;
  Expr expr;
  LocalId slot = -1;
  Share share;
};

/// One way through an assertion's disjunctions and conditionals.
struct Case {
  std::vector<Clause> clauses;
  /// The clauses lead up to a predicate beyond the depth bound, and the rest is unknown.
  bool is_cut = false;
};

struct Cases {
  std::vector<Case> cases;
  int slots = 0; ///< The assertion's own, then those of the unfolded predicates.
};

/// Throws std::length_error beyond `max_cases`.
Cases unfold(const Model& model, const Assertion& assertion, int slots, int depth);
constexpr std::size_t max_cases = 4096;

/// Adds a state that satisfies the case to the producer's. The frame has Cases::slots locals.
void produce(Terms& terms, const Case& which, const Frame& frame, Producer& producer);

/// The state that an assertion is consumed from. Either member may end the case early by
/// returning nothing, if it knows that the case does not hold.
class Supply {
public:
  virtual ~Supply() = default;
  /// The case holds only where the condition does.
  virtual bool expect(Term condition) = 0;
  /// The case holds only where this share is left, after the earlier ones. Gives the cell's value.
  virtual std::optional<Term> take(Term address, Share share) = 0;
  /// A supply that holds no private global has nothing to check here.
  virtual bool expect_transferable(Terms& terms, Term address) {
    return expect(terms.transferable(address));
  }
};

/// Matches the case against a part of the supply; false if the supply ended it early.
/// The address of every cell must be transferable.
bool consume(Terms& terms, const Case& which, const Frame& frame, Supply& supply);

} // namespace handoff
