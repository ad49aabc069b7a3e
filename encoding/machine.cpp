#include "encoding/machine.h"

namespace handoff {

Term evaluate(Terms& terms, const Expr& expr, const Frame& frame) {
  const auto operand = [&](int position) {
    return evaluate(terms, expr.operands[position], frame);
  };
  switch (expr.kind) {
  case Expr::Kind::constant: return terms.word(expr.value);
  case Expr::Kind::local: return frame.locals[expr.value];
  case Expr::Kind::tid: return frame.tid;
  case Expr::Kind::address:
    return frame.layout.empty() ? Term::address(StaticId(expr.value)) : frame.layout[expr.value];
  case Expr::Kind::binary: return terms.apply(expr.op, operand(0), operand(1));
  case Expr::Kind::select:
    return terms.ite(holds(terms, expr.operands[0], frame), operand(1), operand(2));
  }
  __builtin_unreachable();
}

Term holds(Terms& terms, const Expr& expr, const Frame& frame) {
  const auto operand = [&](int position) {
    return evaluate(terms, expr.operands[position], frame);
  };
  const auto part = [&](int position) { return holds(terms, expr.operands[position], frame); };
  if (expr.kind == Expr::Kind::select) return terms.ite(part(0), part(1), part(2));
  if (expr.kind == Expr::Kind::binary) {
    if (expr.op == Op::less) return terms.less(operand(0), operand(1));
    if (expr.op == Op::uless) return terms.unsigned_less(operand(0), operand(1));
    if (expr.op == Op::equal) {
      const Term right = operand(1);
      return right == Term() ? terms.negate(part(0)) : terms.equal(operand(0), right);
    }
  }
  return terms.is_nonzero(evaluate(terms, expr, frame));
}

Term lies_in(Terms& terms, Domain domain, Term word) {
  return holds(terms, Expr::lies_in(domain, Expr::local(0)), {std::span(&word, 1)});
}

Term fits_parameters(Terms& terms, const Routine& routine, std::span<const Term> arguments) {
  Term fits = Term::truth(true);
  for (std::size_t index = 0; index < arguments.size(); ++index)
    if (const Domain domain = routine.locals[index].domain; width_of(domain) < 64)
      fits = terms.both(fits, lies_in(terms, domain, arguments[index]));
  return fits;
}

void execute(Terms& terms, const Command& command, const Frame& frame, Machine& machine) {
  const auto value = [&](const Expr& expr) { return evaluate(terms, expr, frame); };
  const auto assign = [&](LocalId target, Term result) {
    if (target >= 0) frame.locals[target] = result;
  };
  std::visit(
      Overloaded{
          [&](const command::Assign& it) { assign(it.target, value(it.value)); },
          [&](const command::Choose& it) { assign(it.target, machine.choose(it.domain)); },
          [&](const command::Load& it) {
            assign(it.target, machine.load(value(it.address), it.needs));
          },
          [&](const command::Store& it) { machine.store(value(it.address), value(it.value)); },
          [&](const command::New& it) {
            const Term address = machine.choose(aligned_to(it.shape.alignment));
            for (const Word offset : it.shape.offsets)
              machine.gain(terms.plus(address, offset), machine.choose(Domain::any),
                           Share::whole());
            assign(it.target, address);
          },
          [&](const command::Delete& it) {
            const Term address = value(it.address);
            for (const Word offset : it.shape.offsets) machine.discard(terms.plus(address, offset));
          },
          [&](const command::Collect& it) {
            assign(it.target, machine.collect(it, value(it.key), value(it.value)));
          },
          [&](const command::Assume& it) { machine.assume(holds(terms, it.condition, frame)); },
          [&](const command::Assert& it) { machine.require(holds(terms, it.condition, frame)); },
          [](const auto&) {},
      },
      command);
}

} // namespace handoff
