#include "encoding/unroll/visibility.h"

#include "encoding/unroll/value_flow.h"

namespace handoff::unrolling {

const Operation* Visibility::operation_at(Point point) const {
  const std::vector<Operation>& all = events_.operations;
  const auto found = std::ranges::lower_bound(all, point.index, {},
                                              [](const Operation& it) { return it.at.index; });
  return found != all.end() && found->at.index == point.index ? &*found : nullptr;
}

bool Visibility::keeps_time(const Operation& operation) {
  if (!operation.is_access() || operation.space != heap_space) return true;
  // A plain access that does not race happens after every earlier write, and every earlier read if
  // it is a write. One that does race can do so at the end of the coherence order.
  if (workspace_.preparation.problem.memory_model == MemoryModel::c11 &&
      operation.order == MemoryOrder::plain)
    return true;
  if (!operation.is_update) return false;
  // Each update follows the write that it reads at once, so updates alone leave no gap to go into.
  const auto [known, is_new] = is_only_updated_.try_emplace(operation.at.index);
  if (is_new)
    known->second = std::ranges::all_of(events_.operations, [&](const Operation& it) {
      return it.kind != Operation::Kind::store || it.is_update || it.space != heap_space ||
             is_cell_of(operation, addresses_of(it)).is_false();
    });
  return known->second;
}

bool Visibility::may_reorder(Point first, Point second) {
  if (first.thread == second.thread) return false;
  const Operation* left = operation_at(first);
  const Operation* right = operation_at(second);
  if (left == nullptr || right == nullptr) return false;
  if (left->is_transfer() || right->is_transfer())
    return workspace_.preparation.problem.memory_model == MemoryModel::tso &&
           (left->may_be_stale || right->may_be_stale);
  return left->is_access() && right->is_access() && !(keeps_time(*left) && keeps_time(*right));
}

Term Visibility::is_coherence_before(Point first, Point second) {
  if (!may_reorder(first, second)) return order_.before(first, second);
  if (first.index > second.index) return terms_.negate(is_coherence_before(second, first));
  const auto [known, is_new] = coherence_.try_emplace({first.index, second.index});
  if (!is_new) return known->second;
  const Term choice = workspace_.fresh.of(Sort::boolean);
  if (keeps_time(*operation_at(first)))
    return known->second = terms_.both(order_.before(first, second), choice);
  if (keeps_time(*operation_at(second)))
    return known->second = terms_.either(order_.before(first, second), choice);
  return known->second = choice;
}

const Alternatives& Visibility::addresses_of(const Access& access) {
  const Alternatives& all = origins_.of(access.address);
  if (!access.is_ordinary) return all;
  const auto [ordinary, is_new] = ordinary_addresses_.try_emplace(access.address, all);
  if (is_new)
    std::erase_if(ordinary->second,
                  [&](const Alternative& it) { return is_stray(terms_, it.origin); });
  return ordinary->second;
}

Term Visibility::is_cell_of(const Access& observer, const Alternatives& address) {
  return observer.is_by_name ? origins_.same_name(address, addresses_of(observer))
                             : origins_.same(address, addresses_of(observer));
}

bool Visibility::comes_first(const Access& effect, const Access& observer) {
  return effect.is_first_of_name && observer.is_by_name;
}

Term Visibility::affects(const Access& effect, const Access& observer) {
  const bool is_same_thread = effect.at.thread == observer.at.thread;
  if (effect.space != observer.space || (is_same_thread && effect.at.index > observer.at.index))
    return Term::truth(false);
  const Term same_cell = is_cell_of(observer, addresses_of(effect));
  if (same_cell.is_false() || comes_first(effect, observer)) return same_cell;
  // A thread that goes on has completed its earlier atomic steps, and so has the initialiser.
  const Term happened =
      origins_.expand(is_same_thread || effect.at.thread == 0
                          ? effect.reached
                          : terms_.both(effect.reached, events_.is_completed(effect.at)));
  if (happened.is_false()) return happened;
  return terms_.all_of(std::array{same_cell, happened, order_.before(effect.at, observer.at)});
}

std::vector<Source> Visibility::sources_of(const Access& read) {
  std::vector<const Write*> writes;
  std::vector<Term> is_visible;
  std::vector<Source> sources;
  std::vector<Term> has_first;
  for (const Write& write : events_.writes) {
    Term visible = affects(write, read);
    if (!visible.is_false() && may_reorder(write.at, read.at))
      visible = terms_.both(visible, is_coherence_before(write.at, read.at));
    if (visible.is_false()) continue;
    if (comes_first(write, read)) {
      sources.push_back({visible, write.value});
      has_first.push_back(visible);
    } else {
      writes.push_back(&write);
      is_visible.push_back(visible);
    }
  }
  // A cell that is held and was never written is a global or a register.
  sources.push_back({terms_.negate(terms_.any_of(has_first)), Term()});
  const Term is_untouched = terms_.negate(terms_.any_of(is_visible));
  for (Source& source : sources) source.is_latest = terms_.both(source.is_latest, is_untouched);
  std::map<int, Term> later_in_thread;
  for (std::size_t i = writes.size(); i-- > 0;) {
    const Point at = writes[i]->at;
    Term& later = later_in_thread.try_emplace(at.thread, Term::truth(false)).first->second;
    if (later.is_true()) continue;
    std::vector<Term> is_latest{is_visible[i], terms_.negate(later)};
    for (std::size_t j = 0; j < writes.size(); ++j)
      if (writes[j]->at.thread != at.thread)
        is_latest.push_back(
            terms_.implies(is_visible[j], terms_.negate(is_coherence_before(at, writes[j]->at))));
    sources.push_back({terms_.all_of(is_latest), writes[i]->value, operation_at(at)});
    later = terms_.either(later, is_visible[i]);
  }
  return sources;
}

} // namespace handoff::unrolling
