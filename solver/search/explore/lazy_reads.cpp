#include "solver/search/explore/lazy_reads.h"

#include "solver/search/explore/transition.h"

#include <cassert>

namespace handoff::search {

void Stepper::LazyReads::for_each_successor(const State& from, Moves moves, Visit visit) {
  visit_ = visit;
  is_stopped_ = false;
  running_ = from.threads.size();
  height_ = 0;
  writes_.clear();
  root_.state = from;
  if (moves == Moves::of_threads)
    start_rounds();
  else
    start_rounds_with_call();
}

void Stepper::LazyReads::start_rounds() {
  run_threads_ahead(Writes::are_successors);
  for (const Write& write : writes_) add_running_readers(*write.before, write, 0);
}

void Stepper::LazyReads::start_rounds_with_call() {
  calls_.assign(stepper_.setup_.offers.size(), {});
  stepper_.for_each_new_call(root_.state, [&](int method, int id) {
    for_each_way(
        root_, [&](Transition& transition) { transition.call(method, id); },
        [&](Node& called, const Step& step, const Accesses& accesses) {
          if (step.result == Step::Result::none) return;
          if (!accesses.is_quiet) return emit(called, step);
          Chain chain{running_, &called};
          run_ahead(called, chain, Writes::are_successors, calls_[method]);
        });
    return !is_stopped_;
  });
  run_threads_ahead(Writes::are_only_noted);
  for (const Write& write : writes_) {
    if (write.thread < running_)
      add_new_reader(*write.before, write);
    else if (may_add_call(write.before->state, write))
      store(*write.before);
    else
      add_running_readers(*write.before, write, 0);
  }
}

void Stepper::LazyReads::run_threads_ahead(Writes writes) {
  threads_.assign(running_, {});
  for (std::size_t thread = 0; thread < running_; ++thread) {
    Chain chain{thread, &root_};
    run_ahead(root_, chain, writes, threads_[thread]);
  }
  stepper_.footprints_.close();
}

/// Runs a thread alone up to each of its next writes, and notes them in `writes_`.
void Stepper::LazyReads::run_ahead(const Node& from, Chain& chain, Writes writes, Solo& solo) {
  if (from.state.threads[chain.thread].at == Thread::stuck) return;
  const bool emits = writes == Writes::are_successors;
  CellSet changed;
  for_each_way(
      from,
      [&](Transition& transition) {
        if (!emits) transition.leave_out_monitor();
        transition.resume(chain.thread, chain.thread >= running_);
      },
      [&](Node& next, const Step& step, const Accesses& accesses) {
        for (const Finding& finding : accesses.findings)
          if (!llvm::is_contained(solo.findings, in_root(finding)))
            solo.findings.push_back(in_root(finding));
        if (step.result == Step::Result::none) return;
        if (accesses.is_quiet)
          solo.reads.add(accesses.touched);
        else
          changed.add(accesses.changed);
        const Sequel sequel = accesses.is_quiet ? sequel_of(next, chain) : Sequel::must_be_stored;
        if (sequel == Sequel::goes_on) run_ahead(next, chain, writes, solo);
        if (sequel == Sequel::must_be_stored && emits) emit(next, step);
      });
  if (changed.is_empty()) return;
  if (before_writes_.size() == writes_.size()) before_writes_.emplace_back();
  Node& before = before_writes_[writes_.size()];
  before.state = from.state;
  before.past = from.past;
  before.is_root = from.is_root;
  writes_.push_back({&before, chain.thread, changed});
}

/// Ends the round after each choice of at least one reader among the threads from `first` on.
void Stepper::LazyReads::add_running_readers(const Node& from, const Write& write,
                                             std::size_t first) {
  for (std::size_t reader = first; reader < from.state.threads.size(); ++reader) {
    if (reader == write.thread || !solo_of(from, reader).reads.meets(write.cells)) continue;
    Chain chain{reader, &from};
    read_until(from, chain, write, [&](Node& has_read) {
      end_round(has_read, write);
      add_running_readers(has_read, write, reader + 1);
      return true;
    });
  }
}

void Stepper::LazyReads::add_new_reader(const Node& from, const Write& write) {
  const auto on_read = [&](Node& has_read) {
    if (may_add_call(has_read.state, write)) {
      store(has_read);
    } else {
      end_round(has_read, write);
      add_running_readers(has_read, write, 0);
    }
    // From here on it is one of the running readers.
    return false;
  };
  stepper_.for_each_new_call(from.state, [&](int method, int id) {
    if (!calls_[method].reads.meets(write.cells)) return true;
    for_each_way(
        from, [&](Transition& transition) { transition.call(method, id); },
        [&](Node& called, const Step& step, const Accesses& accesses) {
          Chain chain{running_, &called};
          if (step.result == Step::Result::moved && accesses.is_quiet)
            read_until(called, chain, write, on_read);
        });
    return !is_stopped_;
  });
}

/// Runs a thread quietly, and shows each state in which it has just read what the write changes.
/// It goes on from there if `on_read` gives true.
void Stepper::LazyReads::read_until(const Node& from, Chain& chain, const Write& write,
                                    llvm::function_ref<bool(Node&)> on_read) {
  if (from.state.threads[chain.thread].at == Thread::stuck) return;
  bool differs = false;
  for_each_way(
      from,
      [&](Transition& transition) {
        transition.show_monitor_only_reads_of(write.cells);
        transition.resume(chain.thread);
      },
      [&](Node& next, const Step& step, const Accesses& accesses) {
        // From the root a thread is alone, whatever its other transactions have found.
        differs = differs || (!from.is_root && differs_from(solo_of(from, chain.thread), accesses));
        if (differs || step.result == Step::Result::none || !accesses.is_quiet) return;
        const Sequel sequel = sequel_of(next, chain);
        if (sequel == Sequel::must_be_stored) store(next);
        if (sequel == Sequel::goes_on && (!accesses.touched.meets(write.cells) || on_read(next)))
          read_until(next, chain, write, on_read);
      });
  if (differs) store(from);
}

void Stepper::LazyReads::end_round(const Node& from, const Write& write) {
  bool differs = false;
  for_each_way(
      from, [&](Transition& transition) { transition.resume(write.thread); },
      [&](Node& next, const Step& step, const Accesses& accesses) {
        differs = differs || differs_from(solo_of(from, write.thread), accesses);
        if (!differs && step.result == Step::Result::moved) emit(next, step);
      });
  if (differs) store(from);
}

const Stepper::LazyReads::Solo& Stepper::LazyReads::solo_of(const Node& node,
                                                            std::size_t thread) const {
  return thread < running_ ? threads_[thread] : calls_[node.state.threads[thread].routine];
}

/// A cell that the round has gained has no name in the state that it began with.
Finding Stepper::LazyReads::in_root(Finding finding) const {
  const Term cell = finding.cell;
  if (cell.is_node() ||
      (cell.is_variable() && cell.index() >= root_.state.path_condition.variables))
    finding.cell = Term();
  return finding;
}

/// The rounds are made of the transactions that threads have alone. If one may be another here, say
/// because a block has become private, the round cannot go on.
bool Stepper::LazyReads::differs_from(const Solo& solo, const Accesses& accesses) const {
  return llvm::any_of(accesses.findings, [&](Finding now) {
    now = in_root(now);
    return llvm::any_of(solo.findings, [&](const Finding& alone) {
      return alone.at == now.at && alone.question == now.question && alone.answer != now.answer &&
             (alone.cell == now.cell || alone.cell == Term() || now.cell == Term());
    });
  });
}

/// States are visited by number of calls, so a round has one new call before it is stored.
bool Stepper::LazyReads::may_add_call(const State& state, const Write& write) const {
  const Bounds& bounds = stepper_.rules_.bounds;
  return state.calls < bounds.calls && int(state.threads.size()) < bounds.threads &&
         llvm::any_of(calls_, [&](const Solo& call) { return call.reads.meets(write.cells); });
}

/// A thread that is stuck, or back where it was, has nothing more to show. Only the table of states
/// can tell whether it is back up to names, or merge the branches of a long chain.
Stepper::LazyReads::Sequel Stepper::LazyReads::sequel_of(const Node& node, Chain& chain) {
  constexpr int most_nodes = 200;
  const Thread& thread = node.state.threads[chain.thread];
  if (thread.at == Thread::stuck) return Sequel::none;
  bool may_be_back = false;
  for (const Node* earlier = &node; earlier != chain.start;) {
    earlier = earlier->parent;
    const State& state = earlier->state;
    const Thread& then = state.threads[chain.thread];
    if (then.at != thread.at) continue;
    // A loop that has been entered anew has more repeats left.
    if (then.locals == thread.locals && state.store == node.state.store &&
        std::ranges::equal(then.repeats, thread.repeats, std::less_equal()))
      return Sequel::none;
    may_be_back |= state.path_condition.variables != node.state.path_condition.variables;
  }
  return may_be_back || ++chain.nodes > most_nodes ? Sequel::must_be_stored : Sequel::goes_on;
}

/// A way that fails is a successor wherever it is met, and is not shown to `on_way`. One that
/// leads nowhere is, for it might have got somewhere if it had ended sooner.
void Stepper::LazyReads::for_each_way(const Node& from, Move move, OnWay on_way) {
  if (height_ == nodes_.size()) nodes_.emplace_back();
  Node& next = nodes_[height_++];
  next.parent = &from;
  Recording* recording = stepper_.recording_;
  Choices choices;
  for (bool has_way = !is_stopped_; has_way; has_way = !is_stopped_ && choices.advance()) {
    stepper_.poll_now_and_then();
    next.state = from.state;
    if (recording != nullptr) *recording = from.past;
    Transition transition(stepper_, next.state, choices);
    move(transition);
    const Step step = transition.finish_step();
    if (recording != nullptr) next.past = *recording;
    if (step.result == Step::Result::moved || step.result == Step::Result::none)
      on_way(next, step, transition.accesses());
    else
      emit(next, step);
  }
  --height_;
}

void Stepper::LazyReads::emit(Node& node, const Step& step) {
  if (is_stopped_) return;
  if (stepper_.recording_ != nullptr) *stepper_.recording_ = node.past;
  stepper_.tidy(node.state, root_.state);
  is_stopped_ = !visit_(node.state, step);
}

void Stepper::LazyReads::store(const Node& node) {
  assert(!node.is_root && "that would bring no execution any further");
  stored_.state = node.state;
  stored_.past = node.past;
  emit(stored_, {Step::Result::moved});
}

} // namespace handoff::search
