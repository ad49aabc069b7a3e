#include "solver/search/step/scalarset_watch.h"

namespace handoff::search {

std::optional<Scalarset::Row> ScalarsetWatch::row_for(Term address) {
  Scalarset::Row row;
  for (const Term instance : names_.instances(address)) {
    row.push_back(instance.is_address() ? program_.global_at(instance) : -1);
    if (row.back() < 0) return std::nullopt;
  }
  return row;
}

int ScalarsetWatch::global_by_name(Term address) {
  if (const auto known = globals_.find(address); known != globals_.end()) return known->second;
  const TermList names = names_.names_in(address);
  if (names.empty()) return -1;
  const std::optional<Scalarset::Row> row = row_for(address);
  if (!row) {
    names_.refute();
    return -1;
  }
  if (const Scalarset::Row* known = scalarset_.row_of(row->front());
      known == nullptr || *known != *row)
    new_rows_.insert(*row);
  return globals_[address] = (*row)[names.front().index()];
}

void ScalarsetWatch::note_access_by_number(int global) {
  if (scalarset_.row_of(global) != nullptr) names_.refute();
}

Term ScalarsetWatch::representative_of(Term cell) const {
  const int global = cell.is_address() ? program_.global_at(cell) : -1;
  const Scalarset::Row* row = global < 0 ? nullptr : scalarset_.row_of(global);
  return row == nullptr ? cell : program_.globals[row->front()];
}

} // namespace handoff::search
