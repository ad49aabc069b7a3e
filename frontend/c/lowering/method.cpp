// One function, with all that it calls, as a routine: blocks and jumps.
#include "frontend/c/lowering/method.h"

#include "frontend/c/builder.h"
#include "frontend/c/lowering/narrowing.h"

namespace handoff::c {
namespace {

/// Counting those that are written more than once.
constexpr std::size_t max_instructions = 200'000;
/// A jump takes a step for each call that it lies in and each variable that is known there. The
/// first jump to a block takes the latter three times, since it keeps a copy.
constexpr std::size_t max_steps = 2'000'000;
/// C++ has about so many times the calls, each with that many times the variables around it.
constexpr std::size_t cpp_factor = 3;
constexpr int least_open_recursion = 2;

} // namespace

MethodLowering::MethodLowering(const LibraryContext& library, const Function& function,
                               bool is_init)
    : library_(library), is_init_(is_init) {
  Routine& routine = code_.routine;
  routine = {function.name, function.pos, function.parameters, function.result >= 0};
  add_frame(function, nullptr, nullptr);
  for (const Variable& parameter : function.declared_parameters) {
    const Types& types = library.program.types;
    const TypeId target = types.target_of(parameter.type);
    routine.locals[parameter.address] = {parameter.name, target >= 0
                                                             ? aligned_to(types[target].alignment)
                                                             : types[parameter.type].domain};
  }
}

LoweredMethod MethodLowering::lower() {
  steps_ = 0;
  if (!fatal_) start();
  while (!pending_.empty() && !fatal_) {
    lower_node(nodes_.find(pending_.extract(pending_.begin()).value())->first);
    if (next_trip_) start_afresh();
    must_restart_ |= variables_.take_escape();
    if (library_.program.has_cpp && steps_ - steps_before_start_ > max_steps / 4 &&
        deepest_repeat_ > least_open_recursion) {
      open_recursion_ = std::exchange(deepest_repeat_, 0) - 1;
      must_restart_ = true;
    }
    if (must_restart_ && !fatal_) start();
    const std::size_t factor = library_.program.has_cpp ? cpp_factor : 1;
    require_within(code_.routine.code.size(), factor * max_instructions, "instructions");
    require_within(steps_, factor * factor * max_steps, "steps of analysis");
  }
  std::vector<Refusal> refusals = earlier_refusals_;
  if (fatal_) refusals.push_back(*fatal_);
  for (const auto& [place, node] : nodes_) llvm::append_range(refusals, node.refusals);
  if (is_init_) library_.analysis.summary.set_after_init(std::move(after_init_));
  nodes_.clear();
  registers_.clear();
  std::vector<Instruction> code = std::exchange(code_.routine.code, {});
  if (!refusals.empty())
    return {{code_.routine.name, code_.routine.pos, code_.routine.parameters}, refusals};
  LoweredMethod result{code_.routine, {}, has_weak_orders_, sections_};
  result.routine.code = std::move(code);
  return result;
}

void MethodLowering::require_within(std::size_t count, std::size_t limit, const char* unit) {
  if (count > limit)
    fatal_ = Refusal{code_.routine.pos, "with its calls inlined, '" + code_.routine.name +
                                            "' is above the limit of " + std::to_string(limit) +
                                            " " + unit + "; check a smaller part of it"};
}

void MethodLowering::start() {
  nodes_.clear();
  pending_.clear();
  registers_.clear();
  variables_.contents().clear();
  after_init_ = {};
  steps_before_start_ = steps_;
  earlier_refusals_.clear();
  trip_start_.clear();
  has_returned_ = false;
  must_restart_ = false;
  if (is_init_) context_.snapshot = library_.analysis.summary.before_init();
  code_.routine.code.clear();
  sections_.clear();
  code_.site = {code_.routine.pos};
  code_.move_to(code_.add_label());
  place_ = nullptr;
  frame_ = &frames_.front();

  std::vector<Value> arguments;
  for (const Variable& parameter : frame_->function->declared_parameters)
    arguments.push_back(receive(parameter));
  enter(*frame_, arguments);
  if (!code_.site.refusals.empty()) fatal_ = code_.site.refusals.front();
}

Value MethodLowering::receive(const Variable& parameter) {
  const Types& types = library_.program.types;
  Value argument{Expr::local(parameter.address), {Range::of(types[parameter.type].domain)}};
  if (types[parameter.type].size < word_bytes) return argument;
  const Origin origin{code_.routine.name, parameter.address};
  argument.values = areas_.from_client(origin, parameter.type);
  const bool is_packed = std::ranges::any_of(argument.values.targets, [&](const auto& target) {
    return areas_[target.first].origin == origin && areas_[target.first].is_packed;
  });
  // The client's objects lie below 2^47 too, unless they are in regions.
  if (is_packed && types.target_of(parameter.type) >= 0) {
    const auto lies_in = [&](Word first, Word end) {
      return binary(Op::uless, binary(Op::sub, argument.expr, first), end - first);
    };
    const Word top = (Word{1} << address_bits) - max_object_bytes;
    code_.emit(command::Assume{either(Expr::logical_not(lies_in(top, max_address + 1)),
                                      lies_in(shared_window.first, private_window.end))});
  }
  return argument;
}

Label MethodLowering::reach(Frame& frame, int block) {
  const Block& target = frame.function->blocks[block];
  Place place{frame.path, frame.first_register};
  place.first.push_back(target.rank);
  steps_ += place.first.size() + variables_.contents().size();
  // The blocks since then rely on registers that this jump would define again.
  if (place.first < trip_start_) {
    may_unroll_ = false;
    must_restart_ = true;
  }
  auto found = nodes_.find(place);
  if (found == nodes_.end()) {
    steps_ += 2 * variables_.contents().size();
    found = nodes_
                .emplace(place, Node{&frame, &target, code_.add_label(), variables_.contents(),
                                     context_.snapshot})
                .first;
  } else {
    // Every cycle has an edge that goes back in the source.
    const bool widens = place.first <= place_->first;
    Node& node = found->second;
    bool has_changed = variables_.join_into(node.contents, widens);
    if (node.snapshot) has_changed |= node.snapshot->absorb(*context_.snapshot, widens);
    if (!has_changed) return node.label;
  }
  pending_.insert(std::move(place));
  return found->second.label;
}

/// While `init` has a single path, each trip of a loop is lowered anew and nothing is joined. So
/// the analysis knows just what the constructors of arrays and containers leave.
void MethodLowering::go_on(int block) {
  const Block& target = frame_->function->blocks[block];
  Place place{frame_->path, frame_->first_register};
  place.first.push_back(target.rank);
  if (!is_init_ || !library_.program.has_cpp || has_returned_ || !pending_.empty() ||
      !may_unroll_ || (!nodes_.contains(place) && place_->first < place.first) ||
      code_.routine.code.size() > max_instructions / 4 ||
      steps_ - steps_before_start_ > max_steps / 2)
    return code_.jump(reach(*frame_, block));
  next_trip_.emplace(std::move(place), Node{frame_, &target, code_.add_label(),
                                            variables_.contents(), context_.snapshot});
  code_.jump(next_trip_->second.label);
}

void MethodLowering::start_afresh() {
  for (const auto& [place, node] : nodes_) llvm::append_range(earlier_refusals_, node.refusals);
  nodes_.clear();
  for (auto& [local, state] : registers_) state.readers.clear();
  pending_.insert(next_trip_->first);
  trip_start_ = next_trip_->first.first;
  nodes_.insert(*std::exchange(next_trip_, std::nullopt));
}

void MethodLowering::lower_node(const Place& place) {
  Node& node = nodes_.at(place);
  place_ = &place;
  frame_ = node.frame;
  variables_.contents() = node.contents;
  context_.snapshot = node.snapshot;
  code_.site = {};
  code_.move_to(node.label);
  node_start_ = Label(code_.routine.code.size());
  bool goes_on = true;
  for (const Statement& statement : node.block->statements) {
    code_.site.pos = statement.pos;
    code_.site.pos.inlined = frame_->inlined;
    if (statement.pos.file < 0) code_.site.pos = frame_->called_at;
    statement_ = &statement;
    goes_on = run_statement(statement);
    if (!goes_on || variables_.has_escape()) break;
  }
  if (goes_on) code_.stop();
  node.refusals = code_.site.refusals;
}

void MethodLowering::narrow(const Value& condition, bool holds) {
  narrow_by(context_, condition.expr, holds, node_start_, [&](LocalId local) {
    const auto found = registers_.find(local);
    return found != registers_.end() && found->second.value ? found->second.value->values
                                                            : ValueSet{};
  });
}

bool MethodLowering::run(const operation::Jump& jump) {
  bool is_decided = true;
  const auto end_at = [&](int block) {
    is_decided ? go_on(block) : code_.jump(reach(*frame_, block));
    return false;
  };
  for (const auto& [test, block] : jump.cases) {
    const Value condition = evaluate(test);
    const Value is_zero = variables_.combine(Op::equal, condition, Value::of(0));
    if (is_zero.expr == number(0)) return end_at(block);
    if (is_zero.is_constant()) continue;
    is_decided = false;
    Contents before = variables_.contents();
    narrow(condition, true);
    code_.emit(command::Branch{is_zero.expr, reach(*frame_, block)});
    variables_.contents() = std::move(before);
    narrow(condition, false);
  }
  return end_at(jump.otherwise);
}

} // namespace handoff::c
