#include "solver/search/step/transaction.h"

#include "models/ir/walk.h"
#include "models/passes/control_flow.h"
#include "solver/search/step/mover_watch.h"
#include "solver/search/step/waiting.h"
#include "solver/search/step/weak_memory.h"

#include <llvm/ADT/STLExtras.h>

#include <utility>

namespace handoff::search {
namespace {

class TransactionRun {
  using End = Transaction::End;

public:
  TransactionRun(Memory& memory, Thread& thread, const TransactionRules& rules)
      : memory_(memory), path_(memory.path()), thread_(thread), rules_(rules),
        code_(memory.program().routines[thread.routine]),
        frame_(memory.frame(thread.locals, thread.id)), weak_(rules.weak) {
    if (rules.movers != nullptr) movers_.emplace(*rules.movers, memory, thread);
  }

  Transaction run() {
    thread_.is_paused = false;
    if (ScalarsetWatch* scalarset = memory_.scalarset()) scalarset->between_instructions();
    SplitProfile& profile = path_.solver().profile();
    while (!ended_ && memory_.is_running()) {
      profile.running = &instruction();
      if (rules_.dead_cells != nullptr) rules_.dead_cells->before(instruction().command);
      const Site site{thread_.routine, thread_.at};
      std::visit([&](const auto& command) { perform(command); }, instruction().command);
      if (ScalarsetWatch* scalarset = memory_.scalarset()) scalarset->after_instruction(site);
    }
    profile.running = nullptr;
    if (!memory_.is_running()) transaction_.end = End::nowhere;
    if (rules_.dead_cells != nullptr && transaction_.end != End::nowhere &&
        thread_.at != Thread::stuck)
      rules_.dead_cells->park(code_.live[thread_.at]);
    return transaction_;
  }

private:
  /// The state at a Repeat, to recognise an iteration that changes nothing.
  struct Snapshot {
    Label at;
    TermList live;
    Store store;
    bool operator==(const Snapshot&) const = default;
  };

  /// The state before a read that may be stale, to the same end.
  struct Progress {
    Label at;
    TermList live;
    int effects;
    std::size_t cells;
    bool operator==(const Progress&) const = default;
  };

  TermList live_values() const {
    TermList values;
    for (const LocalId local : code_.live[thread_.at])
      values.push_back(path_.resolve(thread_.locals[local]));
    return values;
  }

  const Instruction& instruction() const { return code_.routine->code[thread_.at]; }
  Term value(const Expr& expr) const { return evaluate(path_.terms(), expr, frame_); }
  bool decide(const Expr& expr) { return path_.decide(holds(path_.terms(), expr, frame_)); }
  void advance() { thread_.at = instruction().next; }

  void finish(End end) {
    transaction_.end = end;
    ended_ = true;
  }

  /// What the thread has done so far has happened, unless it is inside an atomic block.
  void get_stuck() {
    thread_.at = Thread::stuck;
    finish(atomic_depth_ == 0 && transaction_.was_visible ? End::parked : End::nowhere);
  }

  Sharing sharing(Term address) {
    const Sharing found = rules_.sharing ? rules_.sharing(address) : Sharing::shared;
    if (rules_.notes_findings)
      memory_.accesses().findings.push_back({thread_.at, Finding::Question::is_private,
                                             found == Sharing::own, memory_.spelling_of(address)});
    return found;
  }

  /// Whether the next event still belongs to this transaction. If not, parks the thread.
  bool admit(bool may_come_before, bool may_come_after) {
    if (atomic_depth_ > 0) return true;
    if (rules_.granularity == Granularity::event) may_come_before = may_come_after = false;
    if (transaction_.was_visible && !may_come_after && rules_.granularity != Granularity::alone) {
      finish(End::parked);
      return false;
    }
    transaction_.was_visible = transaction_.was_visible || !may_come_before;
    return true;
  }

  /// Moving an access makes reads stale. If loops keep storing, they could then be so for ever.
  bool is_pinned() const {
    return rules_.progress != nullptr && rules_.progress->loops_store &&
           rules_.progress->place_of(thread_).is_in_loop;
  }

  /// Whether this way through the transaction is the one in which the thread has to wait here.
  bool tries_waiting() {
    return rules_.progress != nullptr && atomic_depth_ == 0 && !transaction_.was_visible &&
           rules_.progress->place_of(thread_).may_wait && path_.pick(2) == 1;
  }

  void wait() {
    if (Recording* recording = memory_.recording())
      recording->moves.push_back({Move::Kind::wait, thread_.id});
    transaction_.has_waited = transaction_.may_recur = true;
    finish(End::parked);
  }

  /// A read that may be stale has many outcomes, which a loop would multiply. So an iteration
  /// that has only seen more is dropped, and after any other the thread pauses, for equal states
  /// to be found.
  bool admit_weak_read(Mobility mobility) {
    if (is_pinned() && !mobility.may_be_advanced) mobility.may_be_delayed = false;

    if (atomic_depth_ == 0 && rules_.granularity == Granularity::transaction &&
        mobility.may_be_delayed && !mobility.may_be_advanced && !thread_.repeats.empty()) {
      Progress now{thread_.at, live_values(), memory_.changes() + weak_->machine().effects(),
                   memory_.store().cells.size()};
      const bool is_futile = weak_->is_monotone() && llvm::is_contained(reads_, now);
      thread_.is_paused = !reads_.empty() && repeats_ > 0 && !transaction_.was_visible;
      if (is_futile || thread_.is_paused) {
        finish(is_futile && rules_.progress == nullptr ? End::nowhere : End::parked);
        if (rules_.progress != nullptr) thread_.is_paused = false;
        return false;
      }
      reads_.push_back(std::move(now));
    }
    return admit(mobility.may_be_delayed, mobility.may_be_advanced);
  }

  Movers::Kind mover_kind() const {
    return movers_ && atomic_depth_ == 0 ? movers_->kind() : Movers::Kind::visible;
  }

  bool is_delayed_as_mover() const {
    return !transaction_.was_visible && mover_kind() == Movers::Kind::access;
  }

  bool admit_access(llvm::function_ref<Sharing()> sharing_of_cell) {
    if (is_delayed_as_mover()) return true;
    const bool is_own = atomic_depth_ == 0 && rules_.granularity == Granularity::transaction &&
                        sharing_of_cell() == Sharing::own;
    return admit(is_own, is_own);
  }

  void record_move() {
    if (Recording* recording = memory_.recording()) {
      recording->moves.push_back({Move::Kind::step, thread_.id});
      memory_.watch(&recording->moves.back().values, nullptr);
    }
  }

  void run_event() {
    record_move();
    const auto* store = std::get_if<command::Store>(&instruction().command);
    const bool is_watched = movers_ && (store != nullptr || is<command::Load>(instruction()));
    if (is_watched)
      movers_->before_access(store != nullptr ? std::optional(value(store->address)) : std::nullopt,
                             is_delayed_as_mover(), repeats_ > 0);
    if (weak_ != nullptr) {
      weak_->perform(instruction().command, frame_);
      transaction_.was_visible |= weak_->machine().has_written();
    } else {
      execute(path_.terms(), instruction().command, frame_, memory_);
    }
    memory_.watch(nullptr, nullptr);
    if (is_watched) movers_->after_access();
    if (rules_.dead_cells != nullptr && store != nullptr)
      rules_.dead_cells->note_overwrite(memory_.last_cell());
    if (rules_.dead_cells != nullptr && is<command::Load>(instruction()))
      rules_.dead_cells->note_load(memory_.last_cell(), target_of(instruction().command));
    advance();
  }

  /// The cell's sharing is found first, because the write itself may publish it.
  void run_write(Sharing cell) {
    const int before = memory_.changes();
    const Label label = thread_.at;
    run_event();
    if (rules_.notes_findings)
      memory_.accesses().findings.push_back(
          {label, Finding::Question::is_unchanged, memory_.changes() == before,
           is<command::Store>(code_.routine->code[label]) ? memory_.last_cell() : Term()});
    if (memory_.changes() == before) return;
    if (cell != Sharing::own) memory_.accesses().is_quiet = false;
    if (cell == Sharing::shared && code_.can_finish[label])
      transaction_.committed_writes.push_back(label);
  }

  void perform(const command::Assign& assign) {
    execute(path_.terms(), instruction().command, frame_, memory_);
    thread_.locals[assign.target] = path_.settle(thread_.locals[assign.target]);
    advance();
  }

  void perform(const command::Choose& choose) {
    if (!admit(true, true)) return;
    run_event();
    transaction_.has_chosen |= !choose.may_be_spurious;
    if (choose.may_be_spurious && !rules_.allows_spurious &&
        thread_.locals[choose.target] == Term())
      path_.abandon();
  }

  void perform(const command::Sleepers& operation) {
    if (!thread_.sleeps_on.empty() && tries_waiting()) return wait();
    if (!admit(false, false)) return;
    transaction_.was_visible = true;
    memory_.accesses().is_quiet = false;
    record_move();
    memory_.watch(nullptr, nullptr);
    update_sleepers(memory_, thread_, rules_.threads, operation, rules_.allows_spurious);
    advance();
  }

  /// Whether the load begins an update that has no way to fail, such as taking a lock.
  bool leads_to_store(const command::Load& load) const {
    for (const Instruction* at = &instruction();;) {
      at = &code_.routine->code[at->next];
      if (const auto* store = std::get_if<command::Store>(&at->command))
        return store->address == load.address;
      bool moves_address = false;
      for_each_node(load.address, [&](const Expr& node) {
        moves_address |=
            node == Expr::local(load.target) || node == Expr::local(target_of(at->command));
      });
      if (moves_address ||
          !(is<command::Assume>(*at) || is<command::Assert>(*at) || is<command::Assign>(*at)))
        return false;
    }
  }

  void perform(const command::Load& load) {
    if (weak_ != nullptr && atomic_depth_ > 0 && load.needs == command::Load::Needs::whole &&
        leads_to_store(load))
      weak_->machine().expect_write();

    if (weak_ != nullptr ? admit_weak_read(weak_->mobility(load, value(load.address)))
        : load.is_constant || load.is_settled
            ? admit(true, true)
            : admit_access([&] { return sharing(value(load.address)); }))
      run_event();
  }

  void perform(const command::Store& store) {
    if (weak_ != nullptr) {
      // A loop that stores the same value again is not spinning: each store can be read.
      const bool stays = repeats_ > 0 || is_pinned() ||
                         (rules_.progress != nullptr && rules_.progress->suspends_threads);
      const Mobility mobility = weak_->mobility(store, value(store.address), stays);
      if (admit(mobility.may_be_delayed, mobility.may_be_advanced)) run_event();
    } else if (const Sharing found = sharing(value(store.address));
               admit_access([&] { return found; })) {
      run_write(found);
    }
  }

  void perform(const command::New& /*allocation*/) {
    if (admit(true, false)) run_event();
  }

  void perform(const command::Delete& deletion) {
    const Term address = value(deletion.address);
    const bool is_own = weak_ != nullptr
                            ? weak_->may_advance_losses()
                            : std::ranges::all_of(deletion.shape.offsets, [&](Word offset) {
                                return sharing(path_.terms().plus(address, offset)) == Sharing::own;
                              });
    if (!admit(false, is_own)) return;
    for (const Word offset : deletion.shape.offsets) {
      const Term cell = path_.terms().plus(address, offset);
      if (movers_) movers_->before_delete(cell);
      if (rules_.dead_cells != nullptr)
        rules_.dead_cells->note_overwrite(memory_.spelling_of(cell));
    }
    run_event();
  }

  void perform(const command::Collect& /*operation*/) {
    if (admit(false, false)) run_write(Sharing::shared);
  }

  void perform(const command::Assume& assume) {
    // Until something has happened, a thread that blocks might as well not have moved.
    if (atomic_depth_ > 0 || !transaction_.was_visible)
      execute(path_.terms(), instruction().command, frame_, memory_);
    else if (!decide(assume.condition))
      return get_stuck();
    advance();
  }

  void perform(const command::Assert& /*assertion*/) {
    execute(path_.terms(), instruction().command, frame_, memory_);
    if (memory_.fault()) record_move();
    advance();
  }

  void perform(const command::Branch& branch) {
    thread_.at = decide(branch.condition) ? instruction().next : branch.otherwise;
  }

  void perform(const command::Skip& /*skip*/) { advance(); }

  void perform(const command::Fence& fence) {
    if (weak_ != nullptr) weak_->machine().fence(fence.order);
    advance();
  }

  void perform(const command::BeginAtomic& begin) {
    if (tries_waiting()) {
      assume_blocked(memory_, thread_, rules_.repeats);
      return wait();
    }
    if (rules_.progress != nullptr && atomic_depth_ == 0) snapshots_.clear();

    const Movers::Kind kind = mover_kind();
    if (!(weak_ != nullptr ? admit_weak_read(weak_->mobility_of_block())
                           : admit(kind == Movers::Kind::acquire, kind == Movers::Kind::release)))
      return;
    if (movers_ && kind != Movers::Kind::visible) movers_->enter_lock();
    if (weak_ != nullptr) weak_->machine().begin_block(begin);
    ++atomic_depth_;
    advance();
  }

  void perform(const command::EndAtomic& /*end*/) {
    if (weak_ != nullptr) weak_->machine().end_block();
    --atomic_depth_;
    if (movers_) movers_->leave_block();
    advance();
  }

  void perform(const command::EnterLoop& enter) {
    thread_.repeats[enter.loop] = 0;
    advance();
  }

  void perform(const command::Repeat& repeat) {
    const Loop& loop = code_.routine->loops[repeat.loop];
    const bool leaves_states = rules_.progress != nullptr && atomic_depth_ == 0;
    if (++repeats_ % 64 == 0) path_.solver().budget().poll();
    transaction_.spins = !leaves_states && is_spinning();
    if (transaction_.spins) return get_stuck();

    const bool is_counted =
        rules_.counted != nullptr && (*rules_.counted)[code_.first_loop + repeat.loop];
    if (thread_.repeats[repeat.loop]++ >=
        repeat_limit(loop, is_counted ? rules_.unroll : rules_.repeats)) {
      transaction_.cut_loop = repeat.loop;
      if (!is_counted && movers_) movers_->give_up_in_loops();
      return get_stuck();
    }
    if (loop.constant_trips == 0 && thread_.repeats[repeat.loop] > 2)
      path_.solver().profile().note();
    advance();
    if (leaves_states && loop.constant_trips == 0 && std::exchange(transaction_.may_recur, true))
      finish(End::parked);
  }

  /// Whether the last iteration changed nothing. Across transactions, state caching finds that out.
  /// The first Repeat of a transaction is let through, because most transactions have no second.
  bool is_spinning() {
    if (repeats_ == 1 || (rules_.counts_linked_calls && transaction_.linked_calls > 0))
      return false;
    Snapshot now{thread_.at, live_values(), memory_.store()};
    const auto last = std::ranges::find(snapshots_, now.at, &Snapshot::at);
    if (last == snapshots_.end()) {
      snapshots_.push_back(std::move(now));
      return false;
    }
    if (*last == now) return true;
    *last = std::move(now);
    return false;
  }

  void perform(const command::Linked& mark) {
    transaction_.linked_calls += mark.is_call ? 1 : 0;
    transaction_.has_linked_return |= !mark.is_call;
    // A call that is counted must leave a state even if its first step has to wait for ever.
    transaction_.was_visible |= mark.is_call && rules_.counts_linked_calls;
    advance();
  }

  void perform(const command::Call& /*call*/) { finish(End::at_call); }
  void perform(const command::Return& /*exit*/) { finish(End::at_return); }

  Memory& memory_;
  Path& path_;
  Thread& thread_;
  const TransactionRules& rules_;
  const Code& code_;
  const Frame frame_;
  WeakMemory* weak_;
  Transaction transaction_;
  bool ended_ = false;
  int atomic_depth_ = 0;
  int repeats_ = 0;
  std::optional<MoverWatch> movers_;
  std::vector<Snapshot> snapshots_;
  llvm::SmallVector<Progress, 2> reads_;
};

} // namespace

Transaction run_transaction(Memory& memory, Thread& thread, const TransactionRules& rules) {
  return TransactionRun(memory, thread, rules).run();
}

void forget_dead_locals(const Program& program, Thread& thread) {
  std::span<const LocalId> live;
  if (thread.at != Thread::stuck) live = program.routines[thread.routine].live[thread.at];
  for (LocalId local = 0; local < LocalId(thread.locals.size()); ++local) {
    if (!live.empty() && live.front() == local)
      live = live.subspan(1);
    else
      thread.locals[local] = Term();
  }
}

Term result_of(Memory& memory, Thread& thread) {
  const Routine& routine = *memory.program().routines[thread.routine].routine;
  const Expr& value = std::get<command::Return>(routine.code[thread.at].command).value;
  Path& path = memory.path();
  return path.settle(evaluate(path.terms(), value, memory.frame(thread.locals, thread.id)));
}

} // namespace handoff::search
