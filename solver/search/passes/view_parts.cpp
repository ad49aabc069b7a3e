#include "solver/search/passes/view_parts.h"

#include "solver/search/symbolic/orders.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

bool has_variable(Term term, llvm::function_ref<bool(std::uint32_t number)> test) {
  bool found = false;
  for_each_variable(term, [&](Term variable) { found |= test(variable.index()); });
  return found;
}

void move_local_memory(Store& from, Store& to) {
  const auto is_local_cell = [](const CellTerm& cell) { return is_local(cell.address); };
  to.cells.clear();
  to.former.clear();
  llvm::copy_if(from.cells, std::back_inserter(to.cells), is_local_cell);
  llvm::erase_if(from.cells, is_local_cell);
  llvm::copy_if(from.former, std::back_inserter(to.former), is_local);
  llvm::erase_if(from.former, is_local);
}

void append_memory(const Store& from, Store& to) {
  to.cells.append(from.cells);
  to.former.append(from.former);
}

/// Those that are about published values alone.
PathCondition shared_facts(const PathCondition& all, std::uint32_t published) {
  PathCondition shared{.variables = published};
  llvm::copy_if(all.literals, std::back_inserter(shared.literals), std::not_fn(is_local));
  llvm::copy_if(
      all.disequalities, std::back_inserter(shared.disequalities),
      [](const Disequality& it) { return !is_local(it.variable) && !it.other.is_variable(); });
  return shared;
}

bool is_whole(const CellTerm& cell) { return cell.share.is_whole(); }

/// Only one thread would know of such an equation.
bool equates_published_values(const State& state, std::uint32_t published) {
  return llvm::any_of(state.path_condition.bindings,
                      [&](const Binding& binding) { return binding.variable.index() < published; });
}

TermList renamed_cells(const TermList& addresses, const Names& names) {
  TermList renamed;
  for (const Term address : addresses)
    if (const std::optional<Term> now = renamed_cell(address, names)) renamed.push_back(*now);
  std::ranges::sort(renamed, {}, &Term::bits);
  return renamed;
}

} // namespace

std::optional<Term> value_at(const Program& program, const Store& store, Term address) {
  if (const int global = address.is_address() ? program.global_at(address) : -1; global >= 0)
    return store.globals[global];
  const auto* cell = std::ranges::find(store.cells, address, &CellTerm::address);
  return cell == store.cells.end() ? std::nullopt : std::optional(cell->value);
}

bool is_raised(const Program& program, const Store& store, Term address) {
  return value_at(program, store, address).value_or(Term()).value().value_or(0) != 0;
}

std::optional<Term> renamed_cell(Term address, const Names& names) {
  if (address.is_address()) return address;
  if (!address.is_variable() || address.index() >= names.size() ||
      names[address.index()] == Renaming::dropped)
    return std::nullopt;
  return address.with_index(names[address.index()]);
}

ViewParts::ViewParts(const Setup& setup, const ViewSpace& space)
    : setup_(setup), space_(space),
      canonicalizer_(setup.terms, setup.subject,
                     setup.specification ? &*setup.specification : nullptr),
      packer_(packing_of_views(setup)) {}

const State& ViewParts::shared_part(int index) {
  auto& [known, state] = unpacked_[index % unpacked_.size()];
  if (std::exchange(known, index) != index) packer_.unpack(space_.shared_part(index), state);
  return state;
}

void ViewParts::attach_local_part(State& state) {
  if (!local_.threads.empty()) state.path_condition = local_.path_condition;
  state.path_condition.variables = std::max(local_.path_condition.variables, first_local_variable);
  state.threads = local_.threads;
  append_memory(local_.store, state.store);
  if (!local_.specifications.empty())
    append_memory(local_.specifications.front(), state.specifications.front());
}

void ViewParts::compose(View view, State& state) {
  if (view.shared == View::before_the_start)
    state = {};
  else
    state = shared_part(view.shared);
  packer_.unpack(space_.local_part(view.local), local_);
  attach_local_part(state);
}

bool ViewParts::for_each_after(View view, const Change& change, Stepper& stepper,
                               llvm::function_ref<bool(State&)> visit) {
  compose_after(view, change);
  if (!space_.observes_changes() || after_change_.threads.front().is_committed ||
      old_specification_ == after_change_.specifications.front())
    return visit(after_change_);
  bool goes_on = true;
  stepper.set_view(space_.published(change.to));
  stepper.for_each_observation(after_change_, old_specification_,
                               [&](State& next, const Step&) { return goes_on = visit(next); });
  return goes_on;
}

void ViewParts::compose_after(View view, const Change& change) {
  State& state = after_change_;
  state = shared_part(change.to);
  const State& old_shared = shared_part(view.shared);
  packer_.unpack(space_.local_part(view.local), local_);
  const auto is_unlinked = [&](Term address) {
    return has_variable(
        address, [&](std::uint32_t number) { return change.names[number] == Renaming::dropped; });
  };
  for (CellTerm cell : old_shared.store.cells) {
    if (!is_unlinked(cell.address)) continue;
    for (const CellTerm& last : change.last_writes)
      if (last.address == cell.address) cell = last;
    if (space_.unlinked() == Unlinked::frozen)
      local_.store.cells.push_back({cell.address, cell.value, frozen_share()});
    else if (setup_.subject.component.stale_reads)
      local_.store.former.push_back(cell.address);
  }
  llvm::copy_if(old_shared.store.former, std::back_inserter(local_.store.former), is_unlinked);

  const std::uint32_t unused = std::max(local_.path_condition.variables, first_local_variable);
  if (space_.observes_changes()) local_.specifications.push_back(old_shared.specifications.front());
  renumber(setup_.terms, local_, [&](std::uint32_t number) {
    if (number >= change.names.size()) return number;
    return change.names[number] == Renaming::dropped ? unused + number : change.names[number];
  });
  if (space_.observes_changes()) {
    old_specification_ = local_.specifications.pop_back_val();
    sort_store(old_specification_, *setup_.specification);
    append_memory(local_.specifications.front(), old_specification_);
  }
  local_.path_condition.variables = unused + std::uint32_t(change.names.size());
  local_.path_condition.literals.append(state.path_condition.literals);
  local_.path_condition.disequalities.append(state.path_condition.disequalities);
  if (!local_.path_condition.literals.empty()) close_orders(setup_.terms, local_.path_condition);
  attach_local_part(state);
}

/// Leaves the shared part in `next`, and the rest in `local_`.
bool ViewParts::detach_local_part(State& next) {
  const std::uint32_t published = canonicalizer_.shared_variables();
  if (published >= first_local_variable ||
      next.path_condition.variables >= 3 * first_local_variable)
    return false;
  local_.path_condition = std::exchange(next.path_condition, {.variables = published});
  local_.threads.swap(next.threads);
  next.threads.clear();
  move_local_memory(next.store, local_.store);
  local_.specifications.resize(next.specifications.size());
  if (!llvm::all_of(next.store.cells, is_whole)) return false;
  if (next.specifications.empty()) return true;

  // Other views do not see these cells. They are in nobody's way if the library holds them too.
  Store& hidden = local_.specifications.front();
  move_local_memory(next.specifications.front(), hidden);
  return llvm::all_of(hidden.cells, [&](const CellTerm& cell) {
    return !setup_.specification->allocates &&
           llvm::any_of(local_.store.cells, [&](const CellTerm& held) {
             return held.address == cell.address && is_whole(held);
           });
  });
}

void ViewParts::pack_local_part(PackedView& packed) {
  packed.local.clear();
  if (local_.threads.empty()) return;
  Thread& thread = local_.threads.front();
  thread.is_counted = packed.is_counted;
  std::ranges::fill(thread.repeats, 0);
  llvm::SmallVector<int, 8> flags;
  for (const Term flag : packed.flags) flags.append({int(flag.bits() >> 32), int(flag.bits())});
  const std::span<const std::uint64_t> words = packer_.pack(local_, flags, {}).words();
  packed.local.assign(words.begin(), words.end());
}

/// The other views keep the unlinked cells, so they must be told of each that the step has written.
bool ViewParts::freeze(State& next, const Cells& written, PackedView& packed) const {
  const Names& names = packed.names;
  for (const CellTerm& cell : written) {
    if (!is_whole(cell)) return false;
    if (!cell.address.is_variable() || is_local(cell.address) || renamed_cell(cell.address, names))
      continue;
    if (!cell.value.value()) return false;
    packed.last_writes.push_back(cell);
  }
  for (std::size_t number = 0; number < names.size(); ++number) {
    if (names[number] != Renaming::dropped) continue;
    for (CellTerm& cell : next.store.cells)
      if (cell.address.is_variable() && cell.address.index() == renaming().numbers[number])
        cell.share = frozen_share();
  }
  return true;
}

/// In the old names.
TermList ViewParts::flags_after(const State& next, View from, const State& before) const {
  const Program& program = setup_.subject;
  TermList flags = space_.flags(from.local);
  llvm::erase_if(flags, [&](Term flag) { return !is_raised(program, next.store, flag); });
  for (std::size_t index = 0; index < before.store.globals.size(); ++index)
    if (before.store.globals[index] == Term() && next.store.globals[index].value().value_or(0) != 0)
      flags.push_back(program.globals[index]);
  for (const CellTerm& cell : before.store.cells)
    if (cell.value == Term() && is_raised(program, next.store, cell.address))
      flags.push_back(cell.address);
  return flags;
}

/// What a call has only found out about published values is no change.
bool ViewParts::differs_from(int shared, State& next) {
  const State& old = shared_part(shared);
  if (next.path_condition.variables != old.path_condition.variables) return true;
  const PathCondition without_facts = std::exchange(next.path_condition, old.path_condition);
  const bool differs = old != next;
  next.path_condition = without_facts;
  return differs;
}

bool ViewParts::split_successor(State& next, const Step& step, View from, const State& before,
                                PackedView& packed) {
  const std::uint32_t published = space_.published(from.shared);
  if (equates_published_values(next, published)) return false;
  const TermList flags = flags_after(next, from, before);
  const bool freezes = space_.unlinked() == Unlinked::frozen;
  Cells written;
  for (std::size_t index = 0; freezes && index < before.store.cells.size(); ++index)
    if (next.store.cells[index] != before.store.cells[index])
      written.push_back(next.store.cells[index]);

  canonicalizer_.run(next, {.pinned = space_.unlinked() == Unlinked::kept ? published : 0,
                            .first_local = first_local_variable,
                            .forgets_orders = true});
  bool keeps_names = true;
  packed.names.clear();
  for (std::uint32_t number = 0; number < published; ++number) {
    const std::uint32_t name = renaming().numbers[number];
    packed.names.push_back(name < first_local_variable ? name : Renaming::dropped);
    keeps_names &= name == number;
  }
  packed.flags = renamed_cells(flags, packed.names);
  packed.last_writes.clear();
  if ((freezes && !freeze(next, written, packed)) || !detach_local_part(next)) return false;

  const bool is_start = from.shared == View::before_the_start;
  packed.published = next.path_condition.variables;
  packed.is_counted = space_.is_counted(from.local);
  packed.counts_call = false;
  next.calls = 0;
  packed.shared.clear();
  if (is_start || !keeps_names || differs_from(from.shared, next)) {
    if (space_.unlinked() != Unlinked::kept)
      next.path_condition = shared_facts(local_.path_condition, packed.published);
    packed.counts_call =
        !is_start && !packed.is_counted && (step.has_committed_write || local_.threads.empty());
    packed.is_counted |= packed.counts_call;
    const std::span<const std::uint64_t> words = packer_.pack(next).words();
    packed.shared.assign(words.begin(), words.end());
  }
  pack_local_part(packed);
  return true;
}

bool ViewParts::split_after_change(State& next, View from, const Change& change,
                                   PackedView& packed) {
  if (equates_published_values(next, space_.published(change.to))) return false;
  packed.flags = renamed_cells(space_.flags(from.local), change.names);
  llvm::erase_if(packed.flags,
                 [&](Term flag) { return !is_raised(setup_.subject, next.store, flag); });
  canonicalizer_.run(next, {.pinned = space_.published(change.to),
                            .first_local = first_local_variable,
                            .forgets_orders = true});
  if (!detach_local_part(next)) return false;
  packed.shared.clear();
  packed.counts_call = false;
  packed.is_counted = !local_.threads.empty() && local_.threads.front().is_counted;
  pack_local_part(packed);
  return true;
}

} // namespace handoff::search
