// The monitor that keeps every order. A run that would depend on what the library has not yet
// compared is dropped while another is left: the call in question has then seldom taken effect.
#include "solver/search/linearize/monitor.h"

#include <llvm/ADT/STLExtras.h>

#include <cassert>

namespace handoff::search {
namespace {

/// Orders that nobody has observed multiply. Beyond a few, the exact pass is cheaper.
constexpr std::size_t max_kept_runs = 8;
constexpr std::size_t max_open_runs = 64;
constexpr std::size_t max_known_returns = 2048;

} // namespace

void AllOrdersMonitor::add(Runs& runs, const Store& store, const TermList& results) {
  if (llvm::any_of(runs,
                   [&](const Run& run) { return run.results == results && run.store == store; }))
    return;
  runs.push_back({store, results});
}

AllOrdersMonitor::Runs AllOrdersMonitor::current_runs() const {
  Runs runs;
  for (const Store& store : state().specifications) {
    TermList results;
    for (const Thread& thread : state().threads)
      results.push_back(path().resolve(thread.results[runs.size()]));
    runs.push_back({store, results});
  }
  return runs;
}

void AllOrdersMonitor::keep(std::span<const Run> runs) {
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

/// None if the return has no explanation, or too many.
std::vector<MonitoredRun> AllOrdersMonitor::runs_after_return(const Thread& thread, Term result,
                                                              const Cells& given,
                                                              bool& has_too_many) {
  const std::size_t returning = &thread - state().threads.begin();
  Runs open = current_runs();
  Runs finished;
  for (std::size_t next = 0; next < open.size(); ++next) {
    if ((has_too_many = next == max_open_runs)) return {};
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
  std::vector<Run> needed;
  for (Run& run : finished)
    if (!is_needless(run, finished)) needed.push_back(run);
  has_too_many = needed.size() > max_kept_runs;
  return has_too_many ? std::vector<Run>() : needed;
}

/// The facts are all that a run knows of the library, since this monitor never runs where
/// separation is implied.
llvm::SmallVector<std::uint64_t, 128>
AllOrdersMonitor::key_of_return(const Thread& thread, Term result, const Cells& given) const {
  assert(!path().implies_separation());
  llvm::SmallVector<std::uint64_t, 128> key{std::uint64_t(&thread - state().threads.begin()),
                                            path().resolve(result).bits()};
  const auto add_terms = [&](const auto& terms) {
    key.push_back(terms.size());
    for (const Term term : terms) key.push_back(path().resolve(term).bits());
  };
  const auto add_cells = [&](const Cells& cells) {
    key.push_back(cells.size());
    for (const CellTerm& cell : cells) {
      add_terms(std::array{cell.address, cell.value});
      key.append({std::uint64_t(cell.share.numerator()), std::uint64_t(cell.share.denominator())});
    }
  };
  add_cells(given);
  key.append({state().threads.size(), state().specifications.size()});
  for (const Thread& each : state().threads) {
    key.append({std::uint64_t(each.routine), std::uint64_t(each.id)});
    add_terms(each.arguments);
    add_terms(each.results);
  }
  for (const auto& [globals, cells, former, collections, layout] : state().specifications) {
    add_terms(globals);
    add_cells(cells);
    add_terms(former);
    llvm::for_each(collections, add_terms);
    add_terms(layout);
  }
  const PathCondition& facts = path().path_condition();
  add_terms(facts.literals);
  key.push_back(facts.disequalities.size());
  for (const auto& [variable, other, low, high] : facts.disequalities)
    key.append({variable.bits(), other.bits(), std::uint64_t(low), std::uint64_t(high)});
  for (const auto& [variable, low, high] : facts.valid_ranges)
    key.append({variable.bits(), std::uint64_t(low), std::uint64_t(high)});
  return key;
}

bool AllOrdersMonitor::on_return(Thread& thread, Term result, const Cells& given) {
  auto& known = scratch().runs_after_returns;
  bool has_too_many = false;
  const bool is_settled = with_splitting([&] {
    const auto words = key_of_return(thread, result, given);
    const llvm::StringRef key(reinterpret_cast<const char*>(words.data()), words.size_in_bytes());
    auto found = known.find(key);
    if (found == known.end()) {
      std::vector<Run> runs = runs_after_return(thread, result, given, has_too_many);
      if (runs.empty()) return has_too_many;
      if (known.size() == max_known_returns) known.clear();
      found = known.try_emplace(key, std::move(runs)).first;
    }
    keep(found->second);
    return true;
  });
  return is_settled && !has_too_many;
}

} // namespace handoff::search
