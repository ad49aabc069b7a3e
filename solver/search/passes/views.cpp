#include "solver/search/passes/views.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Beyond this, one write is surely being repeated by calls that do not exist.
constexpr int max_changes_per_call = 8;

bool is_local_cell(const CellTerm& cell) {
  return cell.address.is_variable() && cell.address.index() >= first_local_variable;
}

} // namespace

ViewSpace::ViewSpace(const Setup& setup, const LinearizationGuess* guess, int calls)
    : rules_{.bounds = setup.problem.bounds,
             .guess = guess,
             .counted_loops = std::vector<bool>(setup.subject.loops)},
      canonicalizer_(setup.terms, setup.subject,
                     setup.specification ? &*setup.specification : nullptr),
      packer_({.program = &setup.subject, .variables_matter = true}) {
  rules_.bounds.threads = 1;
  rules_.bounds.calls = calls;
  intern_local(State{});
}

int ViewSpace::calls_needed(View view) const {
  return counts_[view.shared].calls + (is_counted_[view.local] ? 0 : 1);
}

std::optional<View> ViewSpace::abstract(State& next, const Step& step, View from,
                                        std::uint32_t published) {
  canonicalizer_.run(next, {.pinned = published, .first_local = first_local_variable});
  published = canonicalizer_.shared_variables();
  // Only this thread would know of an equation between published values.
  if (published >= first_local_variable || !next.path_condition.bindings.empty())
    return std::nullopt;

  local_.path_condition = std::exchange(next.path_condition, {.variables = published});
  local_.threads.swap(next.threads);
  next.threads.clear();
  local_.store.cells.clear();
  llvm::copy_if(next.store.cells, std::back_inserter(local_.store.cells), is_local_cell);
  llvm::erase_if(next.store.cells, is_local_cell);

  const bool is_start = from.shared == View::before_the_start;
  View to{from.shared};
  bool is_counted = is_counted_[from.local];
  next.calls = is_start ? 0 : counts_[from.shared].calls;
  if (is_start || shared_parts_.find(packer_.pack(next)) != from.shared) {
    if (!is_start && !is_counted && (step.has_committed_write || local_.threads.empty())) {
      is_counted = true;
      ++next.calls;
    }
    to.shared = intern_shared(next, is_start ? 0 : counts_[from.shared].changes + 1);
    if (counts_[to.shared].changes > max_changes_per_call * (next.calls + 1)) return std::nullopt;
  }
  if (!local_.threads.empty()) {
    Thread& thread = local_.threads.front();
    thread.is_counted = is_counted;
    std::ranges::fill(thread.repeats, 0);
    to.local = intern_local(local_);
  }
  return to;
}

int ViewSpace::intern_shared(const State& state, int changes) {
  const PackedState packed = packer_.pack(state);
  if (const int known = shared_parts_.find(packed); known >= 0) return known;
  counts_.push_back({state.calls, changes});
  return shared_parts_.insert(packed);
}

int ViewSpace::intern_local(const State& state) {
  const PackedState packed = packer_.pack(state);
  if (const int known = local_parts_.find(packed); known >= 0) return known;
  is_counted_.push_back(!state.threads.empty() && state.threads.front().is_counted);
  return local_parts_.insert(packed);
}

} // namespace handoff::search
