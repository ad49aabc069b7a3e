// One function, with all that it calls, as a routine: frames, blocks and jumps.
#include "frontend/c/lowering/method.h"

#include "frontend/c/builder.h"

namespace handoff::c {
namespace {

constexpr int max_recursion_depth = 64;
/// Counting those that are written more than once.
constexpr std::size_t max_instructions = 200'000;
/// A jump takes a step for each call that it lies in and each variable that is known there. The
/// first jump to a block takes the latter three times, since it keeps a copy.
constexpr std::size_t max_steps = 2'000'000;

} // namespace

MethodLowering::MethodLowering(const LibraryContext& library, const Function& function)
    : library_(library), variables_(code_, library.layouts), memory_(library, code_, variables_) {
  Routine& routine = code_.routine;
  routine = {function.name, function.pos, function.parameters, function.result >= 0};
  add_frame(function, nullptr, nullptr);
  for (const Variable& parameter : function.declared_parameters) {
    const Types& types = library.program.types;
    const View target = library.layouts.declared_target(parameter.type);
    routine.locals[parameter.address] = {parameter.name,
                                         target ? aligned_to(types[target.type].alignment)
                                                : types[parameter.type].domain};
  }
}

MethodLowering::Frame& MethodLowering::add_frame(const Function& function, Frame* caller,
                                                 const operation::Call* call) {
  Frame frame{&function, caller, call, {}, -1, function.pos, LocalId(code_.routine.locals.size())};
  if (caller != nullptr) {
    frame.path = place_->first;
    frame.called_at = code_.site.pos;
    frame.inlined = int(library_.model.inlined_calls.size());
    library_.model.inlined_calls.push_back({function.name, code_.site.pos});
  }
  code_.routine.locals.resize(code_.routine.locals.size() + function.registers);
  for (const Variable& variable : function.variables)
    frame.variables.push_back(variables_.add(variable));
  return frames_.emplace_back(std::move(frame));
}

LoweredMethod MethodLowering::lower() {
  steps_ = 0;
  if (!fatal_) start();
  while (!pending_.empty() && !fatal_) {
    lower_node(nodes_.find(pending_.extract(pending_.begin()).value())->first);
    if (variables_.take_escape()) start();
    require_within(code_.routine.code.size(), max_instructions, "instructions");
    require_within(steps_, max_steps, "steps of analysis");
  }
  std::vector<Refusal> refusals;
  if (fatal_) refusals.push_back(*fatal_);
  for (const auto& [place, node] : nodes_) llvm::append_range(refusals, node.refusals);
  nodes_.clear();
  registers_.clear();
  std::vector<Instruction> code = std::exchange(code_.routine.code, {});
  if (!refusals.empty())
    return {{code_.routine.name, code_.routine.pos, code_.routine.parameters}, refusals};
  LoweredMethod result{code_.routine, {}, has_weak_orders_};
  result.routine.code = std::move(code);
  return result;
}

void MethodLowering::require_within(std::size_t count, std::size_t limit, const char* unit) {
  if (count > limit)
    fatal_ = Refusal{code_.routine.pos, "with its calls inlined, '" + code_.routine.name +
                                            "' is above the limit of " + std::to_string(limit) +
                                            " " + unit};
}

void MethodLowering::start() {
  nodes_.clear();
  pending_.clear();
  registers_.clear();
  variables_.contents().clear();
  code_.routine.code.clear();
  code_.site = {code_.routine.pos};
  code_.move_to(code_.add_label());
  place_ = nullptr;
  frame_ = &frames_.front();

  std::vector<Value> arguments;
  for (const Variable& parameter : frame_->function->declared_parameters) {
    const CType& type = library_.program.types[parameter.type];
    Value argument{.expr = Expr::local(parameter.address),
                   .view = library_.layouts.declared_target(parameter.type)};
    if (!argument.view && type.size == word_bytes)
      argument.view = origin(parameter.address, type.element);
    arguments.push_back(std::move(argument));
  }
  enter(*frame_, arguments);
  if (!code_.site.refusals.empty()) fatal_ = code_.site.refusals.front();
}

void MethodLowering::enter(Frame& frame, const std::vector<Value>& arguments) {
  const Function& function = *frame.function;
  for (Register parameter = 0; parameter < function.parameters; ++parameter)
    define(frame, parameter, arguments[parameter]);
  for (std::size_t index = 0; index < frame.variables.size(); ++index) {
    const Register address = function.variables[index].address;
    define(frame, address,
           variables_.enter(frame.variables[index], frame.first_register + address));
  }
  code_.jump(reach(frame, 0));
}

Label MethodLowering::reach(Frame& frame, int block) {
  const Block& target = frame.function->blocks[block];
  Place place{frame.path, frame.first_register};
  place.first.push_back(target.rank);
  steps_ += place.first.size() + variables_.contents().size();
  auto found = nodes_.find(place);
  if (found == nodes_.end()) {
    steps_ += 2 * variables_.contents().size();
    found = nodes_.emplace(place, Node{&frame, &target, code_.add_label(), variables_.contents()})
                .first;
  } else if (!variables_.join_into(found->second.contents)) {
    return found->second.label;
  }
  pending_.insert(std::move(place));
  return found->second.label;
}

void MethodLowering::lower_node(const Place& place) {
  Node& node = nodes_.at(place);
  place_ = &place;
  frame_ = node.frame;
  variables_.contents() = node.contents;
  code_.site = {};
  code_.move_to(node.label);
  bool goes_on = true;
  for (const Statement& statement : node.block->statements) {
    code_.site.pos = statement.pos;
    code_.site.pos.inlined = frame_->inlined;
    if (statement.pos.file < 0) code_.site.pos = frame_->called_at;
    goes_on = std::visit([&](const auto& which) { return run(which); }, statement.operation);
    if (!goes_on || variables_.has_escape()) break;
  }
  if (goes_on) stop();
  node.refusals = code_.site.refusals;
}

/// For a path that has already failed or been refused.
void MethodLowering::stop() {
  code_.emit(command::Assume{number(0)});
  code_.emit(command::Return{});
}

bool MethodLowering::run(const operation::Jump& jump) {
  for (const auto& [condition, block] : jump.cases) {
    const Value is_zero = variables_.combine(Op::equal, evaluate(condition), Value::of(0));
    if (is_zero.expr == number(0)) {
      code_.jump(reach(*frame_, block));
      return false;
    }
    if (!is_zero.is_constant()) code_.emit(command::Branch{is_zero.expr, reach(*frame_, block)});
  }
  code_.jump(reach(*frame_, jump.otherwise));
  return false;
}

bool MethodLowering::run(const operation::Call& call) {
  const auto callee = evaluate(call.callee).object();
  const int index = callee ? library_.program.objects[callee->first].function : -1;
  if (index < 0 || callee->second != 0) {
    code_.site.refuse("the function that is called here is not a constant");
    return true;
  }
  const Function& function = library_.program.functions[index];
  if (int(call.arguments.size()) < function.parameters) {
    code_.site.refuse("'" + function.name + "' is called with too few arguments");
    return true;
  }
  int depth = 0;
  for (const Frame* outer = frame_; outer != nullptr; outer = outer->caller)
    depth += outer->function == &function ? 1 : 0;
  if (depth >= max_recursion_depth) {
    fatal_ = Refusal{code_.site.pos, "the recursion of '" + function.name +
                                         "' has no constant bound of at most " +
                                         std::to_string(max_recursion_depth)};
    return true;
  }
  std::vector<Value> arguments;
  arguments.reserve(call.arguments.size());
  for (const Expr& argument : call.arguments) arguments.push_back(evaluate(argument));
  Frame*& frame = frame_->callees[{&call, &function}];
  if (frame == nullptr) frame = &add_frame(function, frame_, &call);
  enter(*frame, arguments);
  return false;
}

bool MethodLowering::run(const operation::Return& exit) {
  std::vector<Value> results;
  for (const Expr& each : exit.values) {
    const Value& result = results.emplace_back(evaluate(each));
    if (frame_->caller == nullptr || llvm::is_contained(frame_->variables, result.variable))
      variables_.word(result);
  }
  const Function& function = *frame_->function;
  for (std::size_t index = 0; index < frame_->variables.size(); ++index)
    variables_.leave(frame_->variables[index],
                     frame_->first_register + function.variables[index].address);
  if (frame_->caller != nullptr) {
    results.resize(frame_->call->results.size());
    for (std::size_t index = 0; index < results.size(); ++index)
      define(*frame_->caller, frame_->call->results[index], results[index]);
    code_.jump(reach(*frame_->caller, frame_->call->next));
  } else if (function.result < 0) {
    code_.emit(command::Return{});
  } else {
    const Domain domain = library_.program.types[function.result].domain;
    if (const View target = library_.layouts.declared_target(function.result))
      library_.layouts.convert(results[0].view, target.type, code_.site);
    const int bits = results[0].read_as == domain ? 64 : width_of(domain);
    code_.emit(command::Return{extend(results[0].expr, bits, is_signed(domain))});
  }
  return false;
}

} // namespace handoff::c
