// Symmetry for a library that mentions `tid`, but only compares it for equality and indexes its
// globals with it: what Ip and Dill call a scalarset (FMSD 1996).
//
// A pass assumes that, and runs threads by name. Threads can then change places, together with
// their names and their cells. It learns those cells as it goes, and starts again with each new
// row.
#pragma once

#include "solver/search/state/state.h"

namespace handoff::search {

class Scalarset {
public:
  /// An index into Store::globals for each thread. Only an address with a name may lead to them.
  using Row = std::vector<int>;

  static constexpr int most_threads = 16;

  Scalarset(int threads, std::size_t globals) : threads_(threads), row_of_(globals, -1) {}

  int threads() const { return threads_; }
  const std::vector<Row>& rows() const { return rows_; }
  /// Null if the global is in none.
  const Row* row_of(int global) const {
    return row_of_[global] < 0 ? nullptr : &rows_[row_of_[global]];
  }

  /// False if one of its cells has a place already.
  bool add(const Row& row);
  /// Gives each thread the cells and the id that go with the new number of its name. Changes no
  /// term.
  void move_threads(State& state, std::span<const std::uint32_t> new_numbers) const;

private:
  int threads_;
  std::vector<Row> rows_;
  std::vector<int> row_of_;
};

} // namespace handoff::search
