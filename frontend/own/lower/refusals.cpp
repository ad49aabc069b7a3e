// The refused functions that a model needs. They are gathered, so that one run reports them all.
#include "frontend/own/lower/refusals.h"

namespace handoff::language {

void NeededRefusals::add(const std::vector<c::Refusal>& refusals, Remark use) {
  const auto is_same = [&](const Remark& earlier) {
    return earlier.pos == use.pos && earlier.message == use.message;
  };
  if (std::any_of(uses_.begin(), uses_.end(), is_same)) return;
  refusals_.insert(refusals_.end(), refusals.begin(), refusals.end());
  uses_.push_back(std::move(use));
}

void NeededRefusals::report(const Model& model) const {
  if (uses_.empty()) return;
  throw SourceError{
      uses_.front(), {uses_.begin() + 1, uses_.end()}, c::describe_refusals(model, refusals_)};
}

} // namespace handoff::language
