// The meaning of commands, stated once for every engine.
//
// An engine supplies a Machine, which says how it keeps memory and choices, and schedules the
// commands that only direct control: Branch, atomic blocks, loops, Call and Return.
#pragma once

#include "encoding/terms.h"

namespace handoff {

/// What an expression can see.
struct Frame {
  std::span<Term> locals;
  Term tid;
  /// If not empty, the address of each static, in place of Term::address.
  std::span<const Term> layout = {};
};

Term evaluate(Terms& terms, const Expr& expr, const Frame& frame);
/// Whether `expr` is not zero.
Term holds(Terms& terms, const Expr& expr, const Frame& frame);

Term lies_in(Terms& terms, Domain domain, Term word);
/// Whether each argument fits the width of its parameter. A specification takes no other call.
Term fits_parameters(Terms& terms, const Routine& routine, std::span<const Term> arguments);

/// What producing an assertion needs.
class Producer {
public:
  virtual ~Producer() = default;

  /// Any value of the domain.
  virtual Term choose(Domain domain) = 0;
  /// Only executions in which the condition holds go on.
  virtual void assume(Term condition) = 0;
  /// Composes the state with this cell. Only executions in which that is defined go on: the address
  /// is transferable, the shares add up to at most one, and any share already held has this value.
  virtual void gain(Term address, Term value, Share share) = 0;
};

class Machine : public Producer {
public:
  /// Executions in which the condition fails are violations of kind `assertion`.
  virtual void require(Term condition) = 0;

  /// These three are unsafe accesses unless the component has the share that they need.
  virtual Term load(Term address, command::Load::Needs needs) = 0;
  virtual void store(Term address, Term value) = 0;
  virtual void discard(Term address) = 0;

  /// The operation's result, or anything if it has none.
  virtual Term collect(const command::Collect& operation, Term key, Term value) = 0;
};

/// Runs Assign, Choose, Load, Store, New, Delete, Collect, Assume or Assert; ignores the others.
/// A New chooses its address first, and then the contents of each cell in turn.
void execute(Terms& terms, const Command& command, const Frame& frame, Machine& machine);

} // namespace handoff
