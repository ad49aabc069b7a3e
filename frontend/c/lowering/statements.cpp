// One function, with all that it calls, as a routine: registers, and statements within a block.
#include "frontend/c/lowering/method.h"

#include "frontend/c/analysis/operations.h"
#include "frontend/c/builder.h"
#include "frontend/c/lowering/checks.h"
#include "frontend/c/lowering/globals.h"
#include "frontend/c/lowering/speculation.h"

namespace handoff::c {
namespace {

/// Empty if the source has no name for it.
std::string spell_value(const Value& value) {
  if (value.is_constant()) return std::to_string(value.expr.value);
  const Spelling& spelling = value.spelling;
  if (spelling.text.empty() || spelling.view.offset != 0 || value.multiple != 1) return "";
  return spelling.is_object ? "&" + spelling.text : spelling.text;
}

std::string_view line_at(const Model& model, const SourcePos& pos) {
  if (pos.file < 0) return {};
  llvm::StringRef rest = model.files[pos.file].text;
  for (int line = 1; line < pos.line; ++line) rest = rest.split('\n').second;
  return rest.split('\n').first;
}

} // namespace

Value MethodLowering::evaluate(const Expr& expr) {
  switch (expr.kind) {
  case Expr::Kind::constant: return Value::of(expr.value);
  case Expr::Kind::local: {
    const LocalId local = frame_->first_register + LocalId(expr.value);
    RegisterState& state = registers_[local];
    state.readers.insert(place_);
    return state.value.value_or(Value{Expr::local(local)});
  }
  case Expr::Kind::address:
    use_object(library_.analysis, int(expr.value), code_.site);
    return address_of_object(library_.program, int(expr.value));
  case Expr::Kind::binary: {
    const Value left = evaluate(expr.operands[0]);
    const Value right = evaluate(expr.operands[1]);
    observe(areas_, expr.op, left.values, right.values);
    return variables_.combine(expr.op, left, right);
  }
  case Expr::Kind::select: return evaluate_select(expr);
  default: return {expr};
  }
}

Value MethodLowering::evaluate_select(const Expr& expr) {
  const Value condition = evaluate(expr.operands[0]);
  const Value is_zero = variables_.combine(Op::equal, condition, Value::of(0));
  if (is_zero.is_constant()) return evaluate(expr.operands[is_zero.expr.value == 0 ? 1 : 2]);
  const Value then = evaluate(expr.operands[1]);
  const Value otherwise = evaluate(expr.operands[2]);
  return Value{Expr::select(condition.expr, variables_.word(then), variables_.word(otherwise))}
      .knowing(join(then.values, otherwise.values));
}

Pieces MethodLowering::evaluate(const Words& words, int bytes) {
  Pieces pieces;
  for (int offset = 0; const Expr& word : words) {
    pieces.push_back({offset, std::min(bytes - offset, word_bytes), evaluate(word)});
    offset += word_bytes;
  }
  return pieces;
}

bool MethodLowering::precedes_allocation_of(const Targets& targets) const {
  return std::ranges::any_of(targets, [&](const auto& target) {
    const auto found = allocated_at_.find(areas_.block_of(target.first));
    return found != allocated_at_.end() && Point{*place_, statement_} < found->second;
  });
}

void MethodLowering::set_register(LocalId local, Value value) {
  // It may still hold its block once the next trip of a loop has allocated another.
  if (value.values.is_new && precedes_allocation_of(value.values.targets))
    value.values.is_new = false;
  RegisterState& state = registers_[local];
  if (state.value == value) return;
  state.value = std::move(value);
  for (const Place* reader : state.readers)
    if (reader != place_) pending_.insert(*reader);
}

void MethodLowering::define(const Frame& frame, Register target, const Value& value) {
  const LocalId local = frame.first_register + target;
  const bool needs_no_local = value.is_fixed() && !value.enclosure;
  set_register(local, needs_no_local ? value : hold(code_, local, value));
}

void MethodLowering::merge(const Frame& frame, Register target, const Value& value, bool widens) {
  const LocalId local = frame.first_register + target;
  Value held = hold(code_, local, value);
  if (const std::optional<Value>& old = registers_[local].value; old && *old != held) {
    Value joined = join(code_, *old, held, local, widens);
    if (!joined.is_certain) {
      variables_.word(*old);
      variables_.word(held);
    }
    held = std::move(joined);
  }
  if (registers_[local].value != held && registers_[local].readers.contains(place_))
    pending_.insert(*place_);
  set_register(local, std::move(held));
}

void MethodLowering::define(const std::vector<Register>& targets, const Pieces& pieces, int bytes) {
  for (int offset = 0; const Register target : targets) {
    define(*frame_, target,
           variables_.extract(pieces, offset, std::min(bytes - offset, word_bytes)));
    offset += word_bytes;
  }
}

bool MethodLowering::run(const operation::Compute& compute) {
  define(*frame_, compute.target, evaluate(compute.value));
  return true;
}

bool MethodLowering::run(const operation::Cast& cast) {
  const Types& types = library_.program.types;
  Value pointer = evaluate(cast.pointer);
  // A pointer to another type may be one to what the array is a member of.
  if (pointer.enclosure && !pointer.enclosure->is_whole_object &&
      pointer.enclosure->element != types[cast.type].size)
    pointer.enclosure.reset();
  if (pointer.variable < 0 && !pointer.is_constant()) {
    if (cast.is_used) leave_out_other_globals(context_, pointer, cast.type);
    pointer.values = areas_.convert(std::move(pointer.values), cast.type, cast.is_used);
    Targets aligned =
        cast.is_used ? areas_.align(pointer.values.targets, cast.type) : pointer.values.targets;
    if (aligned != pointer.values.targets)
      require_aligned(context_, pointer, pointer.values.targets, types[cast.type].alignment,
                      "a pointer that is not aligned for its struct is used");
    // That test rules out only the offsets that are not aligned.
    for (const auto& [area, offsets] : aligned)
      pointer.values.is_guessed |=
          areas_[area].kind != Area::Kind::client && offsets != pointer.values.targets[area] &&
          offsets != pointer.values.targets[area].multiples_of(types[cast.type].alignment);
    pointer.values.targets = std::move(aligned);
    if (cast.is_used) pointer.spelling = spell_converted(types, pointer.spelling, cast.type);
  }
  define(*frame_, cast.target, pointer);
  return true;
}

bool MethodLowering::run(const operation::Offset& offset) {
  const Value pointer = evaluate(offset.pointer);
  const Value bytes = evaluate(offset.bytes);
  define(*frame_, offset.target,
         library_.program.has_cpp && offset.way != operation::Offset::Way::any
             ? advance_within_array(context_, pointer, bytes,
                                    offset.way == operation::Offset::Way::subscript)
             : variables_.advance(pointer, bytes));
  return true;
}

bool MethodLowering::run(const operation::Distance& distance) {
  define(*frame_, distance.target,
         distance_in_block(context_, evaluate(distance.end), evaluate(distance.start),
                           distance.is_in_container));
  return true;
}

bool MethodLowering::run(const operation::Decay& decay) {
  Value pointer = evaluate(decay.pointer);
  const Spelling spelling = pointer.variable >= 0 ? variables_.spell(pointer) : pointer.spelling;
  const bool keeps_object =
      pointer.enclosure && pointer.enclosure->is_whole_object && decay.is_last;
  const bool is_meant =
      !decay.may_be_whole ||
      names_only_member(line_at(library_.model, code_.site.pos),
                        spell_target(library_.program.types, spelling, decay.size));
  if (!pointer.is_constant() && !keeps_object && is_meant)
    pointer.enclosure = {array_name(library_.program.types, spelling, decay.size),
                         decay.is_last ? 0 : decay.size,
                         decay.element,
                         false,
                         pointer.expr,
                         pointer.values.targets,
                         Range::of(0),
                         0,
                         decay.size == 0};
  define(*frame_, decay.target, pointer);
  return true;
}

bool MethodLowering::run(const operation::Index& index) {
  const Value array = evaluate(index.array);
  define(*frame_, index.target,
         require_index(context_, evaluate(index.index), index,
                       array.variable >= 0 ? variables_.spell(array) : array.spelling));
  return true;
}

bool MethodLowering::run(const operation::Read& read) {
  const Value address = evaluate(read.address);
  const auto may_end_before = [&](const Targets::value_type& target) {
    const Area& area = library_.analysis.areas[target.first];
    return area.kind != Area::Kind::client && target.second.high > area.size - read.bytes;
  };
  if (!read.is_probe || llvm::any_of(address.values.targets, may_end_before))
    define(read.targets, memory_.read(read, address), read.bytes);
  return true;
}

bool MethodLowering::run(const operation::Write& write) {
  memory_.write(write, evaluate(write.address), evaluate(write.values, write.bytes));
  return true;
}

/// Such as "cas(&top, seen, node)"; only the address, unless all operands have names.
std::string MethodLowering::describe(const operation::Update& update, const Value& address) {
  const bool is_lock = !update.checks.empty();
  std::string target = spell_address(library_.program.types, address.spelling, update.bytes);
  if (is_lock && target.ends_with(".lock")) target.resize(target.rfind('.'));
  if (is_lock && target.ends_with("->lock")) target = target.substr(1, target.rfind('-') - 1);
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
  runs_.copy(evaluate(copy.target), evaluate(copy.source), evaluate(copy.size), copy.may_overlap);
  return true;
}

bool MethodLowering::run(const operation::Fill& fill) {
  runs_.fill(evaluate(fill.target), evaluate(fill.byte), evaluate(fill.size));
  return true;
}

bool MethodLowering::run(const operation::Compare& compare) {
  define(*frame_, compare.target,
         runs_.compare(evaluate(compare.first), evaluate(compare.second), evaluate(compare.size)));
  return true;
}

bool MethodLowering::run(const operation::Allocate& allocate) {
  const Value block =
      allocations_.allocate(frame_->allocations[allocate.target], evaluate(allocate.size),
                            evaluate(allocate.alignment), allocate);
  for (const auto& [area, offsets] : block.values.targets)
    allocated_at_[area] = {*place_, statement_};
  define(*frame_, allocate.target, block);
  return true;
}

bool MethodLowering::run(const operation::Measure& measure) {
  define(*frame_, measure.target, allocations_.size_of(evaluate(measure.pointer)));
  return true;
}

bool MethodLowering::run(const operation::Free& free) {
  allocations_.free(evaluate(free.pointer), free.allocator,
                    free.size ? std::optional(evaluate(*free.size)) : std::nullopt,
                    evaluate(free.alignment));
  return true;
}

bool MethodLowering::run(const operation::Choose& choose) {
  const LocalId local = frame_->first_register + choose.target;
  code_.emit(command::Choose{local, choose.domain}, choose.text);
  define(*frame_, choose.target, {Expr::local(local), {Range::of(choose.domain)}});
  return true;
}

bool MethodLowering::run(const operation::Assume& assume) {
  const Value condition = evaluate(assume.condition);
  if (variables_.word(condition) == number(0)) {
    code_.stop();
    return false;
  }
  if (!condition.is_constant()) code_.emit(command::Assume{condition.expr});
  narrow(condition, true);
  return true;
}

bool MethodLowering::run(const operation::Sleepers& sleepers) {
  const auto word = [&](const Expr& operand) { return variables_.word(evaluate(operand)); };
  const LocalId local = sleepers.target < 0 ? -1 : frame_->first_register + sleepers.target;
  code_.emit(command::Sleepers{sleepers.operation, local, word(sleepers.address),
                               word(sleepers.bits), word(sleepers.count)});
  if (local >= 0)
    define(*frame_, sleepers.target, {Expr::local(local), {Range::of(Domain::int32)}});
  return true;
}

bool MethodLowering::run(const operation::Atomic& atomic) {
  if (atomic.begins) sections_.insert(Label(code_.routine.code.size()));
  code_.emit(atomic.begins ? Command(command::BeginAtomic{}) : command::EndAtomic{});
  return true;
}

bool MethodLowering::run(const operation::Require& require) {
  const Expr condition = variables_.word(evaluate(require.condition));
  code_.emit(command::Assert{condition, require.failure});
  if (condition != number(0)) return true;
  code_.stop();
  return false;
}

bool MethodLowering::run(const operation::Refuse& refuse) {
  const Value when = evaluate(refuse.when);
  if (when.is_constant() ? when.expr.value != 0 : !refuse.needs_proof)
    code_.site.refuse(refuse.cause);
  return true;
}

} // namespace handoff::c
