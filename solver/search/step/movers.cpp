#include "solver/search/step/movers.h"

#include "models/ir/walk.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

using Kind = Movers::Kind;

Kind kind_of_block(const Routine& routine, Label begin) {
  const Instruction* at = &routine.code[begin];
  const auto next = [&]() -> const Command& {
    at = &routine.code[at->next];
    return at->command;
  };
  const auto* load = std::get_if<command::Load>(&next());
  if (load != nullptr) {
    const auto* wait = std::get_if<command::Assume>(&next());
    if (wait == nullptr || wait->condition != Expr::logical_not(Expr::local(load->target)) ||
        load->needs == command::Load::Needs::former_share)
      return Kind::visible;
    next();
  }
  const auto* store = std::get_if<command::Store>(&at->command);
  if (store == nullptr || !store->value.is_constant() ||
      !std::holds_alternative<command::EndAtomic>(next()))
    return Kind::visible;
  if (load == nullptr) return store->value.value == 0 ? Kind::release : Kind::visible;
  bool keeps_address = store->address == load->address;
  for_each_node(store->address,
                [&](const Expr& node) { keeps_address &= node != Expr::local(load->target); });
  return keeps_address && store->value.value != 0 ? Kind::acquire : Kind::visible;
}

std::uint64_t group_key(Term cell) {
  if (cell.is_variable()) return Term::small(cell.offset()).bits();
  return cell.is_address() ? cell.bits() : Term::truth(false).bits();
}

} // namespace

Movers::Movers(const Program& program) {
  for (const Code& code : program.routines) {
    const Routine& routine = *code.routine;
    std::vector<Kind>& kinds = kinds_.emplace_back(routine.code.size());
    for (Label label = 0; label < Label(kinds.size()); ++label) {
      const Instruction& instruction = routine.code[label];
      if (is<command::Load>(instruction) || is<command::Store>(instruction))
        kinds[label] = Kind::access;
      else if (is<command::BeginAtomic>(instruction))
        kinds[label] = kind_of_block(routine, label);
    }
  }
}

void Movers::make_visible(const std::set<Site>& sites) {
  for (const auto& [routine, label] : sites) kinds_[routine][label] = Kind::visible;
}

void Footprints::start(std::uint32_t variables) {
  variables_ = variables;
  is_closed_ = false;
  accesses_.clear();
  locks_.clear();
}

void Footprints::add(const Access& access) {
  if (!is_closed_ && !llvm::is_contained(accesses_, access)) accesses_.push_back(access);
}

std::uint64_t Footprints::bit_of_lock(Term cell) {
  const std::size_t index = llvm::find(locks_, cell) - locks_.begin();
  if (index >= 64 || !cell.is_based() || is_new(cell)) return 0;
  if (index == locks_.size()) locks_.push_back(cell);
  return std::uint64_t{1} << index;
}

TermList Footprints::locks_in(std::uint64_t bits) const {
  TermList locks;
  for (std::size_t index = 0; index < locks_.size(); ++index)
    if ((bits >> index & 1) != 0) locks.push_back(locks_[index]);
  return locks;
}

void Footprints::find_races(CallPairs pairs, std::set<Site>& racy) {
  const auto may_meet = [&](const Access& left, const Access& right) {
    if (!left.is_of_new_call || !right.is_of_new_call) return left.thread != right.thread;
    return pairs == CallPairs::all ||
           (pairs == CallPairs::in_different_threads && left.thread != right.thread);
  };
  for (const Access& write : accesses_) {
    if (!write.is_write) continue;
    for (const Access& other : accesses_) {
      if (other.cell != write.cell || (other.locks & write.locks) != 0 || !may_meet(write, other))
        continue;
      for (const Access* access : {&write, &other})
        if (access->is_mover) racy.insert(access->site);
    }
  }
}

void LockCensus::note_lock(Term cell, Site site) {
  auto& sites = groups_[group_key(cell)].locks;
  if (!llvm::is_contained(sites, site)) sites.push_back(site);
}

void LockCensus::note_other_use(Term cell) { groups_[group_key(cell)].has_other = true; }

void LockCensus::find_misuse(const Terms& terms, std::set<Site>& misused) const {
  for (const auto& [key, use] : groups_) {
    const Term group = Term::from_bits(key);
    const bool is_global = group.is_address() && terms.statics()[group.index()].is_private;
    if (use.has_other || (is_regrouped_ && !is_global))
      misused.insert(use.locks.begin(), use.locks.end());
  }
}

void LockCensus::merge(const LockCensus& other) {
  is_regrouped_ |= other.is_regrouped_;
  for (const auto& [key, theirs] : other.groups_) {
    Use& use = groups_[key];
    use.has_other |= theirs.has_other;
    for (const Site& site : theirs.locks)
      if (!llvm::is_contained(use.locks, site)) use.locks.push_back(site);
  }
}

} // namespace handoff::search
