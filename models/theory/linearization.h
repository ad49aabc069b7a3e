// The linearization relation (Definition 3.4 of the paper), decided in linear time.
//
// It keeps each thread's order, which forces the bijection: the k-th action of a thread goes to the
// k-th action of that thread. What is left to check is that no call overtakes a return.
#pragma once

#include "models/theory/history.h"
#include "models/theory/separation_algebra.h"

#include <unordered_map>
#include <variant>

namespace handoff {

/// Why one history is not linearized by another. Actions are indices into the first one, unless
/// they are said to be of the second.
namespace mismatch {

/// Its thread has fewer actions in the other history.
struct Unmatched {
  std::size_t action;
  bool of_second;
};

struct Different {
  std::size_t action;
  std::size_t image; ///< Its counterpart in the second history.
};

/// The return precedes the call, but its image follows that of the call.
struct Reordered {
  std::size_t ret;
  std::size_t call;
};

/// The second footprint is not smaller than the first.
struct LargerFootprint {};

} // namespace mismatch

struct Linearization {
  /// The paper's rho: for each action, the index of its image. Empty after an Unmatched.
  std::vector<std::size_t> bijection;
  std::optional<std::variant<mismatch::Unmatched, mismatch::Different, mismatch::Reordered,
                             mismatch::LargerFootprint>>
      failure;

  explicit operator bool() const { return !failure; }
};

/// The only bijection that keeps each thread's order, if there is one.
template <class Action>
Linearization match_by_thread(const std::vector<Action>& first, const std::vector<Action>& second) {
  // Descending, so that the back of each is the thread's next action.
  std::unordered_map<int, std::vector<std::size_t>> unmatched;
  for (std::size_t index = second.size(); index-- > 0;)
    unmatched[second[index].thread].push_back(index);

  Linearization result;
  result.bijection.reserve(first.size());
  for (std::size_t index = 0; index < first.size(); ++index) {
    std::vector<std::size_t>& images = unmatched[first[index].thread];
    if (images.empty()) return {.failure = mismatch::Unmatched{index, false}};
    result.bijection.push_back(images.back());
    images.pop_back();
  }
  for (std::size_t index = 0; index < second.size(); ++index) {
    const std::vector<std::size_t>& images = unmatched[second[index].thread];
    if (!images.empty() && images.back() == index)
      return {.failure = mismatch::Unmatched{index, true}};
  }
  return result;
}

/// The first call that the bijection moves ahead of a return, if any. It may cover only a prefix.
template <class Action>
std::optional<mismatch::Reordered> find_reordering(const std::vector<Action>& actions,
                                                   const std::vector<std::size_t>& bijection) {
  std::optional<std::size_t> latest; // Of the returns so far, the one with the latest image.
  for (std::size_t index = 0; index < bijection.size(); ++index) {
    const bool overtakes = latest && bijection[index] < bijection[*latest];
    if (overtakes && actions[index].is_call) return mismatch::Reordered{*latest, index};
    if (!overtakes && !actions[index].is_call) latest = index;
  }
  return std::nullopt;
}

/// Whether `first` is linearized by `second`.
template <class Action>
Linearization linearized_by(const std::vector<Action>& first, const std::vector<Action>& second) {
  Linearization result = match_by_thread(first, second);
  for (std::size_t index = 0; index < first.size() && result; ++index)
    if (first[index] != second[result.bijection[index]])
      result.failure = mismatch::Different{index, result.bijection[index]};
  if (!result) return result;
  if (const auto pair = find_reordering(first, result.bijection)) result.failure = *pair;
  return result;
}

/// The same with initial footprints: the second history must need no more memory than the first.
template <FootprintAlgebra A, class Action = BasicInterfaceAction<typename A::State>>
Linearization
linearized_by(const typename A::Footprint& first_footprint, const std::vector<Action>& first,
              const typename A::Footprint& second_footprint, const std::vector<Action>& second) {
  Linearization result = linearized_by(first, second);
  if (result && !is_smaller<A>(second_footprint, first_footprint))
    result.failure = mismatch::LargerFootprint{};
  return result;
}

} // namespace handoff
