// Finds the cell that an address leads to when threads go by name, and what a Scalarset lacks.
#pragma once

#include "solver/search/state/scalarset.h"
#include "solver/search/symbolic/path.h"

namespace handoff::search {

/// One per thread of the search.
class ScalarsetWatch {
public:
  ScalarsetWatch(const Scalarset& scalarset, const Program& program, Terms& terms,
                 Scalarset::News& news)
      : scalarset_(scalarset), program_(program), names_(terms, scalarset.threads()), news_(news) {}

  ThreadNames& names() { return names_; }

  /// The index into Store::globals for an address with a name, and -1 for any other.
  int global_by_name(Path& path, Term address);
  /// Where the contents are kept of the global that an address without a name has led to.
  int global_by_number(Path& path, int global);
  /// A cell that the library gains at a name could not change places.
  void refuse_names_in(Path& path, Term address);
  /// One cell that stands for all of a row, since they change places. Any other stands for itself.
  Term representative_of(Term cell) const;

  void after_instruction(Site site);
  /// A contract or a monitor can need a number too.
  void between_instructions();
  /// For a state that is to be stored.
  void forget_numbers(State& state) const;

private:
  std::optional<Scalarset::Row> row_for(Term address);

  const Scalarset& scalarset_;
  const Program& program_;
  ThreadNames names_;
  Scalarset::News& news_;
  TermMap<int> globals_;
};

} // namespace handoff::search
