// One function, with all that it calls, as a routine: registers, and statements within a block.
#include "frontend/c/lowering/method.h"

#include "frontend/c/builder.h"
#include "frontend/c/lowering/globals.h"

namespace handoff::c {
namespace {

/// Empty if the source has no name for it.
std::string spell_value(const Value& value) {
  if (value.is_constant()) return std::to_string(value.expr.value);
  const Spelling& spelling = value.spelling;
  if (spelling.text.empty() || spelling.view.offset != 0 || value.multiple != 1) return "";
  return spelling.is_object ? "&" + spelling.text : spelling.text;
}

} // namespace

Value MethodLowering::evaluate(const Expr& expr) {
  switch (expr.kind) {
  case Expr::Kind::local: {
    const LocalId local = frame_->first_register + LocalId(expr.value);
    RegisterState& state = registers_[local];
    state.readers.insert(place_);
    return state.value.value_or(Value{Expr::local(local)});
  }
  case Expr::Kind::address:
    require_usable(library_.program, int(expr.value), code_.site);
    return address_of_object(library_.program, int(expr.value));
  case Expr::Kind::binary:
    return variables_.combine(expr.op, evaluate(expr.operands[0]), evaluate(expr.operands[1]));
  case Expr::Kind::select: return evaluate_select(expr);
  default: return {expr};
  }
}

Value MethodLowering::evaluate_select(const Expr& expr) {
  const Value condition = evaluate(expr.operands[0]);
  if (condition.is_constant()) return evaluate(expr.operands[condition.expr.value != 0 ? 1 : 2]);
  const Value then = evaluate(expr.operands[1]);
  const Value otherwise = evaluate(expr.operands[2]);
  return {.expr = Expr::select(variables_.word(condition), variables_.word(then),
                               variables_.word(otherwise)),
          .view = join(library_.program.types, then, otherwise, 0).view};
}

Pieces MethodLowering::evaluate(const Words& words, int bytes) {
  Pieces pieces;
  for (int offset = 0; const Expr& word : words) {
    pieces.push_back({offset, std::min(bytes - offset, word_bytes), evaluate(word)});
    offset += word_bytes;
  }
  return pieces;
}

void MethodLowering::define(const Frame& frame, Register target, const Value& value) {
  const LocalId local = frame.first_register + target;
  if (!value.is_fixed() && value.expr != Expr::local(local))
    code_.emit(command::Assign{local, value.expr});
  RegisterState& state = registers_[local];
  Value held = value.held_in(local);
  if (state.value == held) return;
  state.value = std::move(held);
  for (const Place* reader : state.readers)
    if (reader != place_) pending_.insert(*reader);
}

void MethodLowering::define(const std::vector<Register>& targets, const Pieces& pieces, int bytes) {
  for (int offset = 0; const Register target : targets) {
    define(*frame_, target,
           variables_.extract(pieces, offset, std::min(bytes - offset, word_bytes)));
    offset += word_bytes;
  }
}

View MethodLowering::origin(Register holder, TypeId byte) {
  View& untyped = frame_->origins[holder];
  if (!untyped) untyped = library_.layouts.add_untyped(byte);
  return untyped;
}

bool MethodLowering::run(const operation::Compute& compute) {
  define(*frame_, compute.target, evaluate(compute.value));
  return true;
}

bool MethodLowering::run(const operation::Cast& cast) {
  Value pointer = evaluate(cast.pointer);
  if (pointer.variable < 0 && !pointer.is_constant()) {
    pointer.view = library_.layouts.convert(pointer.view, cast.type, code_.site);
    pointer.spelling = spell_converted(library_.program.types, pointer.spelling, cast.type);
  }
  define(*frame_, cast.target, pointer);
  return true;
}

bool MethodLowering::run(const operation::Read& read) {
  define(read.targets, memory_.read(evaluate(read.address), read.bytes, read.is_atomic),
         read.bytes);
  return true;
}

bool MethodLowering::run(const operation::Write& write) {
  memory_.write(evaluate(write.address), write.bytes, evaluate(write.values, write.bytes),
                write.is_atomic);
  return true;
}

/// Such as "cas(&top, seen, node)"; only the address, unless all operands have names.
std::string MethodLowering::describe(const operation::Update& update, const Value& address) {
  const bool is_lock = !update.checks.empty();
  std::string target = spell_address(library_.program.types, address.spelling, update.bytes);
  if (is_lock && target.ends_with(".lock")) target.resize(target.rfind('.'));
  std::string operands;
  if (!is_lock && !update.expected.empty()) {
    Words words = update.expected;
    words.insert(words.end(), update.values.begin(), update.values.end());
    for (const Expr& word : words) {
      const std::string name = spell_value(evaluate(word));
      if (name.empty()) return update.name + "(" + target + ", ...)";
      operands += ", " + name;
    }
  }
  return update.name + "(" + target + operands + ")";
}

bool MethodLowering::run(const operation::Update& update) {
  const Value address = evaluate(update.address);
  const Value has_written =
      memory_.update(update, describe(update, address), address,
                     evaluate(update.expected, update.bytes), [&](const Pieces& old) {
                       define(update.old, old, update.bytes);
                       for (const auto& [condition, failure] : update.checks)
                         code_.emit(command::Assert{variables_.word(evaluate(condition)), failure});
                       return Memory::Change{evaluate(update.values, update.bytes),
                                             variables_.word(evaluate(update.condition))};
                     });
  if (update.succeeded >= 0) define(*frame_, update.succeeded, has_written);
  return true;
}

bool MethodLowering::run(const operation::Copy& copy) {
  memory_.copy(evaluate(copy.target), evaluate(copy.source), evaluate(copy.size));
  return true;
}

bool MethodLowering::run(const operation::Fill& fill) {
  memory_.fill(evaluate(fill.target), evaluate(fill.byte), evaluate(fill.size));
  return true;
}

bool MethodLowering::run(const operation::Allocate& allocate) {
  define(*frame_, allocate.target,
         memory_.allocate(origin(allocate.target), evaluate(allocate.size),
                          evaluate(allocate.alignment), allocate.is_zeroed));
  return true;
}

bool MethodLowering::run(const operation::Free& free) {
  memory_.free(evaluate(free.pointer));
  return true;
}

bool MethodLowering::run(const operation::Choose& choose) {
  const LocalId local = frame_->first_register + choose.target;
  code_.emit(command::Choose{local, choose.domain}, "nondet()");
  define(*frame_, choose.target, Value{Expr::local(local)});
  return true;
}

bool MethodLowering::run(const operation::Assume& assume) {
  const Expr condition = variables_.word(evaluate(assume.condition));
  if (condition == number(0)) {
    stop();
    return false;
  }
  if (!condition.is_constant()) code_.emit(command::Assume{condition});
  return true;
}

bool MethodLowering::run(const operation::Atomic& atomic) {
  code_.emit(atomic.begins ? Command(command::BeginAtomic{}) : command::EndAtomic{});
  return true;
}

bool MethodLowering::run(const operation::Require& require) {
  const Expr condition = variables_.word(evaluate(require.condition));
  code_.emit(command::Assert{condition, require.failure});
  if (condition != number(0)) return true;
  stop();
  return false;
}

bool MethodLowering::run(const operation::Refuse& refuse) {
  const Value when = evaluate(refuse.when);
  if (!when.is_constant() || when.expr.value != 0) code_.site.refuse(refuse.cause);
  return true;
}

bool MethodLowering::run(const operation::WeakOrder& order) {
  has_weak_orders_ |= evaluate(order.when).expr != number(0);
  return true;
}

} // namespace handoff::c
