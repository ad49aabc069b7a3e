// Variables are numbered in the order in which a walk from the globals meets them. Where the walk
// has a choice, among threads and among calls, it goes by a signature that ignores names. A tie
// only means that two equivalent states are both visited.
#include "solver/search/state/canonical.h"

#include "solver/search/symbolic/orders.h"

#include <llvm/ADT/STLExtras.h>

#include <numeric>

namespace handoff::search {
namespace {

std::pair<std::uint64_t, Word> address_order(Term address) {
  if (address.is_based()) return {address.with_offset(0).bits(), address.offset()};
  const Sum sum = as_sum(address);
  return {sum.base.hash(), sum.offset};
}

void sort_cells(Cells& cells) {
  const auto by_address = [](const CellTerm& cell) { return address_order(cell.address); };
  if (!std::ranges::is_sorted(cells, {}, by_address)) std::ranges::sort(cells, {}, by_address);
}

void sort_views(WeakState& weak) {
  const auto by_address = [](const auto& item) { return address_order(item.address); };
  if (!std::ranges::is_sorted(weak.locations, {}, by_address))
    std::ranges::sort(weak.locations, {}, by_address);
  std::ranges::stable_sort(weak.hand_overs, {}, by_address);
}

struct Ranked {
  std::uint64_t signature;
  int tie;
  int index;
  auto operator<=>(const Ranked&) const = default;
};

llvm::SmallVector<int, 16> sources_of(llvm::SmallVector<Ranked, 16>& ranks) {
  std::ranges::sort(ranks);
  llvm::SmallVector<int, 16> sources;
  for (const Ranked& rank : ranks) sources.push_back(rank.index);
  return sources;
}

/// Moves items[sources[i]] to items[i].
template <class Items>
void permute(Items& items, const llvm::SmallVector<int, 16>& sources) {
  for (int at = 0; at < int(sources.size()); ++at) {
    int source = sources[at];
    while (source < at) source = sources[source];
    if (source != at) std::swap(items[at], items[source]);
  }
}

void sort_runs(State& state) {
  if (state.specifications.size() <= 1) return;
  llvm::SmallVector<Ranked, 16> ranks;
  for (Store& store : state.specifications) {
    Ranked rank{0, 0, int(ranks.size())};
    const auto add = [&](Term term) { rank.signature = mix_hash(rank.signature, term.hash()); };
    for_each_term(store, add);
    for (const Thread& thread : state.threads) add(thread.results[rank.index]);
    ranks.push_back(rank);
  }
  const auto sources = sources_of(ranks);
  permute(state.specifications, sources);
  for (Thread& thread : state.threads) permute(thread.results, sources);
}

} // namespace

void sort_store(Store& store, const Program& program) {
  sort_cells(store.cells);
  if (!store.former.empty()) {
    llvm::erase_if(store.former, [&](Term address) {
      return std::ranges::count(store.cells, address, &CellTerm::address) > 0;
    });
    std::ranges::sort(store.former, {}, address_order);
    store.former.erase(std::unique(store.former.begin(), store.former.end()), store.former.end());
  }
  for (std::size_t index = 0; index < store.collections.size(); ++index) {
    TermList& items = store.collections[index];
    const CollectionKind kind = program.component.collections[index].kind;
    if (kind == CollectionKind::set) std::ranges::sort(items, {}, &Term::hash);
    if (kind != CollectionKind::map) continue;
    for (std::size_t end = 2; end < items.size(); end += 2)
      for (std::size_t at = end; at > 0 && items[at].hash() < items[at - 2].hash(); at -= 2)
        std::swap_ranges(&items[at - 2], &items[at], &items[at]);
  }
}

void Canonicalizer::run(State& state, const CanonicalRules& rules) {
  rules_ = rules;
  apply_bindings(state);
  renaming_.numbers.assign(state.path_condition.variables, Renaming::dropped);
  std::iota(renaming_.numbers.begin(), renaming_.numbers.begin() + rules.pinned, 0);
  order_.clear();
  dropped_.clear();
  followed_ = 0;
  names_ = rules.scalarset != nullptr ? rules.scalarset->threads() : 0;
  next_name_ = 0;
  next_ = rules.pinned + names_;

  sort_cells(state.store.cells);
  if (state.weak) sort_views(*state.weak);
  number_shared(state);
  shared_variables_ = next_;
  next_ = std::max(next_, rules.first_local);
  if (rules.scalarset != nullptr) number_names(state);
  number_threads(state);
  number_history(state);
  for (const Store& store : state.specifications) number_roots(store);
  number_remains(state);
  drop_dead(state);
  rename(state);
}

/// A cell that nothing can reach may still be in the specification's way: of its `new`, or of a
/// call that brings the same address, or another share of it with other contents. None of that can
/// happen if the library holds the cell too, and the specification never allocates.
bool Canonicalizer::keeps_specification_cell(const State& state, const CellTerm& cell) const {
  return (subject_.deletes || specification_->allocates) ||
         (!cell.share.is_whole() && !llvm::is_contained(state.store.cells, cell));
}

void Canonicalizer::apply_bindings(State& state) {
  PathCondition& path_condition = state.path_condition;
  if (path_condition.bindings.empty()) return;
  for_each_term(state, [&](Term& term) { term = path_condition.resolve(terms_, term); });
  llvm::erase_if(path_condition.bindings,
                 [&](const Binding& binding) { return binding.variable.index() >= rules_.pinned; });
}

/// True of anything but a variable that the walk has not met.
inline bool Canonicalizer::is_numbered(Term term) const {
  return !term.is_variable() || renaming_.numbers[term.index()] != Renaming::dropped;
}

void Canonicalizer::number(Term term) {
  for_each_variable(term, [&](Term variable) {
    if (is_numbered(variable)) return;
    renaming_.numbers[variable.index()] = variable.index() < names_ ? next_name_++ : next_++;
    order_.push_back(variable);
  });
}

void Canonicalizer::number_writes(const Location& location) {
  for (const Write& write : location.writes) number(write.value);
}

void Canonicalizer::follow_name(const State& state, Term name) {
  for (const Scalarset::Row& row : rules_.scalarset->rows())
    number(state.store.globals[row[name.index()]]);
  for (const Thread& thread : state.threads)
    if (thread.id == int(name.index()) + 1)
      for (const Term local : thread.locals) number(local);
}

void Canonicalizer::follow_cells(const State& state) {
  const auto follow = [&](Term variable, const Store& store) {
    for (const CellTerm& cell : store.cells)
      if (cell.address.with_offset(0) == variable) number(cell.value);
  };
  for (; followed_ < order_.size(); ++followed_) {
    const Term variable = order_[followed_];
    if (variable.index() < names_) follow_name(state, variable);
    follow(variable, state.store);
    for (const Store& store : state.specifications) follow(variable, store);
    if (state.weak)
      for (const Location& location : state.weak->locations)
        if (location.address.with_offset(0) == variable) number_writes(location);
  }
}

void Canonicalizer::number_roots(const Store& store, const Scalarset* scalarset) {
  const auto visit = [&](Term term) { number(term); };
  for (int global = 0; global < int(store.globals.size()); ++global)
    if (scalarset == nullptr || scalarset->row_of(global) == nullptr) number(store.globals[global]);
  for (const TermList& collection : store.collections) llvm::for_each(collection, visit);
  llvm::for_each(store.layout, visit);
  for (const CellTerm& cell : store.cells) {
    if (cell.address.is_variable() && cell.address.index() >= rules_.pinned) continue;
    number(cell.address);
    number(cell.value);
  }
}

void Canonicalizer::number_shared(State& state) {
  number_roots(state.store, rules_.scalarset);
  if (state.weak)
    for (const Location& location : state.weak->locations)
      if (!location.address.is_variable()) number_writes(location);
  follow_cells(state);
  // Several runs are in no order yet, so they wait until the rest has been numbered.
  if (state.specifications.size() == 1) number_roots(state.specifications.front());
  const auto visit = [&](Term term) { number(term); };
  for_each_term(state.extra, visit);
  for_each_term(state.footprint, visit);
  follow_cells(state);
}

std::uint64_t Canonicalizer::signature(Term term, const Cells& cells) const {
  if (!term.is_variable()) return term.is_node() ? 0 : term.bits();
  if (is_numbered(term)) return term.with_index(renaming_.numbers[term.index()]).bits();
  std::uint64_t result = term.with_index(Term::max_variables - 1).bits();
  for (const CellTerm& cell : cells)
    if (cell.address.with_offset(0) == term.with_offset(0))
      result = mix_hash(result, is_numbered(cell.value) ? signature(cell.value, cells) : 0);
  return result;
}

std::uint64_t Canonicalizer::signature(CallRecord& call, const Cells& cells) const {
  std::uint64_t result = rules_.is_symmetric ? 0 : call.thread;
  for_each_term(call, [&](Term term) { result = mix_hash(result, signature(term, cells)); });
  return result;
}

std::uint64_t Canonicalizer::signature(const Thread& thread, const Cells& cells) const {
  std::uint64_t sum =
      mix_hash(thread.routine << 2 | int(thread.is_committed) << 1 | int(thread.awaits_reply),
               std::uint64_t(thread.at) << 32);
  for (const auto& terms :
       {std::span<const Term>(thread.locals), std::span<const Term>(thread.slots),
        std::span<const Term>(thread.arguments)})
    for (const Term term : terms) sum = mix_hash(sum, signature(term, cells));
  for (const Term term : thread.results)
    if (thread.is_committed || !term.value()) sum += mix_hash(0, signature(term, cells));
  return sum;
}

/// The names that the walk has not met go by what their threads do and hold.
void Canonicalizer::number_names(State& state) {
  const Cells& cells = state.store.cells;
  while (next_name_ < names_) {
    Ranked least{UINT64_MAX, INT_MAX, 0};
    for (int name = 0; name < int(names_); ++name) {
      if (is_numbered(Term::variable(name))) continue;
      Ranked rank{0, name, name};
      const auto* thread = std::ranges::find(state.threads, name + 1, &Thread::id);
      if (next_name_ + 1 < names_ && thread != state.threads.end())
        rank.signature = signature(*thread, cells);
      for (const Scalarset::Row& row : rules_.scalarset->rows())
        rank.signature = mix_hash(rank.signature, signature(state.store.globals[row[name]], cells));
      least = std::min(least, rank);
    }
    number(Term::variable(least.index));
    follow_cells(state);
  }
  rules_.scalarset->move_threads(state, renaming_.numbers);
}

void Canonicalizer::number_threads(State& state) {
  const Cells& cells = state.store.cells;
  if (state.threads.size() > 1) {
    llvm::SmallVector<Ranked, 16> ranks;
    for (Thread& thread : state.threads) {
      Ranked rank{0, thread.id, int(ranks.size())};
      if (rules_.is_symmetric) {
        std::uint64_t sum = signature(thread, cells);
        rank.tie = thread.call;
        if (thread.call >= 0 && !state.history.empty()) {
          sum = mix_hash(sum, signature(state.history[thread.call], cells));
          rank.tie = state.history[thread.call].called_at;
        }
        rank.signature = sum;
      }
      ranks.push_back(rank);
    }
    permute(state.threads, sources_of(ranks));
  }
  renaming_.thread_ids.clear();
  for (Thread& thread : state.threads) {
    renaming_.thread_ids.push_back(thread.id);
    for_each_term(thread, [&](Term term) { number(term); });
    follow_cells(state);
  }
}

/// Pending calls come first, in the order of their threads, and then the rest method by method.
void Canonicalizer::number_history(State& state) {
  if (state.history.empty()) return;
  llvm::SmallVector<int, 16> sources;
  const auto place = [&](int index) {
    sources.push_back(index);
    for_each_term(state.history[index], [&](Term term) { number(term); });
  };
  for (Thread& thread : state.threads) {
    place(thread.call);
    thread.call = int(sources.size()) - 1;
  }
  for (int method = 0; sources.size() < state.history.size(); ++method) {
    llvm::SmallVector<Ranked, 16> ranks;
    const std::size_t of_threads = state.threads.size();
    for (int index = 0; index < int(state.history.size()); ++index) {
      CallRecord& call = state.history[index];
      if (call.method != method ||
          (call.is_pending() && llvm::is_contained(std::span(sources.data(), of_threads), index)))
        continue;
      ranks.push_back({signature(call, state.store.cells), call.called_at, index});
    }
    llvm::for_each(sources_of(ranks), place);
  }
  permute(state.history, sources);
  follow_cells(state);
}

/// A dead variable matters no more if it is free. One that is not may still restrict live ones,
/// through a literal or a disequality, or may be the only address that some cell can have.
void Canonicalizer::number_remains(State& state) {
  const PathCondition& path_condition = state.path_condition;
  const auto keep = [&](Term term) {
    if (!is_numbered(term) && (!rules_.drops_dead || !path_condition.is_free(term))) number(term);
  };
  follow_cells(state);
  if (rules_.drops_dead && rules_.forgets_orders)
    llvm::erase_if(state.path_condition.literals, [&](Term literal) {
      const std::optional<Order> order = as_order(literal);
      return order && !(is_numbered(order->low) && is_numbered(order->high));
    });
  for (std::size_t before = SIZE_MAX; before != order_.size();) {
    before = order_.size();
    for (const CellTerm& cell : state.store.cells)
      rules_.keeps_lost_cells ? number(cell.address) : keep(cell.address);
    for (const Store& store : state.specifications)
      for (const CellTerm& cell : store.cells)
        keeps_specification_cell(state, cell) ? number(cell.address) : keep(cell.address);
    const auto keep_given_up = [&](Term address) {
      address.is_node() ? number(address) : keep(address);
    };
    llvm::for_each(state.store.former, keep_given_up);
    if (state.weak)
      for (const HandOver& hand_over : state.weak->hand_overs) keep_given_up(hand_over.address);
    for (const Term literal : path_condition.literals) {
      bool is_live = !rules_.drops_dead;
      for_each_leaf(literal, [&](Term leaf) { is_live = is_live || is_numbered(leaf); });
      if (is_live) number(literal);
    }
    for (const Disequality& disequality : path_condition.disequalities) {
      if (!rules_.drops_dead || is_numbered(disequality.variable)) keep(disequality.other);
      if (disequality.other != Term() && is_numbered(disequality.other)) keep(disequality.variable);
    }
    follow_cells(state);
  }
}

void Canonicalizer::drop_dead(State& state) {
  const auto drop_address = [&](Term address) {
    if (!is_numbered(address)) dropped_.push_back(address);
    return !is_numbered(address);
  };
  llvm::erase_if(state.store.cells,
                 [&](const CellTerm& cell) { return drop_address(cell.address); });
  llvm::erase_if(state.store.former, drop_address);
  llvm::erase_if(state.dead_cells,
                 [&](const DeadCell& cell) { return !is_numbered(cell.address); });
  if (state.weak) {
    llvm::erase_if(state.weak->locations,
                   [&](const Location& location) { return !is_numbered(location.address); });
    llvm::erase_if(state.weak->hand_overs,
                   [&](const HandOver& hand_over) { return drop_address(hand_over.address); });
  }
  for (Store& store : state.specifications)
    llvm::erase_if(store.cells, [&](const CellTerm& cell) { return !is_numbered(cell.address); });

  PathCondition& path_condition = state.path_condition;
  llvm::erase_if(path_condition.disequalities, [&](const Disequality& disequality) {
    return !is_numbered(disequality.variable) || !is_numbered(disequality.other);
  });
  llvm::erase_if(path_condition.valid_ranges,
                 [&](const ValidRange& it) { return !is_numbered(it.variable); });
  llvm::erase_if(path_condition.literals, [&](Term literal) {
    bool is_dead = false;
    for_each_variable(literal, [&](Term leaf) { is_dead = is_dead || !is_numbered(leaf); });
    return is_dead;
  });
}

void Canonicalizer::rename(State& state) {
  PathCondition& path_condition = state.path_condition;
  const bool is_identity = llvm::all_of(order_, [&](Term variable) {
    return renaming_.numbers[variable.index()] == variable.index();
  });
  if (!is_identity)
    renumber(terms_, state, [&](std::uint32_t number) { return renaming_.numbers[number]; });
  path_condition.variables = next_;
  path_condition.normalise();
  sort_store(state.store, subject_);
  for (Store& store : state.specifications) sort_store(store, *specification_);
  if (state.weak) sort_views(*state.weak);
  sort_runs(state);
  sort_cells(state.extra);
}

} // namespace handoff::search
