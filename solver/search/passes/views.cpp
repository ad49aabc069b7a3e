#include "solver/search/passes/views.h"

namespace handoff::search {

std::vector<Unlinked> fates_of_unlinked_blocks(const Setup& setup) {
  if (setup.transfers || setup.subject.deletes) return {Unlinked::taken};
  return {Unlinked::frozen, Unlinked::kept};
}

PackingRules packing_of_views(const Setup& setup) {
  return {.program = &setup.subject, .variables_matter = true};
}

ViewSpace::ViewSpace(const Setup& setup, const LinearizationGuess* guess, int calls,
                     Unlinked unlinked)
    : rules_{.bounds = setup.problem.bounds,
             .guess = guess,
             .counted_loops = std::vector<bool>(setup.subject.loops)},
      unlinked_(unlinked), is_counted_{false} {
  rules_.bounds.threads = 1;
  rules_.bounds.calls = calls;
  local_parts_.insert(Packer(packing_of_views(setup)).pack(State{}));
}

std::optional<View> ViewSpace::add(const PackedView& packed, int shared) {
  // Beyond this, one write is surely being repeated by calls that do not exist.
  constexpr int max_changes_per_call = 8;
  if (!packed.shared.empty() && shared_parts_.insert(PackedState(packed.shared.data())) >= 0) {
    const int changes = shared == View::before_the_start ? 0 : summaries_[shared].changes + 1;
    summaries_.push_back({packed.published, packed.calls, changes});
    if (changes > max_changes_per_call * (packed.calls + 1)) return std::nullopt;
  }
  if (!packed.local.empty() && local_parts_.insert(PackedState(packed.local.data())) >= 0)
    is_counted_.push_back(packed.is_counted);
  return find(packed, shared);
}

std::optional<View> ViewSpace::find(const PackedView& packed, int shared) const {
  const View view{
      packed.shared.empty() ? shared : shared_parts_.find(PackedState(packed.shared.data())),
      packed.local.empty() ? View::idle : local_parts_.find(PackedState(packed.local.data()))};
  if (view.shared < 0 || view.local < 0) return std::nullopt;
  return view;
}

} // namespace handoff::search
