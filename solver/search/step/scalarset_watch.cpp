#include "solver/search/step/scalarset_watch.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

std::optional<Scalarset::Row> ScalarsetWatch::row_for(Term address) {
  Scalarset::Row row;
  for (const Term instance : names_.instances(address)) {
    row.push_back(instance.is_address() ? program_.global_at(instance) : -1);
    if (row.back() < 0) return std::nullopt;
  }
  return row;
}

int ScalarsetWatch::global_by_name(Path& path, Term address) {
  if (!address.is_node()) return -1;
  address = path.settle(address);
  if (const auto known = globals_.find(address); known != globals_.end()) return known->second;
  const TermList names = names_.names_in(address);
  if (names.empty()) return -1;
  const std::optional<Scalarset::Row> row = row_for(address);
  if (!row) {
    refuse_names_in(path, address);
    return -1;
  }
  if (const Scalarset::Row* known = scalarset_.row_of(row->front());
      known == nullptr || *known != *row)
    news_.rows.insert(*row);
  return globals_[address] = (*row)[names.front().index()];
}

void ScalarsetWatch::refuse_names_in(Path& path, Term address) {
  if (names_.names_in(address).empty()) return;
  news_.is_hopeless = true;
  path.abandon();
}

int ScalarsetWatch::global_by_number(Path& path, int global) {
  const Scalarset::Row* row = scalarset_.row_of(global);
  if (row == nullptr) return global;
  const int number = int(llvm::find(*row, global) - row->begin()) + 1;
  return (*row)[names_.thread_with_number(path, number) - 1];
}

void ScalarsetWatch::after_instruction(Site site) {
  if (names_.has_needed_number() && !scalarset_.is_near_numbers(site)) news_.sites.insert(site);
}

void ScalarsetWatch::between_instructions() {
  news_.is_hopeless |= names_.has_large_word();
  news_.uses_numbers |= names_.has_needed_number() && !scalarset_.uses_numbers();
}

void ScalarsetWatch::forget_numbers(State& state) const {
  const auto is_near = [&](const Thread& thread) {
    return scalarset_.is_near_numbers({thread.routine, thread.at});
  };
  if (scalarset_.uses_numbers() && llvm::none_of(state.threads, is_near))
    names_.forget_numbers(state.path_condition);
}

Term ScalarsetWatch::representative_of(Term cell) const {
  const int global = cell.is_address() ? program_.global_at(cell) : -1;
  const Scalarset::Row* row = global < 0 ? nullptr : scalarset_.row_of(global);
  return row == nullptr ? cell : program_.globals[row->front()];
}

} // namespace handoff::search
