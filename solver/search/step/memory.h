// The search engine's Machine: a Store, along a Path that splits wherever addresses may alias.
#pragma once

#include "models/ir/problem.h"
#include "solver/search/state/program.h"
#include "solver/search/step/accesses.h"
#include "solver/search/step/recording.h"
#include "solver/search/step/scalarset_watch.h"
#include "solver/search/symbolic/path.h"

namespace handoff::search {

/// The index of the cell at this address, or -1.
int find_cell(Path& path, const Cells& cells, Term address);

/// Takes a share of a cell away. Gives its value, or nothing if there is not that much.
std::optional<Term> take_share(Path& path, Cells& cells, Term address, Share share);

/// State subtraction; false, and `cells` spoilt, if it is undefined.
bool subtract(Path& path, Cells& cells, const Cells& part);

/// State composition; false, and `cells` spoilt, if it is undefined.
bool compose(Path& path, Cells& cells, const Cells& part);

class Memory final : public Machine {
public:
  Memory(const Program& program, Store& store, Path& path, Recording* recording = nullptr)
      : program_(program), store_(store), path_(path), recording_(recording) {}

  const Program& program() const { return program_; }
  Store& store() const { return store_; }
  Path& path() const { return path_; }
  Recording* recording() const { return recording_; }
  Frame frame(std::span<Term> locals, int thread) const {
    return {locals, scalarset_ != nullptr ? ThreadNames::of(thread) : Term::small(thread),
            store_.layout};
  }
  /// From now on, threads go by name.
  void use_scalarset(ScalarsetWatch& watch) {
    scalarset_ = &watch;
    path_.use_names(watch.names());
  }
  ScalarsetWatch* scalarset() const { return scalarset_; }

  /// The first fault, which counts only if the path is alive.
  std::optional<ViolationKind> fault() const { return fault_; }
  void raise(ViolationKind kind);
  bool is_running() const { return !fault_ && path_.is_alive(); }
  /// How often a store or a collection has really changed.
  int changes() const { return changes_; }
  Accesses& accesses() { return accesses_; }
  const Accesses& accesses() const { return accesses_; }

  Term choose(Domain domain) override;
  void assume(Term condition) override { path_.assume(condition); }
  void require(Term condition) override;
  Term load(Term address, command::Load::Needs needs) override;
  void store(Term address, Term value) override;
  void discard(Term address) override;
  void gain(Term address, Term value, Share share) override;
  Term collect(const command::Collect& operation, Term key, Term value) override;

  /// From now on, appends the results of choices to `chosen`, and the cells gained to `gained`.
  void watch(TermList* chosen, Cells* gained);
  /// A view may take and release the lock of a frozen block. The pass sees to it that the block is
  /// as it was by the end of the transaction.
  void set_in_lock(bool is_in_lock) { is_in_lock_ = is_in_lock; }
  /// Notes that a contract asks for a cell, whether or not its case then holds.
  void show_to_contract(Term address);
  /// Notes that the cell at this address was once owned.
  void remember(Term address);

  struct Place {
    Term* value = nullptr; ///< Null if the component has no share of the cell.
    Share share;
    int cell = -1; ///< -1 for a private global.
  };

  Place locate(Term address);
  /// The address that the store has for the cell that was located last; zero if it has no such
  /// cell.
  Term last_cell() const { return last_cell_; }
  /// The same for a cell that plainly has this address, and is no private global.
  Term spelling_of(Term address) const;
  /// Raises a fault unless the cell is wholly owned.
  Place locate_whole(Term address);

private:
  Term chosen(Term value);
  void note_change(Term cell);
  Place place_of_global(int global);
  Term collect_sequence(const command::Collect& operation, TermList& items, Term key);
  Term collect_keyed(const command::Collect& operation, TermList& items, Term key, Term value);

  const Program& program_;
  Store& store_;
  Path& path_;
  Recording* recording_;
  ScalarsetWatch* scalarset_ = nullptr;
  TermList* chosen_ = nullptr;
  Cells* gained_ = nullptr;
  std::optional<ViolationKind> fault_;
  int changes_ = 0;
  bool is_in_lock_ = false;
  Term last_cell_;
  Accesses accesses_;
};

} // namespace handoff::search
