// Memory: sequences, sets and maps. Their sizes are concrete, so a lookup splits on each key.
#include "solver/search/step/memory.h"

namespace handoff::search {

using Operation = command::Collect::Operation;

Term Memory::collect(const command::Collect& operation, Term key, Term value) {
  TermList& items = store_.collections[operation.collection];
  accesses_.touched.add(CellSet::collections());
  const bool is_map =
      program_.component.collections[operation.collection].kind == CollectionKind::map;
  switch (operation.operation) {
  case Operation::size: return Term::small(Word(items.size()) / (is_map ? 2 : 1));
  case Operation::clear:
    note_change(CellSet::collections());
    items.clear();
    return {};
  case Operation::copy:
    note_change(CellSet::collections());
    items = TermList(store_.collections[operation.source]);
    return {};
  case Operation::contains:
  case Operation::add:
  case Operation::remove:
  case Operation::get:
  case Operation::put:
    key = path_.settle(key);
    return collect_keyed(operation, items, key, path_.settle(value));
  default: return collect_sequence(operation, items, path_.settle(key));
  }
}

Term Memory::collect_sequence(const command::Collect& operation, TermList& items, Term key) {
  const Operation what = operation.operation;
  if (what == Operation::add_to_head || what == Operation::add_to_tail) {
    note_change(CellSet::collections());
    items.insert(what == Operation::add_to_head ? items.begin() : items.end(), key);
    return {};
  }
  if (items.empty()) {
    raise(ViolationKind::assertion);
    return {};
  }
  int index = what == Operation::head || what == Operation::drop_head ? 0 : int(items.size()) - 1;
  if (what == Operation::take) index = path_.pick(int(items.size()));
  const Term item = items[index];
  if (what == Operation::head || what == Operation::last) return item;
  note_change(CellSet::collections());
  items.erase(items.begin() + index);
  return what == Operation::take ? chosen(item) : item;
}

Term Memory::collect_keyed(const command::Collect& operation, TermList& items, Term key,
                           Term value) {
  const int entry_size =
      program_.component.collections[operation.collection].kind == CollectionKind::map ? 2 : 1;
  auto* entry = items.begin();
  while (entry != items.end() && !path_.decide_equal(*entry, key)) entry += entry_size;
  const bool found = entry != items.end();

  switch (operation.operation) {
  case Operation::contains: return Term::small(found ? 1 : 0);
  case Operation::get:
    if (!found) raise(ViolationKind::assertion);
    return found ? entry[1] : Term();
  case Operation::remove:
    if (!found) return {};
    items.erase(entry, entry + entry_size);
    break;
  case Operation::put:
    if (found)
      entry[1] = value;
    else
      items.append({key, value});
    break;
  default:
    if (found) return {};
    items.push_back(key);
  }
  note_change(CellSet::collections());
  return {};
}

} // namespace handoff::search
