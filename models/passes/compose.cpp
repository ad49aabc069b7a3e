#include "models/passes/compose.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <stdexcept>

namespace handoff {
namespace {

/// Adds a command that goes on to whatever is added next.
void append(Routine& routine, Command command, const SourcePos& pos) {
  routine.code.push_back({std::move(command), Label(routine.code.size()) + 1, pos});
}

void shift_labels(Instruction& instruction, Label by) {
  for_each_edge(instruction, [&](Label& edge) { edge += by; });
}

void shift_binders(Assertion& assertion, LocalId by) {
  if (assertion.binds >= 0) assertion.binds += by;
  for (Assertion& part : assertion.parts) shift_binders(part, by);
}

void shift_slots(Assertion& assertion, LocalId by) {
  shift_binders(assertion, by);
  for_each_assertion_node(assertion, [&](Expr& node) {
    if (node.kind == Expr::Kind::local) node.value += by;
  });
}

void shift_collections(Component& component, int by) {
  for_each_command(component, [&](Command& command) {
    auto* collect = std::get_if<command::Collect>(&command);
    if (collect == nullptr) return;
    collect->collection += by;
    if (collect->source >= 0) collect->source += by;
  });
}

/// Replaces each Return from `first` on by what `finish` appends, given that Return.
template <class Finish>
void replace_returns(Routine& routine, Label first, const Finish& finish) {
  for (Label label = first, end = Label(routine.code.size()); label < end; ++label) {
    const Instruction instruction = routine.code[label];
    const auto* exit = std::get_if<command::Return>(&instruction.command);
    if (exit == nullptr) continue;
    routine.code[label] = {command::Skip{}, Label(routine.code.size()), instruction.pos};
    finish(*exit, instruction.pos);
  }
}

void wrap_in_atomic_block(Routine& method) {
  for (Instruction& instruction : method.code) shift_labels(instruction, 1);
  method.code.insert(method.code.begin(), {command::BeginAtomic{}, 1, method.pos});
  replace_returns(method, 0, [&](const command::Return& exit, const SourcePos& pos) {
    append(method, command::EndAtomic{}, pos);
    append(method, exit, pos);
  });
  finish_routine(method);
}

/// Appends the callee's code, on new locals that start as they would in a call. Returns the label
/// of its first instruction.
Label append_body(Routine& caller, const Routine& callee, const std::vector<Expr>& arguments) {
  const auto base = LocalId(caller.locals.size());
  for (const Local& local : callee.locals) caller.locals.push_back({local.name});
  for (LocalId local = 0; local < callee.parameters; ++local)
    append(caller, command::Assign{base + local, arguments[local]}, callee.pos);
  // A call inside a loop would otherwise see what the last one left.
  const auto live = live_locals(callee);
  for (const LocalId local : live.front())
    if (local >= callee.parameters)
      append(caller, command::Assign{base + local, Expr::constant(0)}, callee.pos);

  const auto first = Label(caller.code.size());
  for (Instruction instruction : callee.code) {
    shift_labels(instruction, first);
    rename_locals(instruction.command, [&](LocalId local) { return base + local; });
    caller.code.push_back(std::move(instruction));
  }
  return first;
}

void inline_call(Routine& caller, Label label, const Component& inner) {
  const Instruction site = caller.code[label];
  const auto& call = std::get<command::Call>(site.command);
  const Routine* callee = find_named(inner.methods, call.method);
  if (callee == nullptr || callee->parameters != int(call.arguments.size()))
    throw std::invalid_argument(inner.name + " has no method that fits the call of " + call.method);

  caller.code[label] = {command::Skip{}, Label(caller.code.size()), site.pos};
  for (LocalId local = 0; local < callee->parameters; ++local) {
    const Domain domain = callee->locals[local].domain;
    if (domain == Domain::any) continue;
    const Expr fits = Expr::lies_in(domain, call.arguments[local]);
    // A model does not say how its objects are aligned, so it is taken to align them as C would.
    if (alignment_of(domain) > 1)
      append(caller, command::Assume{fits}, site.pos);
    else
      append(caller,
             command::Assert{fits, "an argument of " + call.method + " is outside its C type"},
             site.pos);
  }
  append(caller, command::Linked{true, call.method, call.arguments}, site.pos);
  const Label first = append_body(caller, *callee, call.arguments);
  replace_returns(caller, first, [&](const command::Return& exit, const SourcePos& pos) {
    command::Linked mark{false, call.method};
    if (callee->has_result) mark.values.push_back(exit.value);
    append(caller, std::move(mark), pos);
    if (call.target >= 0) append(caller, command::Assign{call.target, exit.value}, site.pos);
    caller.code.back().next = site.next;
  });
}

void inline_calls(Routine& caller, const Component& inner) {
  // The calls that the inlined code makes are of a third component.
  for (Label label = 0, end = Label(caller.code.size()); label < end; ++label)
    if (std::holds_alternative<command::Call>(caller.code[label].command))
      inline_call(caller, label, inner);
  finish_routine(caller);
}

Routine in_sequence(Routine first, const Routine& second) {
  const auto end = Label(first.code.size());
  append_body(first, second, {});
  for (Label label = 0; label < end; ++label)
    if (Instruction& exit = first.code[label];
        std::holds_alternative<command::Return>(exit.command))
      exit = {command::Skip{}, end, exit.pos};
  finish_routine(first);
  return first;
}

ClosedAssertion separately(ClosedAssertion left, ClosedAssertion right) {
  if (right.body.is_emp()) return left;
  if (left.body.is_emp()) return right;
  shift_slots(right.body, left.slots);
  ClosedAssertion both{.slots = left.slots + right.slots};
  both.body.pos = left.body.pos;
  both.body.parts = {std::move(left.body), std::move(right.body)};
  return both;
}

} // namespace

Component make_atomic(Component library) {
  library.stale_reads = false;
  for_each_command(library, [](Command& command) {
    auto* load = std::get_if<command::Load>(&command);
    if (load != nullptr && load->needs == command::Load::Needs::former_share)
      load->needs = command::Load::Needs::any_share;
  });
  for (Routine& method : library.methods) wrap_in_atomic_block(method);
  return library;
}

Component link(Component outer, const Component& inner) {
  Component callee = inner;
  shift_collections(callee, int(outer.collections.size()));
  for_each_routine(outer, [&](Routine& routine) { inline_calls(routine, callee); });

  if (callee.init) outer.init = outer.init ? in_sequence(*callee.init, *outer.init) : callee.init;
  outer.initially = separately(std::move(outer.initially), std::move(callee.initially));
  outer.globals.insert(outer.globals.end(), inner.globals.begin(), inner.globals.end());
  outer.collections.insert(outer.collections.end(), inner.collections.begin(),
                           inner.collections.end());
  outer.stale_reads |= inner.stale_reads;
  outer.weak_orders |= inner.weak_orders;
  outer.most_threads = std::min(outer.most_threads, inner.most_threads);
  return outer;
}

Component with_parameters_of(Component specification, const Component& library) {
  for (Routine& method : specification.methods) {
    const Routine* model = find_named(library.methods, method.name);
    if (model == nullptr || model->parameters != method.parameters) continue;
    for (LocalId local = 0; local < method.parameters; ++local)
      if (method.locals[local].domain == Domain::any)
        method.locals[local].domain = model->locals[local].domain;
  }
  return specification;
}

// The test before a division is an Assert like any other, and goes too. That is all that the
// Abstraction Theorem needs: skipping only adds executions that must be memory-safe, and the run
// with the specification, which knows the library's results, makes every test again.
Component without_assertions(Component component) {
  for_each_routine(component, [](Routine& routine) {
    for (Instruction& instruction : routine.code)
      if (std::holds_alternative<command::Assert>(instruction.command))
        instruction.command = command::Skip{};
    finish_routine(routine); // An assertion may have been what bounded a loop.
  });
  return component;
}

} // namespace handoff
