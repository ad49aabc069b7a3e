#include "solver/search/state/program.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <cassert>
#include <set>

namespace handoff::search {
namespace {

bool has_cell(const Cases& cases) {
  return std::ranges::any_of(cases.cases, [](const Case& which) {
    return std::ranges::count(which.clauses, Clause::Kind::cell, &Clause::kind) > 0;
  });
}

std::vector<bool> finishing_labels(const Routine& routine) {
  const std::vector<std::vector<Label>> predecessors = predecessors_in(routine);
  std::vector<Label> pending;
  for (Label at = 0; at < Label(routine.code.size()); ++at)
    if (is<command::Return>(routine.code[at])) pending.push_back(at);
  std::vector<bool> finishes(routine.code.size());
  while (!pending.empty()) {
    const Label at = pending.back();
    pending.pop_back();
    if (finishes[at] || is<command::Repeat>(routine.code[at])) continue;
    finishes[at] = true;
    pending.insert(pending.end(), predecessors[at].begin(), predecessors[at].end());
  }
  return finishes;
}

void for_each_expr_node(const Cases& cases, const ExprVisitor& visit) {
  for (const Case& which : cases.cases)
    for (const Clause& clause : which.clauses) for_each_node(clause.expr, visit);
}

} // namespace

Program::Program(const Model& model, const Component& source, const Contract* offers, int depth)
    : component(source),
      initially(unfold(model, source.initially.body, source.initially.slots, depth)), model_(model),
      first_global_(model.statics.size(), -1) {
  if (offers != nullptr) {
    for (const MethodContract& method : offers->methods) {
      const Routine* routine = find_named(source.methods, method.name);
      assert(routine != nullptr && "the front end checks that a library has its methods");
      add(*routine);
    }
  } else {
    for (const Routine& thread : source.threads) add(thread);
  }
  if (source.init) {
    init = int(routines.size());
    add(*source.init);
  }
  for (const StaticId id : source.globals) {
    if (!model.statics[id].is_private) continue;
    first_global_[id] = int(globals.size());
    for (const Word offset : model.statics[id].shape.offsets)
      globals.push_back(Term::address(id).with_offset(offset));
  }
}

void Program::add(const Routine& routine) {
  routines.push_back({&routine, live_locals(routine), finishing_labels(routine), loops});
  loops += int(routine.loops.size());
  allocates |= has_command<command::New>(routine);
  deletes |= has_command<command::Delete>(routine);
}

Store Program::initial_store() const {
  Store store;
  store.globals.resize(globals.size());
  store.collections.resize(component.collections.size());
  for (const StaticId id : component.globals)
    if (!model_.statics[id].is_private)
      for (const Word offset : model_.statics[id].shape.offsets)
        store.cells.push_back({Term::address(id).with_offset(offset), Term()});
  return store;
}

Thread Program::start(int routine, int id, std::span<const Term> arguments) const {
  Thread thread;
  thread.routine = routine;
  thread.id = id;
  thread.locals.assign(arguments.begin(), arguments.end());
  thread.locals.resize(routines[routine].routine->locals.size());
  thread.repeats.resize(routines[routine].routine->loops.size());
  return thread;
}

int Program::global_at(Term address) const {
  const int first = first_global_[address.index()];
  if (first < 0) return -1;
  const std::vector<Word>& offsets = model_.statics[address.index()].shape.offsets;
  const auto found = std::ranges::lower_bound(offsets, address.offset());
  if (found == offsets.end() || *found != address.offset()) return -1;
  return first + int(found - offsets.begin());
}

TermList keys_not_in(CollectionKind kind, const TermList& items, const TermList& others) {
  const std::size_t width = kind == CollectionKind::map ? 2 : 1;
  TermList keys;
  for (const auto* entry = items.begin(); entry != items.end(); entry += width) {
    const auto* twin = others.begin();
    while (twin != others.end() && !std::equal(entry, entry + width, twin)) twin += width;
    if (twin == others.end()) keys.push_back(*entry);
  }
  return keys;
}

std::vector<MethodCases> unfold_contract(const Model& model, const Contract* contract, int depth) {
  std::vector<MethodCases> methods;
  if (contract == nullptr) return methods;
  for (const MethodContract& method : contract->methods) {
    MethodCases cases{&method, unfold(model, method.precondition, method.slots, depth),
                      unfold(model, method.postcondition, method.slots, depth)};
    std::set<LocalId> read;
    for_each_expr_node(cases.postcondition, [&](const Expr& node) {
      if (node.kind == Expr::Kind::local && node.value < method.slots &&
          node.value != method.result_slot())
        read.insert(LocalId(node.value));
    });
    cases.carried.assign(read.begin(), read.end());
    methods.push_back(std::move(cases));
  }
  return methods;
}

bool transfers_memory(const std::vector<MethodCases>& methods) {
  return std::ranges::any_of(methods, [](const MethodCases& method) {
    return has_cell(method.precondition) || has_cell(method.postcondition);
  });
}

int find_method(const std::vector<MethodCases>& methods, std::string_view name) {
  const auto found = std::ranges::find_if(
      methods, [&](const MethodCases& method) { return method.contract->name == name; });
  assert(found != methods.end() && "the front end checks the names of methods");
  return int(found - methods.begin());
}

void for_each_expr_node(const Program& program, const ExprVisitor& visit) {
  for_each_expr_node(program.initially, visit);
  for (const Code& code : program.routines)
    for (const Instruction& instruction : code.routine->code)
      for_each_operand_node(instruction.command, visit);
}

void for_each_expr_node(const std::vector<MethodCases>& methods, const ExprVisitor& visit) {
  for (const MethodCases& method : methods) {
    for_each_expr_node(method.precondition, visit);
    for_each_expr_node(method.postcondition, visit);
  }
}

} // namespace handoff::search
