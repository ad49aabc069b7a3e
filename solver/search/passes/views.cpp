#include "solver/search/passes/views.h"

namespace handoff::search {

bool is_local(Term term) {
  bool found = false;
  for_each_variable(term,
                    [&](Term variable) { found |= variable.index() >= first_local_variable; });
  return found;
}

bool have_common_cell(const TermList& left, const TermList& right) {
  return std::ranges::find_first_of(left, right) != left.end();
}

std::vector<Unlinked> fates_of_unlinked_blocks(const Setup& setup) {
  if (setup.transfers || setup.subject.deletes) return {Unlinked::taken};
  return {Unlinked::frozen, Unlinked::kept};
}

PackingRules packing_of_views(const Setup& setup) {
  return {.program = &setup.subject, .variables_matter = true, .results_are_facts = true};
}

ViewSpace::ViewSpace(const Setup& setup, const ViewRules& rules)
    : rules_{.bounds = setup.problem.bounds,
             .guess = rules.guess,
             .counted_loops = std::vector<bool>(setup.subject.loops),
             .movers = rules.movers},
      unlinked_(rules.unlinked),
      subsumes_(setup.reductions.caching == Caching::covered && rules.unlinked != Unlinked::kept) {
  rules_.bounds.threads = 1;
  rules_.bounds.calls = rules.calls;
  local_parts_.insert(Packer(packing_of_views(setup)).pack(State{}));
}

void ViewSpace::add_call(int local, const PackedView& packed) {
  calls_.push_back({packed.is_counted, packed.flags});
  for (int other = local; subsumes_ && (other = local_parts_.older_with_key(other)) >= 0;) {
    if (local_parts_[other].covers(local_parts_[local]))
      calls_[local].more_general.push_back(other);
    if (local_parts_[local].covers(local_parts_[other]))
      calls_[other].more_general.push_back(local);
  }
}

std::optional<View> ViewSpace::add(const PackedView& packed, View from) {
  // Beyond this, one write is surely being repeated by calls that do not exist.
  constexpr int max_changes_per_call = 8;
  if (!packed.shared.empty() && shared_parts_.insert(PackedState(packed.shared.data())) >= 0) {
    const int changes =
        from.shared == View::before_the_start ? 0 : summaries_[from.shared].changes + 1;
    summaries_.push_back({packed.published, changes});
    if (changes > max_changes_per_call * (from.calls + int(packed.counts_call) + 1))
      return std::nullopt;
  }
  if (!packed.local.empty() && local_parts_.insert(PackedState(packed.local.data())) >= 0)
    add_call(int(calls_.size()), packed);
  return find(packed, from);
}

std::optional<View> ViewSpace::find(const PackedView& packed, View from) const {
  const View view{
      packed.shared.empty() ? from.shared : shared_parts_.find(PackedState(packed.shared.data())),
      packed.local.empty() ? View::idle : local_parts_.find(PackedState(packed.local.data())),
      from.calls + int(packed.counts_call)};
  if (view.shared < 0 || view.local < 0) return std::nullopt;
  return view;
}

} // namespace handoff::search
