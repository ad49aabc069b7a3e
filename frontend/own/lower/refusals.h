// The refused functions that a model needs. They are gathered, so that one run reports them all.
#pragma once

#include "frontend/c/sources.h"
#include "frontend/text/diagnostic.h"

namespace handoff::language {

class NeededRefusals {
public:
  /// `use` says where the model needs the function.
  void add(const std::vector<c::Refusal>& refusals, Remark use);
  /// Throws them as one error, if there are any.
  void report(const Model& model) const;

private:
  std::vector<c::Refusal> refusals_;
  std::vector<Remark> uses_;
};

} // namespace handoff::language
