#include "solver/search/step/memory.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// The static that a computed address is based on, if any.
Term static_in(Term address) {
  Term found;
  if (address.is_node())
    for_each_leaf(address, [&](Term leaf) { found = leaf.is_address() ? leaf : found; });
  return found;
}

/// The index of the item at this address, or -1. The likely ones are tried first, which saves
/// splitting on the others.
template <class Items, class AddressOf>
int find_address(Path& path, const Items& items, Term address, const AddressOf& address_of) {
  address = path.resolve(address);
  const auto first_among = [&](const auto& is_likely) {
    for (int index = 0; index < int(items.size()); ++index) {
      const Term candidate = path.resolve(address_of(items[index]));
      if (is_likely(candidate) && path.decide_equal(candidate, address)) return index;
    }
    return -1;
  };
  int index = first_among([&](Term candidate) { return candidate == address; });
  if (index >= 0) return index;
  if (const Term array = static_in(address); array != Term())
    index = first_among([&](Term it) { return it.is_address() && it.with_offset(0) == array; });
  return index >= 0 ? index : first_among([](Term /*candidate*/) { return true; });
}

/// A stray address could be any of the globals. One split on their window settles that for all.
bool may_be_global(Path& path, const Program& program, Term address) {
  constexpr int max_asked_singly = 8;
  address = path.resolve(address);
  if (!address.is_variable()) return true;
  const auto is_open = [&](Term global) { return !path.is_known_apart(address, global); };
  if (llvm::count_if(program.globals, is_open) <= max_asked_singly) return true;
  Terms& terms = path.terms();
  return path.decide(terms.both(terms.at_most(terms.word(private_window.first), address),
                                terms.less(address, terms.word(private_window.end))));
}

} // namespace

int find_cell(Path& path, const Cells& cells, Term address) {
  return find_address(path, cells, address, [](const CellTerm& cell) { return cell.address; });
}

std::optional<Term> take_share(Path& path, Cells& cells, Term address, Share share) {
  const int index = find_cell(path, cells, address);
  if (index < 0 || cells[index].share < share) return std::nullopt;
  const Term value = cells[index].value;
  if (cells[index].share == share)
    cells.erase(cells.begin() + index);
  else
    cells[index].share = cells[index].share - share;
  return value;
}

bool subtract(Path& path, Cells& cells, const Cells& part) {
  return llvm::all_of(part, [&](const CellTerm& cell) {
    const std::optional<Term> value = take_share(path, cells, cell.address, cell.share);
    return value && path.decide_equal(*value, cell.value);
  });
}

bool compose(Path& path, Cells& cells, const Cells& part) {
  return llvm::all_of(part, [&](const CellTerm& cell) {
    const int index = find_cell(path, cells, cell.address);
    if (index < 0) {
      cells.push_back(cell);
      return true;
    }
    cells[index].share = cells[index].share + cell.share;
    return cells[index].share <= Share::whole() &&
           path.decide_equal(cells[index].value, cell.value);
  });
}

void Memory::raise(ViolationKind kind) {
  if (!fault_) fault_ = kind;
}

void Memory::watch(TermList* chosen, Cells* gained) {
  chosen_ = chosen;
  gained_ = gained;
}

Term Memory::chosen(Term value) {
  if (chosen_ != nullptr) chosen_->push_back(value);
  return value;
}

void Memory::note_change(Term cell) {
  ++changes_;
  accesses_.changed.add(cell);
}

Term Memory::choose(Domain domain) { return chosen(path_.fresh(domain)); }

void Memory::require(Term condition) {
  if (!path_.decide(condition)) raise(ViolationKind::assertion);
}

Memory::Place Memory::locate(Term address) {
  last_cell_ = Term();
  if (const int global = scalarset_ != nullptr ? scalarset_->global_by_name(path_, address) : -1;
      global >= 0)
    return place_of_global(global);
  address = path_.settle_address(address);
  if (recording_ != nullptr) recording_->addresses.push_back(address);
  const Terms& terms = path_.terms();
  int global = -1;
  if (terms.rewrites() && is_inside_static(terms, address) &&
      terms.statics()[address.index()].is_private) {
    global = program_.global_at(address);
  } else {
    // An index into a private array is no reason to ask about every other cell.
    const Term array = address.is_address() ? address : static_in(address);
    if (array != Term() && terms.statics()[array.index()].is_private)
      global = find_address(path_, program_.globals, address, std::identity());
    if (global < 0) {
      if (const int cell = find_cell(path_, store_.cells, address); cell >= 0) {
        last_cell_ = store_.cells[cell].address;
        accesses_.touched.add(last_cell_);
        return {&store_.cells[cell].value, store_.cells[cell].share, cell};
      }
      if (may_be_global(path_, program_, address))
        global = find_address(path_, program_.globals, address, std::identity());
    }
  }
  if (global < 0) return {};
  return place_of_global(scalarset_ != nullptr ? scalarset_->global_by_number(path_, global)
                                               : global);
}

Memory::Place Memory::place_of_global(int global) {
  if (store_.globals[global].is_false()) return {};
  last_cell_ = program_.globals[global];
  accesses_.touched.add(last_cell_);
  return {&store_.globals[global], Share::whole()};
}

Term Memory::spelling_of(Term address) const {
  address = path_.resolve(address);
  for (const CellTerm& cell : store_.cells)
    if (path_.resolve(cell.address) == address) return cell.address;
  return {};
}

Memory::Place Memory::locate_whole(Term address) {
  const Place place = fault_ ? Place{} : locate(address);
  if (place.share.is_whole() ||
      (place.value != nullptr && is_in_lock_ && path_.implies_separation()))
    return place;
  raise(ViolationKind::unsafe_access);
  return {};
}

Term Memory::load(Term address, command::Load::Needs needs) {
  using Needs = command::Load::Needs;
  // A proof need not ask which cell may have come to lie at the address of one that has gone.
  const bool is_gone = needs == Needs::former_share && path_.implies_separation() &&
                       llvm::is_contained(store_.former, address) &&
                       std::ranges::count(store_.cells, address, &CellTerm::address) == 0;
  // Its cells are all whole in truth, and a part share only says that one is not to be written.
  const bool needs_whole = needs == Needs::whole && !path_.implies_separation();
  last_cell_ = Term();
  const Place place = is_gone ? Place{} : needs_whole ? locate_whole(address) : locate(address);
  if (place.value != nullptr) return *place.value;
  // A stale load may read anything now, and only one value once the cell is back.
  accesses_.is_quiet = false;
  if (needs == Needs::former_share &&
      find_address(path_, store_.former, address, std::identity()) >= 0)
    return choose(Domain::any);
  raise(ViolationKind::unsafe_access);
  return {};
}

void Memory::store(Term address, Term value) {
  const Place place = locate_whole(address);
  if (place.value == nullptr) return;
  value = path_.settle(value);
  if (path_.resolve(*place.value) != value) note_change(last_cell_);
  *place.value = value;
}

void Memory::discard(Term address) {
  const Place place = locate_whole(address);
  if (place.value == nullptr) return;
  note_change(last_cell_);
  // Even a private block may be what another thread's `new` gets next.
  accesses_.is_quiet = false;
  remember(address);
  if (place.cell < 0)
    *place.value = Term::truth(false);
  else
    store_.cells.erase(store_.cells.begin() + place.cell);
}

void Memory::show_to_contract(Term address) {
  if (recording_ != nullptr) recording_->addresses.push_back(address);
  accesses_.shown.push_back(address);
}

void Memory::remember(Term address) {
  if (program_.component.stale_reads && !llvm::is_contained(store_.former, address))
    store_.former.push_back(address);
}

void Memory::gain(Term address, Term value, Share share) {
  if (scalarset_ != nullptr) scalarset_->refuse_names_in(path_, path_.resolve(address));
  address = path_.settle_address(address);
  if (gained_ != nullptr) gained_->push_back({address, value, share});
  if (recording_ != nullptr) recording_->addresses.push_back(address);
  if (path_.implies_separation()) {
    if (std::ranges::count(store_.cells, address, &CellTerm::address) > 0) path_.abandon();
  } else {
    path_.assume_transferable(address);
    for (CellTerm& cell : store_.cells) {
      if (share.is_whole() || cell.share.is_whole() || cell.share + share > Share::whole()) {
        path_.assume_apart(address, cell.address);
      } else if (path_.decide_equal(address, cell.address)) {
        path_.assume_equal(value, cell.value);
        cell.share = cell.share + share;
        return;
      }
    }
  }
  store_.cells.push_back({address, value, share});
}

} // namespace handoff::search
