// The monitor that keeps every order. A run that would depend on what the library has not yet
// compared is dropped while another is left: the call in question has then seldom taken effect.
#include "solver/search/linearize/monitor.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {
namespace {

/// Orders that nobody has observed multiply. Beyond a few, the exact pass is cheaper.
constexpr std::size_t max_kept_runs = 8;
constexpr std::size_t max_open_runs = 64;

} // namespace

void AllOrdersMonitor::add(Runs& runs, const Store& store, const TermList& results) {
  if (llvm::any_of(runs,
                   [&](const Run& run) { return run.results == results && run.store == store; }))
    return;
  runs.emplace_back(store, results);
}

AllOrdersMonitor::Runs AllOrdersMonitor::current_runs() const {
  Runs runs;
  for (const Store& store : state().specifications) {
    TermList results;
    for (const Thread& thread : state().threads)
      results.push_back(path().resolve(thread.results[runs.size()]));
    runs.emplace_back(store, results);
  }
  return runs;
}

void AllOrdersMonitor::keep(const Runs& runs) {
  state().specifications.resize(runs.size());
  for (Thread& thread : state().threads) thread.results.clear();
  Store* store = state().specifications.begin();
  for (const Run& run : runs) {
    *store++ = run.store;
    for (std::size_t index = 0; index < run.results.size(); ++index)
      state().threads[index].results.push_back(run.results[index]);
  }
}

bool AllOrdersMonitor::on_call(Thread& thread, std::span<const Term> arguments,
                               const Cells& received) {
  thread.arguments.assign(arguments.begin(), arguments.end());
  thread.results.assign(state().specifications.size(), not_run());
  if (received.empty()) return true;
  const auto take = [&](Memory& memory) { return take_in(memory, received); };
  return with_splitting([&] {
    Runs accepting;
    for (Run& run : current_runs())
      offer(run.store, take, [&](Store& store, Term /*result*/) {
        add(accepting, store, run.results);
        return false;
      });
    if (accepting.empty()) return false;
    keep(accepting);
    return true;
  });
}

/// Adds each way in which the run can make this return next.
void AllOrdersMonitor::finish_run(Run& run, const Thread& thread, Term result, const Cells& given,
                                  Runs& finished) {
  const std::size_t returning = &thread - state().threads.begin();
  const Term known = run.results[returning];
  if (known != not_run() && known != undecided() && known != path().resolve(result)) {
    const Term is_same = path().terms().equal(known, path().resolve(result));
    if (!path().solver().is_possible(path().path_condition(), is_same)) return;
    if (path().solver().is_possible(path().path_condition(), path().terms().negate(is_same)))
      return wish_for(is_same);
  }
  const auto finish = [&](Memory& memory) {
    return known == not_run() ? run_and_return(memory, thread, result, given)
                              : hand_over(memory, given);
  };
  offer(run.store, finish, [&](Store& store, Term /*result*/) {
    TermList results = run.results;
    results[returning] = not_run();
    add(finished, store, results);
    return false;
  });
}

/// Whether another run can become this one by making a call now.
bool AllOrdersMonitor::is_needless(const Run& run, Runs& others) {
  return llvm::any_of(others, [&](Run& other) {
    const std::size_t thread =
        std::ranges::mismatch(run.results, other.results).in1 - run.results.begin();
    if (thread == run.results.size() || other.results[thread] != not_run() ||
        !std::equal(&run.results[thread] + 1, run.results.end(), &other.results[thread] + 1))
      return false;
    const auto call = [&](Memory& memory) { return run_call(memory, state().threads[thread]); };
    return offer(other.store, call, [&](Store& store, Term result) {
      return store == run.store && result == run.results[thread];
    });
  });
}

bool AllOrdersMonitor::on_return(Thread& thread, Term result, const Cells& given) {
  const std::size_t returning = &thread - state().threads.begin();
  bool has_too_many = false;
  const bool is_settled = with_splitting([&] {
    Runs open = current_runs();
    Runs finished;
    for (std::size_t next = 0; next < open.size(); ++next) {
      if (next == max_open_runs) return has_too_many = true;
      finish_run(open[next], thread, result, given, finished);
      if (open[next].results[returning] != not_run()) continue;
      Run run = open[next];
      for (std::size_t other = 0; other < run.results.size(); ++other) {
        if (other == returning || run.results[other] != not_run()) continue;
        const auto call = [&](Memory& memory) { return run_call(memory, state().threads[other]); };
        offer(run.store, call, [&](Store& store, Term its_result) {
          TermList results = run.results;
          results[other] = its_result;
          add(open, store, results);
          return false;
        });
      }
    }
    if (finished.empty()) return false;
    Runs needed;
    for (Run& run : finished)
      if (!is_needless(run, finished)) needed.push_back(run);
    has_too_many = needed.size() > max_kept_runs;
    keep(needed);
    return true;
  });
  return is_settled && !has_too_many;
}

} // namespace handoff::search
