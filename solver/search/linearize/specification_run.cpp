#include "solver/search/linearize/specification_run.h"

#include "solver/search/step/transfer.h"

#include <llvm/ADT/STLExtras.h>

namespace handoff::search {

int specification_repeats(int unroll, int calls) { return std::max({unroll, calls + 2, 4}); }

Ending claim_footprint(Memory& memory, Cells footprint) {
  Path& path = memory.path();
  const Cases& initially = memory.program().initially;
  std::vector<Term> slots(initially.slots);
  Cells claimed;
  const Transfer transfer = receive(memory, initially, memory.frame(slots, 0), claimed);

  // The footprint of a whole cell does not include its value.
  const Cells whole_footprint = footprint;
  for (const CellTerm& cell : claimed) {
    if (!take_share(path, footprint, cell.address, cell.share)) return Ending::impossible;
    if (!path.is_alive()) break;
    const int index = find_cell(path, whole_footprint, cell.address);
    if (index >= 0 && !whole_footprint[index].share.is_whole())
      path.assume_equal(whole_footprint[index].value, cell.value);
  }
  if (!path.is_alive()) return Ending::impossible;
  return transfer == Transfer::done ? Ending::reached : Ending::cut;
}

Ending run_alone(Memory& memory, Thread& thread, int repeats) {
  const Transaction transaction =
      run_transaction(memory, thread, {.granularity = Granularity::alone, .repeats = repeats});
  if (transaction.end == Transaction::End::at_return) return Ending::reached;
  return transaction.cut_loop >= 0 ? Ending::cut : Ending::impossible;
}

Ending wait_alone(Memory& memory, Thread thread, const ProgressRules& progress, int repeats) {
  Path& path = memory.path();
  const auto resolved = [&](auto part) {
    for_each_term(part, [&](Term& term) { term = path.resolve(term); });
    return part;
  };
  Store store = memory.store();
  Memory scratch(memory.program(), store, path);
  for (std::vector<Thread> seen;;) {
    const Transaction taken = run_transaction(
        scratch, thread, {.repeats = repeats, .progress = &progress, .allows_spurious = false});
    if (taken.cut_loop >= 0) return Ending::cut;
    if (taken.end != Transaction::End::parked || thread.at == Thread::stuck)
      return Ending::impossible;
    const bool is_back = resolved(store) == resolved(memory.store());
    if (taken.has_waited) return is_back ? Ending::reached : Ending::impossible;
    if (!is_back) continue;
    forget_dead_locals(memory.program(), thread);
    Thread now = thread;
    now.repeats.clear();
    if (llvm::any_of(seen,
                     [&](const Thread& earlier) { return resolved(earlier) == resolved(now); }))
      return Ending::reached;
    seen.push_back(std::move(now));
  }
}

Ending run_initialiser(Memory& memory, int repeats) {
  const Program& program = memory.program();
  if (program.init < 0) return Ending::reached;
  Thread thread = program.start(program.init, 0, {});
  return run_alone(memory, thread, repeats);
}

Thread begin_call(Memory& memory, int method, int id, std::span<const Term> arguments) {
  const Routine& routine = *memory.program().routines[method].routine;
  memory.assume(fits_parameters(memory.path().terms(), routine, arguments));
  return memory.program().start(method, id, arguments);
}

void accept(Memory& memory, const Cells& received) {
  for (const CellTerm& cell : received) memory.gain(cell.address, cell.value, cell.share);
}

} // namespace handoff::search
