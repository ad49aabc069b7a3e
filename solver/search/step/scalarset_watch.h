// Finds the cells that a thread's name leads to, and tests the assumptions of a Scalarset.
#pragma once

#include "solver/search/state/program.h"
#include "solver/search/state/scalarset.h"
#include "solver/search/symbolic/thread_names.h"

#include <set>

namespace handoff::search {

/// One per thread of the search.
class ScalarsetWatch {
public:
  ScalarsetWatch(const Scalarset& scalarset, const Program& program, Terms& terms,
                 std::set<Scalarset::Row>& new_rows)
      : scalarset_(scalarset), program_(program), names_(terms, scalarset.threads()),
        new_rows_(new_rows) {}

  ThreadNames& names() { return names_; }

  /// The index into Store::globals for a resolved address with a name, and -1 for any other.
  int global_by_name(Term address);
  /// An address without a name has led to this global.
  void note_access_by_number(int global);
  /// One cell that stands for all of a row, since they change places. Any other stands for itself.
  Term representative_of(Term cell) const;

private:
  std::optional<Scalarset::Row> row_for(Term address);

  const Scalarset& scalarset_;
  const Program& program_;
  ThreadNames names_;
  std::set<Scalarset::Row>& new_rows_;
  TermMap<int> globals_;
};

} // namespace handoff::search
