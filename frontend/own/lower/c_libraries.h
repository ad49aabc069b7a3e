// `library L from "file.c"`, and the names that the file lends to the model.
#pragma once

#include "frontend/c/byte_ranges.h"
#include "frontend/own/lower/components.h"
#include "frontend/own/lower/refusals.h"
#include "frontend/own/syntax/sources.h"
#include "frontend/text/load_options.h"

namespace handoff::language {

class CLibraries {
public:
  CLibraries(Environment& environment, NeededRefusals& refusals, LoadOptions options)
      : environment_(environment), refusals_(refusals), options_(std::move(options)) {}

  /// Declares the file's types and `extern` regions in Environment::from_c.
  Component import(const ComponentSyntax& syntax, const Sources& sources);
  /// Fills in the methods and the refused functions of a library that was imported.
  void describe_methods(const Component& library, ComponentFacts& facts) const;
  /// Gives a check a variant of its library, if its contract passes ranges of bytes to C code.
  void fit_to_contract(Check& check);

private:
  void declare_type(const Name& name, const Type* type);
  Name keep(const std::string& name, SourcePos pos);

  Environment& environment_;
  NeededRefusals& refusals_;
  LoadOptions options_;
  std::set<std::string> names_; ///< What the scope's views point into.
  std::map<std::string, std::vector<c::WideAccess>> wide_accesses_; ///< By library.
  /// By library and function.
  std::map<std::string, std::map<std::string, std::vector<c::Refusal>>> refused_;
};

} // namespace handoff::language
