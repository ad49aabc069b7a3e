// One function, with all that it calls, as a routine: frames, calls and returns.
#include "frontend/c/lowering/method.h"

#include "frontend/c/builder.h"

namespace handoff::c {
namespace {

constexpr int max_recursion_depth = 64;
/// Tail calls are inlined this deep, where constants may end them, before they become a loop.
constexpr int max_inlined_tail_calls = 8;

} // namespace

MethodLowering::Frame& MethodLowering::add_frame(const Function& function, Frame* caller,
                                                 const operation::Call* call) {
  Frame frame{&function, caller, call, {}, -1, function.pos, LocalId(code_.routine.locals.size())};
  if (caller != nullptr) {
    frame.path = place_->first;
    frame.called_at = code_.site.pos;
    frame.inlined = caller->inlined;
  }
  if (caller != nullptr && function.pos.file >= 0) {
    frame.inlined = int(library_.model.inlined_calls.size());
    // Linking gives a suffix to the static functions that share a name.
    const std::string name = function.name.substr(0, function.name.find('.'));
    library_.model.inlined_calls.push_back({name, code_.site.pos});
  }
  // Its first register tells the frame from another of the same call, so it must have one.
  code_.routine.locals.resize(code_.routine.locals.size() + std::max(function.registers, 1));
  for (const Variable& variable : function.variables)
    frame.variables.push_back(variables_.add(variable));
  return frames_.emplace_back(std::move(frame));
}

void MethodLowering::enter_variable(const Frame& frame, std::size_t index) {
  const Register address = frame.function->variables[index].address;
  define(frame, address,
         allocations_.enter(frame.variables[index], frame.first_register + address));
}

void MethodLowering::enter(Frame& frame, const std::vector<Value>& arguments) {
  const Function& function = *frame.function;
  for (Register parameter = 0; parameter < function.parameters; ++parameter) {
    if (loops_.contains(&function))
      merge(frame, parameter, arguments[parameter], true);
    else
      define(frame, parameter, arguments[parameter]);
  }
  for (std::size_t index = 0; index < frame.variables.size(); ++index)
    if (!function.variables[index].has_inner_scope) enter_variable(frame, index);
  code_.jump(reach(frame, 0));
}

bool MethodLowering::run(const operation::Scope& scope) {
  const Register address = frame_->function->variables[scope.variable].address;
  if (scope.begins)
    enter_variable(*frame_, scope.variable);
  else
    allocations_.leave(frame_->variables[scope.variable], frame_->first_register + address);
  return true;
}

/// The frame of `function` that the call can take the place of, or null.
MethodLowering::Frame* MethodLowering::tail_target(const operation::Call& call,
                                                   const Function& function,
                                                   const std::vector<Value>& arguments) {
  if (!call.is_tail) return nullptr;
  for (Frame* frame = frame_;; frame = frame->caller) {
    for (const int variable : frame->variables)
      if (variables_.area_of(variable) >= 0 ||
          std::ranges::count(arguments, variable, &Value::variable) > 0)
        return nullptr;
    if (frame->function == &function) return frame;
    if (frame->caller == nullptr || !frame->call->is_tail) return nullptr;
  }
}

void MethodLowering::call(const operation::Call& call, const Function& function) {
  std::vector<Value> arguments;
  arguments.reserve(call.arguments.size());
  for (const Expr& argument : call.arguments) arguments.push_back(evaluate(argument));
  int depth = 0;
  for (const Frame* outer = frame_; outer != nullptr; outer = outer->caller)
    depth += outer->function == &function ? 1 : 0;
  if (Frame* target = tail_target(call, function, arguments)) {
    if (loops_.contains(&function)) {
      for (const Frame* left = frame_; left != target->caller; left = left->caller)
        for (const int variable : left->variables) variables_.leave(variable);
      return enter(*target, arguments);
    }
    if (depth >= max_inlined_tail_calls) {
      loops_.insert(&function);
      must_restart_ = true;
      return;
    }
  }
  std::vector<Expr> constants;
  for (const Value& argument : arguments)
    if (argument.is_constant()) constants.push_back(argument.expr);
  int repeats = 0;
  for (const Frame* outer = frame_; outer != nullptr; outer = outer->caller)
    repeats += outer->function == &function && outer->constants == constants ? 1 : 0;
  deepest_repeat_ = std::max(deepest_repeat_, std::min(repeats, open_recursion_));
  if (library_.program.has_cpp && repeats >= open_recursion_ &&
      tail_target(call, function, arguments) == nullptr)
    return code_.give_up("'" + function.name + "' into more than " +
                         std::to_string(open_recursion_) + " nested calls");
  if (depth >= max_recursion_depth) {
    fatal_ = Refusal{code_.site.pos, "the recursion of '" + function.name +
                                         "' has no constant bound of at most " +
                                         std::to_string(max_recursion_depth) +
                                         "; write it as a loop, or as a tail call"};
    return;
  }
  Frame*& frame = frame_->callees[{&call, &function}];
  if (frame == nullptr) frame = &add_frame(function, frame_, &call);
  frame->constants = std::move(constants);
  enter(*frame, arguments);
}

void MethodLowering::call_through(const operation::Call& site, const Value& pointer) {
  const Expr address = variables_.word(pointer);
  const Contents before = variables_.contents();
  const std::optional<Snapshot> snapshot = context_.snapshot;
  bool is_from_client = false;
  bool is_from_memory = false;
  bool has_callee = false;
  for (const auto& [id, offsets] : pointer.values.targets) {
    const Area& area = areas_[id];
    is_from_client |= area.kind == Area::Kind::client;
    is_from_memory |= area.kind == Area::Kind::client && area.origin.method.empty();
    if (area.kind != Area::Kind::function || !offsets.contains(0)) continue;
    const Function& function = library_.program.functions[areas_.object(id)->function];
    if (int(site.arguments.size()) < function.parameters) continue;
    has_callee = true;
    const Label otherwise = code_.add_label();
    code_.emit(command::Branch{binary(Op::equal, address, Expr::address(id)), otherwise});
    call(site, function);
    code_.move_to(otherwise);
    variables_.contents() = before;
    context_.snapshot = snapshot;
  }
  // A client's node may hold a callback that the library put there.
  if (is_from_client && !(is_from_memory && has_callee))
    code_.site.refuse("the function that is called here may come from the client; define it in the "
                      "adapter, and pass it from there");
  code_.forbid(number(1), "what is called is no function that takes these arguments");
  code_.stop();
}

bool MethodLowering::run(const operation::Call& site) {
  const Value pointer = evaluate(site.callee);
  const auto callee = pointer.object();
  const int index = callee && callee->second == 0 ? areas_.object(callee->first)->function : -1;
  if (index < 0) {
    call_through(site, pointer);
    return false;
  }
  const Function& function = library_.program.functions[index];
  if (int(site.arguments.size()) < function.parameters) {
    code_.site.refuse("'" + function.name +
                      "' is called with too few arguments; declare it with its parameters");
    return true;
  }
  call(site, function);
  return false;
}

void MethodLowering::return_to_client(const Value& result) {
  const Types& types = library_.program.types;
  const CType& type = types[frame_->function->result];
  const TypeId target = types.target_of(frame_->function->result);
  if (type.size == word_bytes)
    areas_.expose(areas_.convert(result.values, target), frame_->function->result);
  const int bits = result.read_as == type.domain ? 64 : width_of(type.domain);
  code_.emit(command::Return{extend(result.expr, bits, is_signed(type.domain))});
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
    if (!function.variables[index].has_inner_scope) run(operation::Scope{int(index), false});
  if (frame_->caller == nullptr) {
    has_returned_ = true;
    if (is_init_) after_init_ = *context_.snapshot;
    if (function.result < 0)
      code_.emit(command::Return{});
    else
      return_to_client(results[0]);
    return false;
  }
  const operation::Call& site = *frame_->call;
  results.resize(site.results.size(), Value::of(0));
  for (std::size_t index = 0; index < results.size(); ++index) {
    if (site.callee.kind == Expr::Kind::address)
      define(*frame_->caller, site.results[index], results[index]);
    else
      merge(*frame_->caller, site.results[index], results[index], false);
  }
  code_.jump(reach(*frame_->caller, site.next));
  return false;
}

} // namespace handoff::c
