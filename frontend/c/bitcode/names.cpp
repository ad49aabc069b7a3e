// The names of C++ functions, variables and types as the user would write them, only shorter.
#include "frontend/c/bitcode/names.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Demangle/Demangle.h>

namespace handoff::c {
namespace {

bool has_prefix(std::string_view name, std::initializer_list<std::string_view> prefixes) {
  return llvm::any_of(prefixes, [&](std::string_view each) { return name.starts_with(each); });
}

const llvm::DIScope* named_parent(const llvm::DIScope& scope) {
  const llvm::DIScope* parent = scope.getScope();
  return llvm::isa_and_nonnull<llvm::DINamespace, llvm::DICompositeType>(parent) ? parent : nullptr;
}

/// Drops what lies between `open` and `close`, but not the signs in the name of an operator.
std::string without_brackets(llvm::StringRef name, char open, char close) {
  std::string kept;
  for (int depth = 0; !name.empty(); name = name.drop_front()) {
    if (depth == 0 && kept.ends_with("operator")) {
      const llvm::StringRef signs = name.take_front(
          has_prefix(name, {"()"}) ? 2 : std::min<std::size_t>(name.find_first_not_of("<=>-"), 3));
      kept += signs;
      if ((name = name.drop_front(signs.size())).empty()) break;
    }
    depth += int(name[0] == open);
    if (depth == 0) kept += name[0];
    depth -= int(name[0] == close && depth > 0);
  }
  return kept;
}

} // namespace

std::string without_template_arguments(llvm::StringRef name) {
  return without_brackets(name, '<', '>');
}

std::string demangled(llvm::StringRef symbol) {
  if (!has_prefix(symbol, {"_Z"})) return symbol.str();
  std::string name = llvm::demangle(symbol.split('.').first.str());
  for (const std::string_view noise : {"(anonymous namespace)::", "__cxx11::", "_V2::"})
    for (std::size_t at = 0; (at = name.find(noise, at)) != std::string::npos;)
      name.erase(at, noise.size());
  name = without_brackets(without_template_arguments(name), '(', ')');
  if (llvm::StringRef guarded = name; guarded.consume_front("guard variable for "))
    return guarded.substr(guarded.rfind(':') + 1).str() + " (guard)";
  if (name.ends_with(" const")) name.resize(name.rfind(' '));
  return name;
}

std::string qualified_name(const llvm::DIScope& scope) {
  std::string name = without_template_arguments(scope.getName());
  for (const llvm::DIScope* outer = named_parent(scope); outer != nullptr;
       outer = named_parent(*outer))
    if (!outer->getName().empty())
      name.insert(0, without_template_arguments(outer->getName()) + "::");
  return name;
}

bool is_free_function(const llvm::Function& function) {
  const llvm::DISubprogram* declared = function.getSubprogram();
  return declared != nullptr && !llvm::isa_and_nonnull<llvm::DIType>(declared->getScope()) &&
         declared->getName().find_first_of("<>=!+-*/%&|^~[(,\" ") == llvm::StringRef::npos;
}

std::string name_of(const llvm::Function& function) {
  const llvm::DISubprogram* declared = function.getSubprogram();
  if (declared == nullptr || declared->getName().empty() || !has_prefix(function.getName(), {"_Z"}))
    return demangled(function.getName());
  if (is_free_function(function) && function.hasExternalLinkage()) return qualified_name(*declared);
  std::string name = without_template_arguments(declared->getName());
  const llvm::DIScope* outer = named_parent(*declared);
  if (outer == nullptr) return name;
  if (outer->getName().empty()) return name == "operator()" ? "a lambda" : name;
  return without_template_arguments(outer->getName()) + "::" + name;
}

bool is_in_standard_namespace(const llvm::DIScope& scope) {
  const llvm::DIScope* outermost = &scope;
  while (outermost->getScope() != nullptr &&
         !llvm::isa<llvm::DIFile, llvm::DICompileUnit>(outermost->getScope()))
    outermost = outermost->getScope();
  return llvm::isa<llvm::DINamespace>(outermost) &&
         (outermost->getName() == "std" || has_prefix(outermost->getName(), {"__"}));
}

bool is_in_standard_library(const llvm::Function& function) {
  const llvm::DISubprogram* declared = function.getSubprogram();
  if (declared == nullptr) return false;
  // The headers are in a folder such as include/c++/12, or include/x86_64-linux-gnu/c++/12.
  const auto [before, after] = declared->getFilename().rsplit("/c++/");
  return before.contains("include") && !after.empty() && llvm::isDigit(after[0]);
}

bool is_glue(const llvm::Function& function) {
  return has_prefix(function.getName(), {"__cxx_global_", "_GLOBAL__", "__tls_init", "_ZTW", "_ZTH",
                                         "_ZTh", "_ZTv", "_ZTc"});
}

} // namespace handoff::c
