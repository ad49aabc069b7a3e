// Where in a model the lowering of code is: the component, the function and the open blocks.
#pragma once

#include "frontend/own/lower/code_builder.h"
#include "frontend/own/lower/environment.h"

namespace handoff::language {

/// What a caller knows of another component's method.
struct MethodType {
  std::size_t parameters = 0;
  const Type* result = nullptr;
  bool is_refused = false; ///< Then any call will do, and the check gives the reason.
};
using MethodTable = std::map<std::string_view, MethodType>;

/// The library or client that is being lowered.
struct Unit {
  Component& component;
  const Scope& scope;
  NameTable<const FunctionSyntax*> functions;
  MethodTable callable;
  std::set<const FunctionSyntax*> visited;
  /// Collections that live within one atomic block, by the syntax that needs them.
  std::map<const void*, int> scratch;
  /// Each function as the library or one of its bases has it, as "Library::function".
  std::map<std::string, const FunctionSyntax*, std::less<>> qualified;
};

/// An open atomic block: the collections to clear when control leaves it.
struct AtomicBlock {
  AtomicBlock* outer = nullptr;
  std::vector<int> collections;
};

/// Jumps to a place that is yet to come.
struct JumpTarget {
  AtomicBlock* atomic = nullptr;
  Exits arrivals;
};

/// One activation of a function: the routine itself, or an inlined helper.
struct Frame {
  const FunctionSyntax& function;
  const Type* result_type;
  const Frame* caller = nullptr;
  std::optional<Place> result; ///< Of a helper that has one.
  JumpTarget exit;
};

struct Context {
  Context(Environment& shared, const Scope& names, SourcePos pos)
      : environment(shared), types(shared.types), scope(&names), code(shared.expansion, pos) {}

  Environment& environment;
  Types& types;
  const Scope* scope;
  CodeBuilder code;

  Unit* unit = nullptr; ///< Null in a constant or an assertion.
  Frame* frame = nullptr;
  AtomicBlock* atomic = nullptr; ///< The innermost.
  bool is_init = false;
  bool may_repeat = false; ///< Whether this code can run twice in one call.
};

/// Sets a variable for as long as it lives.
template <class T>
class Override {
public:
  Override(T& variable, std::type_identity_t<T> value)
      : variable_(variable), saved_(std::exchange(variable, std::move(value))) {}
  Override(const Override&) = delete;
  ~Override() { variable_ = std::move(saved_); }

private:
  T& variable_;
  T saved_;
};

} // namespace handoff::language
