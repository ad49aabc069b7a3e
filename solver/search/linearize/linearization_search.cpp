#include "solver/search/linearize/linearization_search.h"

#include "solver/search/step/transfer.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

Ending ending_if(bool reached) { return reached ? Ending::reached : Ending::impossible; }

/// Whether exactly these cells satisfy the assertion.
Ending satisfies(Memory& memory, const Cases& cases, const Frame& frame, const Cells& cells) {
  Cells rest;
  Cells taken;
  if (!compose(memory.path(), rest, cells)) return Ending::impossible;
  const Transfer transfer = split_off(memory.path(), cases, frame, rest, taken);
  if (transfer == Transfer::too_deep) return Ending::cut;
  return ending_if(transfer == Transfer::done && rest.empty());
}

/// Gives each of these statics an address of the specification's choice, apart from the others.
void lay_out(Memory& memory, const std::vector<StaticId>& movable) {
  Path& path = memory.path();
  const std::vector<Static>& statics = path.terms().statics();
  auto& layout = memory.store().layout;
  for (StaticId id = 0; id < StaticId(statics.size()); ++id) layout.push_back(Term::address(id));
  TermList taken;
  for (const StaticId id : movable) {
    layout[id] = path.fresh(aligned_to(statics[id].shape.alignment));
    const std::size_t of_others = taken.size();
    for (const Word offset : statics[id].shape.offsets) {
      taken.push_back(layout[id].with_offset(offset));
      path.assume_transferable(taken.back());
      for (std::size_t other = 0; other < of_others; ++other)
        path.assume_apart(taken.back(), taken[other]);
    }
  }
}

} // namespace

LinearizationSearch::LinearizationSearch(const Program& specification, SolverCache& solver,
                                         int unroll, bool is_symmetric)
    : program_(specification), solver_(solver), unroll_(unroll), is_symmetric_(is_symmetric),
      canonicalizer_(solver.terms(), specification, nullptr), packer_({&specification}) {}

std::optional<SpecificationRun> LinearizationSearch::find(const HistoryQuestion& history,
                                                          const PathCondition& path_condition,
                                                          Demands demands) {
  history_ = &history;
  inputs_ = path_condition.variables;
  demands_ = demands;
  repeats_ = specification_repeats(unroll_, int(history.calls.size()));
  pending_rank_.clear();
  idle_calls_ = 0;
  for (const CallRecord& call : history.calls)
    pending_rank_.push_back(
        call.is_pending() && call.received.empty() && !history.pending_calls_wait ? idle_calls_++
                                                                                  : -1);
  if (history.pending_calls_wait && !progress_) progress_.emplace(program_).is_tail = true;
  seen_.clear();
  events_.clear();
  found_.reset();
  met_demand_ = met_cut_ = could_start_ = false;
  furthest_time_ = 0;
  height_ = 0;

  Node root;
  root.state.path_condition = path_condition;
  root.state.store = program_.initial_store();
  const auto visit = [&](Node& node) { push(node); };
  for_each_outcome(
      root, [&](Node&, Memory& memory) { return start(memory); }, visit);
  while (height_ > 0 && !found_) {
    Node& node = stack_[height_ - 1];
    if (node.candidates.empty()) {
      --height_;
      continue;
    }
    const int call = node.candidates.pop_back_val();
    for_each_outcome(
        node, [&](Node& next, Memory& memory) { return advance(next, memory, call); }, visit);
  }
  return std::move(found_);
}

void LinearizationSearch::for_each_outcome(const Node& from, Action action,
                                           llvm::function_ref<void(Node&)> visit) {
  // The last action of a run is tried from inside the visit of another, so it needs its own node.
  Node& node = &from == &next_ ? last_ : next_;
  const OwnChoices own{inputs_, demands_ == Demands::allowed, node.demands};
  Choices choices;
  do {
    if (++states_ % 1024 == 0) solver_.budget().poll();
    node.state.path_condition = from.state.path_condition;
    node.state.store = from.state.store;
    node.state.threads = from.state.threads;
    node.state.calls = from.state.calls;
    node.waiting = from.waiting;
    node.demands = from.demands;
    node.last_event = from.last_event;
    Path path(solver_, node.state.path_condition, choices, &own);
    Memory memory(program_, node.state.store, path);
    const Ending ending = action(node, memory);
    if (demands_ == Demands::forbidden && !node.demands.empty()) met_demand_ = true;
    if (!memory.is_running()) continue;
    if (ending == Ending::cut) met_cut_ = true;
    if (ending == Ending::reached) visit(node);
  } while (!found_ && choices.advance());
}

Ending LinearizationSearch::start(Memory& memory) {
  if (!history_->movable_statics.empty()) lay_out(memory, history_->movable_statics);
  const Ending claim = claim_footprint(memory, history_->footprint);
  if (claim != Ending::reached) return claim;
  could_start_ = true;
  return run_initialiser(memory, repeats_);
}

void LinearizationSearch::note(Node& node, RunEvent event) {
  events_.push_back({event, node.last_event});
  node.last_event = int(events_.size()) - 1;
}

Ending LinearizationSearch::receive_call(Node& node, Memory& memory, int call, TermList& carried) {
  const CallRecord& record = history_->calls[call];
  note(node, {call, false});
  accept(memory, record.received);
  if (history_->contract == nullptr) return Ending::reached;
  const MethodCases& method = (*history_->contract)[record.method];
  Slots slots(method, record.arguments);
  const Ending ending = satisfies(memory, method.precondition,
                                  memory.frame(slots.all(), record.thread), record.received);
  slots.carry(carried);
  return ending;
}

Ending LinearizationSearch::advance(Node& node, Memory& memory, int call) {
  const CallRecord& record = history_->calls[call];
  auto& threads = node.state.threads;
  auto* thread = std::ranges::lower_bound(threads, call, {}, &Thread::call);
  if (thread == threads.end() || thread->call != call) {
    node.waiting.erase(llvm::find(node.waiting, call));
    thread =
        threads.insert(thread, begin_call(memory, record.method, record.thread, record.arguments));
    thread->call = call;
    if (const Ending ending = receive_call(node, memory, call, thread->slots);
        ending != Ending::reached)
      return ending;
  }

  const Transaction transaction = run_transaction(memory, *thread, {.repeats = repeats_});
  if (transaction.cut_loop >= 0 && memory.is_running()) met_cut_ = true;
  if (transaction.end == Transaction::End::nowhere) return Ending::impossible;
  if (transaction.end == Transaction::End::parked && thread->at != Thread::stuck) {
    forget_dead_locals(program_, *thread);
    return Ending::reached;
  }
  if (record.is_pending() && history_->pending_calls_wait && !transaction.spins)
    return Ending::impossible;
  if (!record.is_pending()) {
    if (transaction.end != Transaction::End::at_return) return Ending::impossible;
    if (const Ending ending = match_return(memory, *thread); ending != Ending::reached)
      return ending;
    note(node, {call, true});
  }
  threads.erase(thread);
  return Ending::reached;
}

/// The history's cells satisfy the postcondition, which is precise, so if the specification has
/// them, they are what it returns.
Ending LinearizationSearch::match_return(Memory& memory, Thread& thread) {
  const CallRecord& record = history_->calls[thread.call];
  const Term result = result_of(memory, thread);
  memory.path().assume_equal(result, record.result);
  if (!memory.is_running() || !subtract(memory.path(), memory.store().cells, record.given))
    return Ending::impossible;
  for (const CellTerm& cell : record.given) memory.remember(cell.address);
  if (history_->contract == nullptr) return Ending::reached;
  const MethodCases& method = (*history_->contract)[record.method];
  Slots slots(method, thread.slots, record.result);
  return satisfies(memory, method.postcondition, memory.frame(slots.all(), record.thread),
                   record.given);
}

/// Calls that never took a step are still part of the history.
Ending LinearizationSearch::accept_the_rest(Node& node, Memory& memory) {
  for (const int call : node.waiting) {
    TermList carried;
    if (const Ending ending = receive_call(node, memory, call, carried); ending != Ending::reached)
      return ending;
    if (!history_->pending_calls_wait) continue;
    const CallRecord& record = history_->calls[call];
    node.state.threads.push_back(
        begin_call(memory, record.method, record.thread, record.arguments));
  }
  if (history_->pending_calls_wait)
    for (const Thread& thread : node.state.threads)
      if (const Ending ending = wait_alone(memory, thread, progress_.value(), repeats_);
          ending != Ending::reached)
        return ending;
  if (!memory.is_running()) return Ending::impossible;
  const Term residue = memory.path().residual_demand();
  if (residue.is_true()) return Ending::reached;
  node.demands.push_back(residue);
  return ending_if(demands_ == Demands::allowed);
}

/// Lets in every call that began before the earliest return that is still owed, and gives its time.
int LinearizationSearch::admit(Node& node) const {
  const std::vector<CallRecord>& calls = history_->calls;
  int deadline = CallRecord::pending;
  for (const int call : node.waiting) deadline = std::min(deadline, calls[call].returned_at);
  for (const Thread& thread : node.state.threads)
    deadline = std::min(deadline, calls[thread.call].returned_at);
  const bool has_times = history_->predecessors.empty();
  for (int& next = node.state.calls;
       next < int(calls.size()) && (!has_times || calls[next].called_at < deadline); ++next) {
    node.waiting.push_back(next);
    deadline = std::min(deadline, calls[next].returned_at);
  }
  return deadline;
}

bool LinearizationSearch::may_start(const Node& node, int call) const {
  return history_->predecessors.empty() ||
         llvm::none_of(history_->predecessors[call], [&](int earlier) {
           return llvm::is_contained(node.waiting, earlier) ||
                  std::ranges::count(node.state.threads, earlier, &Thread::call) > 0;
         });
}

/// A pending call that brings no memory need never start, so having it in hand is a strength.
bool LinearizationSearch::is_new(Node& node) {
  State& state = node.state;
  if (state.path_condition.variables > inputs_ || !state.store.cells.empty() ||
      demands_ == Demands::allowed)
    canonicalizer_.run(state, {.is_symmetric = false, .pinned = inputs_});
  std::ranges::sort(state.threads, {}, &Thread::call);

  llvm::SmallVector<int, 16> owed;
  llvm::SmallVector<std::uint64_t, 2> in_hand((idle_calls_ + 63) / 64);
  for (const int call : node.waiting) {
    if (const int rank = pending_rank_[call]; rank >= 0)
      in_hand[rank / 64] |= std::uint64_t{1} << rank % 64;
    else
      owed.push_back(call);
  }
  return seen_.insert(packer_.pack(state, owed, in_hand)) >= 0;
}

void LinearizationSearch::list_candidates(Node& node) const {
  const std::vector<CallRecord>& calls = history_->calls;
  node.candidates.clear();
  for (const int call : node.waiting) {
    if (!may_start(node, call)) continue;
    const auto is_twin = [&](int other) {
      return pending_rank_[other] >= 0 && calls[other].method == calls[call].method &&
             calls[other].arguments == calls[call].arguments;
    };
    if (!is_symmetric_ || pending_rank_[call] < 0 || llvm::none_of(node.candidates, is_twin))
      node.candidates.push_back(call);
  }
  for (const Thread& thread : node.state.threads) node.candidates.push_back(thread.call);
  std::ranges::sort(node.candidates, std::greater(),
                    [&](int call) { return std::pair(calls[call].returned_at, call); });
}

void LinearizationSearch::push(Node& node) {
  const int deadline = admit(node);
  furthest_time_ = std::max(furthest_time_, deadline);
  if (!is_new(node)) return;
  if (deadline == CallRecord::pending)
    for_each_outcome(
        node, [&](Node& last, Memory& memory) { return accept_the_rest(last, memory); },
        [&](Node& last) { found_ = run_of(last); });
  if (found_) return;
  if (height_ == stack_.size()) stack_.emplace_back();
  Node& top = stack_[height_++];
  std::swap(top.state.path_condition, node.state.path_condition);
  std::swap(top.state.store, node.state.store);
  top.state.threads.swap(node.state.threads);
  top.state.calls = node.state.calls;
  top.waiting = node.waiting;
  top.demands = node.demands;
  top.last_event = node.last_event;
  list_candidates(top);
}

SpecificationRun LinearizationSearch::run_of(const Node& node) const {
  SpecificationRun run{node.demands, node.state.path_condition.variables};
  for (int at = node.last_event; at >= 0; at = events_[at].previous)
    run.events.push_back(events_[at].event);
  std::ranges::reverse(run.events);
  return run;
}

} // namespace handoff::search
