#include "solver/search/step/seq_cst_order.h"

#include <llvm/ADT/STLExtras.h>

#include <utility>

namespace handoff::search {

bool SeqCstOrder::read(Location& location, int write, MemoryOrder order) {
  return access(location, write, order, location.writes[write].order.made_after);
}

bool SeqCstOrder::write(Location& location, int write, MemoryOrder order) {
  const Epochs name = state_.new_epoch();
  state_.has_order = true;
  WriteOrder& made = location.writes[write].order;
  Epochs preceding = made.name = name;
  for (int earlier = 0; earlier < write; ++earlier)
    preceding |= location.writes[earlier].order.used_after;
  const bool is_acyclic = access(location, write, order, preceding);
  made.made_after = made.used_after;
  return is_acyclic;
}

void SeqCstOrder::fence() {
  thread_.last_fence = thread_.last_event |= std::exchange(thread_.next_fence, {});
}

/// Edges into an access that is not seq_cst go to the next fence, and those out of it come from the
/// last one.
bool SeqCstOrder::access(Location& location, int write, MemoryOrder order,
                         const Epochs& preceding) {
  const bool is_seq_cst = order == MemoryOrder::seq_cst;
  if (is_seq_cst || has_fences_)
    (is_seq_cst ? thread_.last_event : thread_.next_fence) |= preceding;
  const Epochs source = is_seq_cst ? thread_.last_event : thread_.last_fence;
  location.writes[write].order.used_after |= source;

  Epochs missed;
  for (const Write& later : llvm::drop_begin(location.writes, write + 1))
    missed |= later.order.name;
  if (meets(source, missed)) return false;
  if (missed.any())
    for_each_preceding(state_, [&](Epochs& writes) {
      if (meets(writes, missed)) writes |= source;
    });
  return true;
}

} // namespace handoff::search
