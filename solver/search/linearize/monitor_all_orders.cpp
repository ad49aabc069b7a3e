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

void AllOrdersMonitor::add(std::vector<Run>& runs, Run run) {
  if (!llvm::is_contained(runs, run)) runs.push_back(std::move(run));
}

std::vector<AllOrdersMonitor::Run> AllOrdersMonitor::current_runs() const {
  std::vector<Run> runs;
  for (const Store& store : state().specifications) {
    Run run{store, {}};
    for (const Thread& thread : state().threads)
      run.results.push_back(path().resolve(thread.results[runs.size()]));
    runs.push_back(std::move(run));
  }
  return runs;
}

void AllOrdersMonitor::keep(std::vector<Run> runs) {
  state().specifications.clear();
  for (Thread& thread : state().threads) thread.results.clear();
  for (Run& run : runs) {
    state().specifications.push_back(std::move(run.store));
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
    std::vector<Run> accepting;
    for (Run& run : current_runs())
      offer(run.store, take, [&](Store& store, Term /*result*/) {
        add(accepting, {store, run.results});
        return false;
      });
    if (accepting.empty()) return false;
    keep(std::move(accepting));
    return true;
  });
}

/// Gives each way in which the run can make this return next.
void AllOrdersMonitor::finish_run(Run& run, const Thread& thread, Term result, const Cells& given,
                                  llvm::function_ref<void(Run)> visit) {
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
    Run finished{store, run.results};
    finished.results[returning] = not_run();
    visit(std::move(finished));
    return false;
  });
}

/// Whether another run can become this one by making a call now.
bool AllOrdersMonitor::is_needless(const Run& run, std::vector<Run>& others) {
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
    std::vector<Run> open = current_runs();
    std::vector<Run> finished;
    for (std::size_t next = 0; next < open.size(); ++next) {
      if (next == max_open_runs) return has_too_many = true;
      Run run = open[next];
      finish_run(run, thread, result, given, [&](Run done) { add(finished, std::move(done)); });
      if (run.results[returning] != not_run()) continue;
      for (std::size_t other = 0; other < run.results.size(); ++other) {
        if (other == returning || run.results[other] != not_run()) continue;
        const auto call = [&](Memory& memory) { return run_call(memory, state().threads[other]); };
        offer(run.store, call, [&](Store& store, Term its_result) {
          Run longer{store, run.results};
          longer.results[other] = its_result;
          add(open, std::move(longer));
          return false;
        });
      }
    }
    if (finished.empty()) return false;
    std::vector<Run> needed;
    for (Run& run : finished)
      if (!is_needless(run, finished)) needed.push_back(run);
    has_too_many = needed.size() > max_kept_runs;
    keep(std::move(needed));
    return true;
  });
  return is_settled && !has_too_many;
}

} // namespace handoff::search
