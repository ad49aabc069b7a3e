// Accesses to shared memory that a transaction may hold beside its one visible step.
//
// A pass assumes that no access races, and that what looks like a lock is one. It tests that as it
// goes, and starts again without the assumptions that fail. An access that never races can be
// delayed until its thread's next visible step. So can taking a lock, and releasing one can be
// brought forward (Lipton, CACM 1975).
#pragma once

#include "solver/search/state/program.h"

#include <llvm/ADT/DenseMap.h>

#include <set>

namespace handoff::search {

class Movers {
public:
  enum class Kind : std::uint8_t {
    visible,
    access,  ///< A load or store outside atomic blocks.
    acquire, ///< A block that only waits for a cell to be zero, and makes it a constant that is
             ///< not.
    release, ///< A block that only makes a cell zero.
  };

  explicit Movers(const Program& program);

  Kind kind_of(Site site) const { return kinds_[site.first][site.second]; }
  void make_visible(const std::set<Site>& sites);

private:
  std::vector<std::vector<Kind>> kinds_;
};

/// What the threads do next from one state. A thread parks right after a visible step, so the first
/// race of any execution shows as a conflict between two of these transactions.
class Footprints {
public:
  struct Access {
    Term cell; ///< Its address, as the state spells it.
    Site site;
    bool is_write;
    bool is_mover;
    int thread;
    bool is_of_new_call;
    std::uint64_t locks; ///< A bit for each that its transaction has taken before it.

    friend bool operator==(const Access&, const Access&) = default;
  };

  /// Cells whose addresses have later variables are new in the transaction that accesses them.
  void start(std::uint32_t variables);
  bool is_new(Term cell) const { return cell.is_variable() && cell.index() >= variables_; }

  void add(const Access& access);
  /// What is added from now on only repeats what it has.
  void close() { is_closed_ = true; }
  /// Zero if there are too many.
  std::uint64_t bit_of_lock(Term cell);
  TermList locks_in(std::uint64_t bits) const;
  const std::vector<Access>& accesses() const { return accesses_; }

  /// Which pairs of new calls can be pending at once.
  enum class CallPairs : std::uint8_t { none, in_different_threads, all };

  /// Adds the movers that race.
  void find_races(CallPairs pairs, std::set<Site>& racy);

private:
  std::uint32_t variables_ = 0;
  bool is_closed_ = false;
  std::vector<Access> accesses_;
  TermList locks_;
};

/// How each group of cells has been used, anywhere in a pass. A group is a library's global, or all
/// the cells at one offset of their blocks.
class LockCensus {
public:
  void note_lock(Term cell, Site site);
  /// An access that is no part of a lock's protocol, or the cell's going.
  void note_other_use(Term cell);
  /// The offset of some cell has changed, so that only globals can be told apart.
  void note_regrouping() { is_regrouped_ = true; }

  /// Adds the sites that took a cell for a lock which is none.
  void find_misuse(const Terms& terms, std::set<Site>& misused) const;
  void merge(const LockCensus& other);

private:
  struct Use {
    llvm::SmallVector<Site, 2> locks;
    bool has_other = false;
  };

  llvm::DenseMap<std::uint64_t, Use> groups_;
  bool is_regrouped_ = false;
};

/// What one transaction needs in order to use movers, and to report on them.
struct MoverRules {
  const Movers& movers;
  Footprints& footprints;
  LockCensus& locks;
  std::set<Site>& refuted;
  bool is_new_call;
};

} // namespace handoff::search
