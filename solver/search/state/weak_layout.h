// How a WeakState is packed. Sets of epochs go in the payload, since their numbers mean nothing.
#pragma once

#include "solver/search/state/weak_state.h"

#include <tuple>

namespace handoff::search {

template <class Io>
struct WeakLayout {
  Io& key;
  Io& payload;

  void flags(auto& first, auto& second, auto& third) {
    int bits = int(first) | int(second) << 1 | int(third) << 2;
    key.number(bits);
    if constexpr (Io::reads)
      std::tie(first, second, third) = std::tuple(bits & 1, bits & 2, bits & 4);
  }

  void location(auto& it) {
    key.term(it.address);
    key.term(it.group);
    flags(it.is_fixed, it.is_reused, it.began_shared);
    payload.epochs(it.origin);
    key.number(it.name);
    key.size(it.writes);
    for (auto& write : it.writes) {
      key.term(write.value);
      payload.epochs(write.seen_in);
      payload.epochs(write.released);
      flags(write.is_adjacent, write.is_former, write.is_loss);
      key.number(write.event);
      payload.number(write.merged_updates);
    }
    key.size(it.accesses);
    for (auto& access : it.accesses) {
      flags(access.is_write, access.is_plain, access.may_be_stale);
      payload.epochs(access.made_in);
    }
  }

  void thread(auto& it) {
    payload.number(it.id);
    for (auto* epochs : {&it.current, &it.acquirable, &it.released, &it.open})
      payload.epochs(*epochs);
    payload.number(it.has_buffer);
    payload.number(it.call);
    payload.number(it.made);
  }

  void hand_over(auto& it) {
    key.term(it.address);
    payload.epochs(it.made_in);
    payload.epochs(it.view);
    key.number(it.event);
  }

  void call(auto& it) {
    payload.epochs(it.began);
    payload.epochs(it.returned);
    payload.number(it.may_follow);
    payload.number(it.follows);
    payload.number(it.call_event);
    payload.number(it.return_event);
  }

  void graph(auto& it) {
    key.size(it.threads);
    for (auto& events : it.threads) {
      key.size(events);
      for (auto& event : events) {
        key.number(event.kind);
        key.number(event.order);
        for (auto* number :
             {&event.thread, &event.location, &event.reads_from, &event.rank, &event.block})
          key.number(*number);
      }
    }
    key.size(it.synchronisations);
    for (auto& [from, to] : it.synchronisations) {
      key.number(from);
      key.number(to);
    }
  }

  void order(auto& it) {
    key.number(it.has_order);
    const auto sets = [&](auto&... each) {
      if (it.has_order)
        (payload.epochs(each), ...);
      else if constexpr (Io::reads)
        (each.reset(), ...);
    };
    for (auto& location : it.locations)
      for (auto& write : location.writes)
        sets(write.order.name, write.order.made_after, write.order.used_after);
    for (auto& thread : it.threads)
      sets(thread.order.last_event, thread.order.last_fence, thread.order.next_fence);
  }

  void state(auto& it) {
    key.size(it.locations);
    for (auto& each : it.locations) location(each);
    key.size(it.threads);
    for (auto& each : it.threads) thread(each);
    key.size(it.hand_overs);
    for (auto& each : it.hand_overs) hand_over(each);
    key.size(it.calls);
    for (auto& each : it.calls) call(each);
    payload.epochs(it.memory);
    payload.number(it.epochs);
    order(it);
    graph(it.graph);
  }
};

} // namespace handoff::search
