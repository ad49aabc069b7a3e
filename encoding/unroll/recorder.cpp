#include "encoding/unroll/recorder.h"

#include "encoding/unroll/collections.h"
#include "models/ir/walk.h"

#include <utility>

namespace handoff::unrolling {
namespace {

/// Far beyond what Z3 can decide, and low enough for recursion over terms to fit a stack.
constexpr int max_size = 10'000;

const Threshold whole_share = Threshold::at_least(Share::whole());

} // namespace

Recorder::Recorder(Workspace& shared, const Component& component, Events& events, bool is_subject)
    : workspace(shared), terms(shared.terms), component_(component), events_(events),
      memory_model_(is_subject ? shared.preparation.problem.memory_model : MemoryModel::sc),
      deletes_(has_command<command::Delete>(component)),
      goes_by_name_(is_subject && shared.preparation.guesses.level(own_names_of(component)) == 0) {}

void Recorder::begin_atomic_step(command::BeginAtomic begin) {
  if (cursor.atomic_depth++ > 0) return;
  ++cursor.atomic_step;
  cursor.begin = begin;
}

void Recorder::end_atomic_step() {
  finish_transfers();
  if (--cursor.atomic_depth > 0) return;
  cursor.block_accesses.clear();
  const Point at = here();
  const Term completed = terms.either(events_.is_completed(at), cursor.path);
  events_.completed[{at.thread, at.atomic_step}] = completed;
  if (cursor.thread != 0) cursor.known.clear(); // The initialiser runs alone.
}

Step& Recorder::begin_event(const void* owner) {
  begin_atomic_step();
  guess_reads_as(owner);
  return events_.steps.emplace_back(Step{.at = here(), .reached = cursor.path});
}

Point Recorder::here() { return {cursor.thread, cursor.atomic_step, events_.next_index++}; }

void Recorder::grow() {
  if (++size_ > max_size)
    throw std::length_error("the unrolled program is too large for one formula; lower the bounds "
                            "or use the search engine");
}

Term Recorder::choose(Domain domain) {
  return events_.steps.back().values.emplace_back(workspace.fresh.word(domain));
}

void Recorder::assume(Term condition) {
  if (!condition.is_true()) grow();
  cursor.path = terms.both(cursor.path, condition);
}

void Recorder::stop_unless(Term condition, Stop stop) {
  stop.at = here();
  stop.reached = terms.both(cursor.path, terms.negate(condition));
  stop.is_in_atomic_step = cursor.atomic_depth > 0;
  if (!stop.reached.is_false()) events_.stops.push_back(stop);
  assume(condition);
}

bool Recorder::is_guessed(ViolationKind violation) const {
  return goes_by_name_ && (violation == ViolationKind::unsafe_access ||
                           violation == ViolationKind::missing_ownership);
}

void Recorder::fault_unless(Term condition, ViolationKind violation) {
  if (is_guessed(violation))
    stop_unless(
        condition,
        {.kind = Stop::Kind::wrong_guess, .guess = own_names_of(component_), .wider_level = 1});
  else
    stop_unless(condition, {.kind = Stop::Kind::fault, .violation = violation});
}

void Recorder::stop_going_by_name() {
  if (goes_by_name_) fault_unless(Term::truth(false), ViolationKind::unsafe_access);
}

Access Recorder::access(Space space, Term address, Term condition) {
  return {here(),
          terms.both(cursor.path, condition),
          space,
          address,
          /*is_ordinary=*/false,
          goes_by_name_ && space == heap_space};
}

Access Recorder::access_by_code(Term address) {
  Access where = access(heap_space, address);
  where.is_ordinary = workspace.preparation.guesses.level(ordinary_addresses_of(component_)) == 0;
  return where;
}

Term Recorder::ask(Demand demand) {
  demand.met = workspace.fresh.of(Sort::boolean);
  return events_.demands.emplace_back(std::move(demand)).met;
}

Term Recorder::holds(Space space, Term address, Threshold threshold, Cells besides) {
  return ask({access(space, address), threshold, std::move(besides)});
}

Term Recorder::holds_for_code(Term address, Threshold threshold, bool ignores_losses) {
  if (is_always_owned(address)) return Term::truth(true);
  return ask({access_by_code(address), threshold, {}, ignores_losses});
}

bool Recorder::is_always_owned(Term address) const {
  if (deletes_ || !address.is_address()) return false;
  const Static& object = terms.statics()[address.index()];
  return object.is_private && std::ranges::binary_search(object.shape.offsets, address.offset()) &&
         std::ranges::count(component_.globals, StaticId(address.index())) > 0;
}

Term Recorder::read(const Access& where, int least_sight) {
  grow();
  const int level = std::max(least_sight, workspace.preparation.guesses.level(site_));
  return events_.reads.emplace_back(Read{where, workspace.fresh.word(), site_, level}).value;
}

Term Recorder::read_where(Term condition, Space space, Term address) {
  return read(access(space, address, condition), sight::any_contents);
}

KnownCell* Recorder::find_known(Space space, Term address) {
  const auto found = std::ranges::find_if(cursor.known, [&](const KnownCell& cell) {
    return cell.space == space && cell.address == address;
  });
  return found == cursor.known.end() ? nullptr : &*found;
}

void Recorder::forget(Space space, Term address) {
  std::erase_if(cursor.known, [&](const KnownCell& cell) {
    return cell.space == space && !workspace.origins.same_origin(cell.address, address).is_false();
  });
}

void Recorder::require_share(Term address, Threshold threshold) {
  const Term is_held = holds_for_code(address, threshold);
  if (is_weak() && !cursor.block_accesses.empty() && !goes_by_name_) note_miss(address, is_held);
  fault_unless(is_held, ViolationKind::unsafe_access);
}

void Recorder::require_whole(Term address) {
  KnownCell* known = find_known(heap_space, address);
  if (known != nullptr && std::exchange(known->is_whole, true)) return;
  require_share(address, whole_share);
}

Term Recorder::load(Term address, command::Load::Needs needs) {
  const bool needs_whole = needs == command::Load::Needs::whole;
  if (needs_whole) require_whole(address);
  // Under weak memory each load has an order of its own, even where its value is known.
  if (const KnownCell* known = find_known(heap_space, address); known != nullptr && !is_weak())
    return known->value;
  if (needs == command::Load::Needs::former_share && !is_always_owned(address))
    return read_stale(address);
  if (!needs_whole) require_share(address, some_share());
  const Access where = access_by_code(address);
  const Term value = read(where, sight::computed_values);
  note_load(where);
  if (find_known(heap_space, address) == nullptr)
    cursor.known.push_back({heap_space, address, value, needs_whole});
  return value;
}

Term Recorder::read_stale(Term address) {
  // What it sees depends on whether the cell is held under any name.
  stop_going_by_name();
  fault_unless(holds_for_code(address, some_share(), /*ignores_losses=*/true),
               ViolationKind::unsafe_access);
  const Term is_held = holds_for_code(address, some_share());
  Access where = access_by_code(address);
  Term sees_cell = is_held;
  if (is_weak()) {
    const Term is_stale = workspace.fresh.of(Sort::boolean);
    events_.stale_queries.push_back({where, is_stale, is_held});
    events_.steps.back().has_values = is_stale;
    sees_cell = terms.negate(is_stale);
  }
  // Under tso a load that gives any value reads the loss of its cell, and so is in the graph too.
  const bool is_tso = memory_model() == MemoryModel::tso;
  if (is_tso) note_load(where);
  where.reached = terms.both(where.reached, sees_cell);
  if (!is_tso) note_load(where);
  const Term anything = choose(Domain::any);
  workspace.origins.note_arbitrary(anything);
  return terms.ite(sees_cell, read(where, sight::computed_values), anything);
}

void Recorder::store(Term address, Term value) {
  if (compares_stores) load(address, command::Load::Needs::whole);
  require_whole(address);
  const KnownCell* known = find_known(heap_space, address);
  cursor.changed = known == nullptr
                       ? Term::truth(true)
                       : terms.either(cursor.changed, terms.differ(known->value, value));
  events_.writes.push_back({access_by_code(address), value});
  note_store(events_.writes.back(), /*is_update=*/known != nullptr);
  forget(heap_space, address);
  cursor.known.push_back({heap_space, address, value, true});
}

void Recorder::discard(Term address) {
  require_whole(address);
  change_share(heap_space, {Term::truth(true), address, Term(), Share(-1, 1)});
}

void Recorder::gain(Term address, Term value, Share share) {
  const Term base = address.with_offset(0);
  if (events_.blocks.empty() || events_.blocks.back().address != base)
    events_.blocks.push_back({base});
  events_.blocks.back().cells.push_back(address);
  workspace.origins.note_transferable(address);
  workspace.origins.note_arbitrary(value);
  receive({Term::truth(true), address, value, share}, /*is_fresh=*/true);
}

void Recorder::receive(const GuardedCell& cell, bool is_fresh) {
  // Shares under two names can belong to one location, whose accesses must all be related.
  if (memory_model_ != MemoryModel::sc && !cell.share.is_whole()) stop_going_by_name();
  // A cell must fit with what is held under any name.
  const bool went_by_name = std::exchange(goes_by_name_, false);
  std::vector<Term> conditions{
      terms.negate(holds(heap_space, cell.address, Threshold::above(Share::whole() - cell.share)))};
  if (!workspace.origins.is_known_transferable(cell.address))
    conditions.push_back(terms.transferable(cell.address));
  Term is_held = Term::truth(false);
  if (!cell.share.is_whole()) {
    is_held = terms.both(cell.guard, holds(heap_space, cell.address, some_share()));
    conditions.push_back(terms.implies(
        is_held, terms.equal(read_where(is_held, heap_space, cell.address), cell.value)));
  }
  assume(terms.implies(cell.guard, terms.all_of(conditions)));
  const Term was_owned =
      is_weak() && has_stale_reads()
          ? ask({access(heap_space, cell.address), some_share(), {}, /*ignores_losses=*/true})
          : Term::truth(false);
  // Under weak memory, a further share must not hide the writes that its location already has.
  write_where(is_weak() ? terms.both(cell.guard, terms.negate(is_held)) : cell.guard, heap_space,
              cell.address, cell.value);
  change_share(heap_space, cell);
  events_.writes.back().is_first_of_name = events_.share_changes.back().is_first_of_name =
      is_fresh && cell.share.is_whole();
  goes_by_name_ = went_by_name;
  note_gain(events_.writes.back(), cell, was_owned);
}

void Recorder::change_share(Space space, const GuardedCell& cell) {
  events_.share_changes.push_back({access(space, cell.address, cell.guard), cell.share});
  cursor.changed = terms.either(cursor.changed, cell.guard);
  forget(space, cell.address);
  if (space == heap_space && cell.share < Share()) note_loss(cell);
}

void Recorder::write_where(Term condition, Space space, Term address, Term value) {
  events_.writes.push_back({access(space, address, condition), value});
}

Term Recorder::read_register(Space space, Term address) {
  if (const KnownCell* known = find_known(space, address)) return known->value;
  const Term value = read(access(space, address), sight::any_contents);
  cursor.known.push_back({space, address, value, true});
  return value;
}

void Recorder::write_register(Space space, Term address, Term value) {
  const Term old = read_register(space, address);
  if (old == value) return;
  cursor.changed = terms.either(cursor.changed, terms.differ(old, value));
  write_where(Term::truth(true), space, address, value);
  find_known(space, address)->value = value;
}

Term Recorder::collect(const command::Collect& operation, Term key, Term value) {
  note_use_of_collection(operation.collection);
  if (operation.source >= 0) note_use_of_collection(operation.source);
  const Term result = apply_to_collection(*this, component_, operation, key, value);
  if (operation.operation == command::Collect::Operation::take)
    events_.steps.back().values.push_back(result);
  return result;
}

} // namespace handoff::unrolling
