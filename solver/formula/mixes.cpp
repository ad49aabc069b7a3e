#include "solver/formula/mixes.h"

#include "models/ir/thread_identity.h"

namespace handoff::formula {
namespace {

class MixEnumerator {
public:
  using Visit = std::function<bool(const unrolling::Mix&)>;

  MixEnumerator(int methods, int threads, ThreadSymmetry symmetry, const Visit& visit)
      : methods_(methods), symmetry_(symmetry), visit_(visit), mix_(threads) {}

  /// Gives the remaining calls to the threads from `thread` on. False once told to stop.
  bool extend(std::size_t thread, int calls) {
    if (thread == mix_.size()) return calls > 0 || visit_(mix_);
    if (may_end(thread) && !extend(thread + 1, calls)) return false;
    if (calls == 0) return true;
    for (int method = 0; method < methods_; ++method) {
      mix_[thread].push_back(method);
      const bool goes_on = is_too_long(thread) || extend(thread, calls - 1);
      mix_[thread].pop_back();
      if (!goes_on) return false;
    }
    return true;
  }

private:
  bool is_too_long(std::size_t thread) const {
    return symmetry_ != ThreadSymmetry::none && thread > 0 &&
           mix_[thread].size() > mix_[thread - 1].size();
  }

  bool may_end(std::size_t thread) const {
    if (symmetry_ == ThreadSymmetry::none) return true;
    if (mix_[thread].empty()) return symmetry_ == ThreadSymmetry::sorted;
    return thread == 0 || mix_[thread].size() < mix_[thread - 1].size() ||
           mix_[thread] >= mix_[thread - 1];
  }

  int methods_;
  ThreadSymmetry symmetry_;
  const Visit& visit_;
  unrolling::Mix mix_;
};

} // namespace

ThreadSymmetry symmetry_of(const Problem& problem) {
  if (mentions_tid(problem)) return ThreadSymmetry::none;
  // Under c11 the idle thread synchronises with the call before, and so orders no more than the
  // busy one did. That could make a load stale, which then has no race. Under tso it would drain
  // the store buffer.
  const bool may_move_calls =
      problem.memory_model == MemoryModel::sc ||
      (problem.memory_model == MemoryModel::c11 && !problem.subject->stale_reads);
  return may_move_calls ? ThreadSymmetry::spread : ThreadSymmetry::sorted;
}

void for_each_mix(int methods, int threads, int calls, ThreadSymmetry symmetry,
                  const std::function<bool(const unrolling::Mix&)>& visit) {
  MixEnumerator(methods, symmetry != ThreadSymmetry::none ? std::min(threads, calls) : threads,
                symmetry, visit)
      .extend(0, calls);
}

} // namespace handoff::formula
