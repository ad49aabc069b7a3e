// Symmetry for a library that mentions `tid`, but mostly compares it for equality and indexes its
// globals with it: what Ip and Dill call a scalarset (FMSD 1996).
//
// A pass runs threads by name. They can then change places, together with their names and their
// cells. Where a thread needs numbers, as in a scan of all hazard pointers, the path splits on
// which name has which. That is forgotten once no thread is in such a place, which only allows
// more. The pass learns those cells and places as it goes, and starts again with each new one.
#pragma once

#include "solver/search/state/program.h"

#include <set>

namespace handoff::search {

class Scalarset {
public:
  /// An index into Store::globals for each thread.
  using Row = std::vector<int>;

  /// What a pass has found that its Scalarset lacks. It has then missed executions.
  struct News {
    std::set<Row> rows;
    std::set<Site> sites;      ///< That need numbers.
    bool uses_numbers = false; ///< Elsewhere.
    bool is_hopeless = false;  ///< A name leads to cells that make no row, or into a large word.

    bool is_empty() const { return rows.empty() && sites.empty() && !uses_numbers && !is_hopeless; }
    void merge(const News& other);
  };

  Scalarset(const Program& program, int threads, bool may_use_numbers);

  int threads() const { return threads_; }
  const std::vector<Row>& rows() const { return rows_; }
  /// Null if the global is in none.
  const Row* row_of(int global) const {
    return row_of_[global] < 0 ? nullptr : &rows_[row_of_[global]];
  }
  /// Whether the pass may have visited executions that do not exist.
  bool uses_numbers() const { return uses_numbers_; }
  /// Whether a thread can come from here to need a number without entering a loop.
  bool is_near_numbers(Site site) const { return near_numbers_.contains(site); }

  /// False, and of no more use, if threads cannot change places like that.
  bool add(const News& news);
  /// Gives each thread the cells and the id that go with the new index of its name. Changes no
  /// term.
  void move_threads(State& state, std::span<const std::uint32_t> new_indices) const;

private:
  const Program* program_;
  int threads_;
  bool may_use_numbers_;
  bool uses_numbers_ = false;
  std::vector<Row> rows_;
  std::vector<int> row_of_;
  std::set<Site> near_numbers_;
};

} // namespace handoff::search
