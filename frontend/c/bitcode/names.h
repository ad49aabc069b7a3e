// The names of C++ functions, variables and types as the user would write them, only shorter.
#pragma once

#include <llvm/IR/DebugInfoMetadata.h>
#include <llvm/IR/Function.h>

#include <string>

namespace handoff::c {

/// Without template arguments and parameters. A symbol that is not mangled stays as it is.
std::string demangled(llvm::StringRef symbol);

/// "queue<long>::node" becomes "queue::node".
std::string without_template_arguments(llvm::StringRef name);

/// With the namespaces and classes around it, up to any function.
std::string qualified_name(const llvm::DIScope& scope);

/// A free function that could be a method has its namespaces, and any other function at most the
/// class or namespace next to it.
std::string name_of(const llvm::Function& function);

/// Whether it is no member of a class, instance of a template or operator.
bool is_free_function(const llvm::Function& function);

/// Whether it lies in `std`, or in a namespace whose name is reserved.
bool is_in_standard_namespace(const llvm::DIScope& scope);

/// Whether its code comes from the headers of the standard library. Traces show such code at the
/// line that calls it.
bool is_in_standard_library(const llvm::Function& function);

/// Whether Clang wrote it to run the constructors of variables, or to adjust `this`.
bool is_glue(const llvm::Function& function);

} // namespace handoff::c
