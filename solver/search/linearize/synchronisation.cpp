#include "solver/search/linearize/synchronisation.h"

#include <bit>

namespace handoff::search {
namespace {

template <class Visit>
void for_each_call(CallSet calls, const Visit& visit) {
  for (; calls != 0; calls &= calls - 1) visit(std::countr_zero(calls));
}

constexpr CallSet only(int call) { return CallSet{1} << call; }

class SynchronisationSearch {
public:
  SynchronisationSearch(const WeakState& state, MemoryModel model,
                        llvm::function_ref<HistoryVerdict(const CallRelation&)> check)
      : state_(state), model_(model), check_(check), calls_(int(state.calls.size())),
        begun_by_return_(calls_) {
    for (int call = 0; call < calls_; ++call)
      for (int other = 0; other < calls_; ++other)
        if (meets(state.calls[other].began, state.calls[call].returned))
          begun_by_return_[call] |= only(other);
  }

  Synchronisation run() {
    CallRelation all;
    for (const CallViews& call : state_.calls) all.push_back(call.may_follow);
    search(all, CallRelation(calls_));
    return result_;
  }

private:
  /// The returns that happen before each call.
  CallRelation closure(CallRelation edges) const {
    for (int call = 0; call < calls_; ++call) {
      CallSet between = 0;
      for_each_call(edges[call], [&](int earlier) { between |= begun_by_return_[earlier]; });
      for_each_call(between, [&](int earlier) { edges[call] |= edges[earlier]; });
    }
    return edges;
  }

  CallRelation precedence_under(CallRelation edges) const {
    if (model_ == MemoryModel::c11) return closure(edges);
    for (int call = 0; call < calls_; ++call) {
      edges[call] |= state_.calls[call].follows;
      for_each_call(edges[call], [&](int earlier) { edges[call] |= edges[earlier]; });
    }
    return edges;
  }

  bool is_possible(const CallRelation& edges) const {
    const CallRelation before = closure(edges);
    for (int call = 0; call < calls_; ++call)
      if ((before[call] & ~state_.calls[call].may_follow) != 0) return false;
    if (state_.graph.threads.empty()) return true;
    std::vector<std::pair<int, int>> events;
    for (int call = 0; call < calls_; ++call)
      for_each_call(edges[call], [&](int earlier) {
        events.emplace_back(state_.calls[earlier].return_event, state_.calls[call].call_event);
      });
    return is_consistent(state_.graph.numbered(events), model_);
  }

  /// Of edges that are not possible together: as few as are not, beyond those that are `kept`.
  CallRelation conflict_in(CallRelation edges, const CallRelation& kept) const {
    for (int call = 0; call < calls_; ++call)
      for_each_call(edges[call] & ~kept[call], [&](int earlier) {
        edges[call] &= ~only(earlier);
        if (is_possible(edges)) edges[call] |= only(earlier);
      });
    for (int call = 0; call < calls_; ++call) edges[call] &= ~kept[call];
    return edges;
  }

  /// Tries the sets between `kept` and `edges`. What is linearizable with more order is with less.
  void search(CallRelation edges, CallRelation kept) {
    const CallRelation precedence = precedence_under(edges);
    const HistoryVerdict verdict = check_(precedence);
    if (verdict == HistoryVerdict::linearizable) return;
    if (is_possible(edges)) {
      result_ = {verdict, edges, precedence};
      return;
    }
    const CallRelation conflict = conflict_in(edges, kept);
    for (int call = 0; call < calls_; ++call)
      for_each_call(conflict[call], [&](int earlier) {
        if (result_.verdict == HistoryVerdict::refuted) return;
        edges[call] &= ~only(earlier);
        search(edges, kept);
        edges[call] |= only(earlier);
        kept[call] |= only(earlier);
      });
  }

  const WeakState& state_;
  MemoryModel model_;
  llvm::function_ref<HistoryVerdict(const CallRelation&)> check_;
  int calls_;
  CallRelation begun_by_return_; ///< The calls whose start happens before each return.
  Synchronisation result_;
};

} // namespace

Synchronisation
find_refuting_synchronisation(const WeakState& state, MemoryModel model,
                              llvm::function_ref<HistoryVerdict(const CallRelation&)> check) {
  return SynchronisationSearch(state, model, check).run();
}

} // namespace handoff::search
