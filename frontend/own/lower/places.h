// Objects: finding them, reading them, writing them and giving them their first values.
#pragma once

#include "frontend/own/lower/context.h"

namespace handoff::language {

bool is_place(const Context& context, const Node& node);
Place lower_place(Context& context, const Node& node);
Place dereference(Value pointer, const Node& node);

/// A new local variable, with one local for each of its cells.
Place add_local(Context& context, std::string_view name, const Type* type, SourcePos pos);
Place add_temporary(Context& context, const Type* type, SourcePos pos);

/// In these, `node` or `target` is how the user wrote the place. An array is read as its address.
Value read(Context& context, Place place, const Node& node);

/// A word or a whole struct, which `source` gave. Returns what the assignment yields.
Value store(Context& context, const Place& place, Value value, const Node& source,
            const Node& target);
/// `place = source`.
Value assign(Context& context, Place place, const Node& source, const Node& target);
/// A struct as it is now, in a new local variable.
Value copy_of(Context& context, const Value& record, const Node& node);

/// What the initialiser leaves out becomes zero, unless the place `is_zero` already.
void initialise(Context& context, const Place& place, const Node& initialiser, const Node& target,
                bool is_zero);
void set_to_zero(Context& context, const Place& place, const Node& target);

/// How the user would write a cell of the object `whole`, given its suffix in the Shape.
std::string cell_text(const std::string& whole, const std::string& suffix);

/// Emits a test that `offset` is in the variable, unless it is a constant that is.
void check_in_variable(Context& context, const Expr& offset, Word size, const Node& node);

} // namespace handoff::language
