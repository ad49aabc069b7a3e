#include "solver/search/state/scalarset.h"

#include <utility>

namespace handoff::search {

bool Scalarset::add(const Row& row) {
  const int index = int(rows_.size());
  rows_.push_back(row);
  return std::ranges::all_of(row,
                             [&](int global) { return std::exchange(row_of_[global], index) < 0; });
}

void Scalarset::move_threads(State& state, std::span<const std::uint32_t> new_numbers) const {
  TermList values(threads_);
  for (const Row& row : rows_) {
    for (int name = 0; name < threads_; ++name)
      values[new_numbers[name]] = state.store.globals[row[name]];
    for (int name = 0; name < threads_; ++name) state.store.globals[row[name]] = values[name];
  }
  for (Thread& thread : state.threads) thread.id = int(new_numbers[thread.id - 1]) + 1;
}

} // namespace handoff::search
