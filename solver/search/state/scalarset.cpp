#include "solver/search/state/scalarset.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"

#include <utility>

namespace handoff::search {

void Scalarset::News::merge(const News& other) {
  rows.insert(other.rows.begin(), other.rows.end());
  sites.insert(other.sites.begin(), other.sites.end());
  uses_numbers |= other.uses_numbers;
  is_hopeless |= other.is_hopeless;
}

Scalarset::Scalarset(const Program& program, int threads, bool may_use_numbers)
    : program_(&program), threads_(threads), may_use_numbers_(may_use_numbers),
      row_of_(program.globals.size(), -1) {}

bool Scalarset::add(const News& news) {
  for (const Row& row : news.rows) {
    for (const int global : row)
      if (std::exchange(row_of_[global], int(rows_.size())) >= 0) return false;
    rows_.push_back(row);
  }
  for (const auto& [index, site] : news.sites) {
    const Routine& routine = *program_->routines[index].routine;
    const std::vector<std::vector<Label>> predecessors = predecessors_in(routine);
    near_numbers_.emplace(index, site);
    for (std::vector<Label> open = predecessors[site]; !open.empty();) {
      const Label at = open.back();
      open.pop_back();
      if (!is<command::EnterLoop>(routine.code[at]) && near_numbers_.emplace(index, at).second)
        open.insert(open.end(), predecessors[at].begin(), predecessors[at].end());
    }
  }
  uses_numbers_ |= news.uses_numbers || !news.sites.empty();
  return !news.is_hopeless && (may_use_numbers_ || !uses_numbers_);
}

void Scalarset::move_threads(State& state, std::span<const std::uint32_t> new_indices) const {
  TermList values(threads_);
  for (const Row& row : rows_) {
    for (int name = 0; name < threads_; ++name)
      values[new_indices[name]] = state.store.globals[row[name]];
    for (int name = 0; name < threads_; ++name) state.store.globals[row[name]] = values[name];
  }
  for (Thread& thread : state.threads) thread.id = int(new_indices[thread.id - 1]) + 1;
}

} // namespace handoff::search
