#include "solver/formula/mixes.h"

namespace handoff::formula {
namespace {

class MixEnumerator {
public:
  using Visit = std::function<bool(const unrolling::Mix&)>;

  MixEnumerator(int methods, int threads, bool are_interchangeable, const Visit& visit)
      : methods_(methods), are_interchangeable_(are_interchangeable), visit_(visit), mix_(threads) {
  }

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
    return are_interchangeable_ && thread > 0 && mix_[thread].size() > mix_[thread - 1].size();
  }

  bool may_end(std::size_t thread) const {
    if (!are_interchangeable_) return true;
    return !mix_[thread].empty() && (thread == 0 || mix_[thread].size() < mix_[thread - 1].size() ||
                                     mix_[thread] >= mix_[thread - 1]);
  }

  int methods_;
  bool are_interchangeable_;
  const Visit& visit_;
  unrolling::Mix mix_;
};

} // namespace

void for_each_mix(int methods, int threads, int calls, bool are_interchangeable,
                  const std::function<bool(const unrolling::Mix&)>& visit) {
  MixEnumerator(methods, are_interchangeable ? std::min(threads, calls) : threads,
                are_interchangeable, visit)
      .extend(0, calls);
}

} // namespace handoff::formula
