#include "models/theory/happens_before.h"

namespace handoff {

void HappensBefore::add(const ExecutionGraph& graph, int event) {
  using enum MemoryEvent::Kind;
  const std::vector<MemoryEvent>& events = graph.events;
  order_.reserve(int(events.size()));
  released_.reserve(int(events.size()));
  previous_.resize(events.size());
  order_.clear(event);
  released_.clear(event);

  const MemoryEvent& it = events[event];
  int previous = event - 1;
  while (previous >= 0 && events[previous].thread != it.thread) --previous;
  previous_[event] = previous;
  if (previous >= 0)
    follow(previous, event);
  else if (it.thread != 0)
    for (int other = 0; other < int(events.size()); ++other)
      if (events[other].thread == 0) order_.add(other, event);
  if (it.kind == action)
    for (const auto& [from, to] : graph.synchronisations)
      if (to == event) follow(from, event);

  if (through_ == Through::every_read && it.kind == read && it.reads_from != MemoryEvent::none)
    follow(it.reads_from, event);
  if (through_ != Through::release_and_acquire) return;
  if (it.kind == write) release(graph, event);
  if (it.kind == read && acquires(it.order)) acquire(it, event);
  if (it.kind == fence && acquires(it.order))
    for (int earlier = previous; earlier >= 0; earlier = previous_[earlier])
      if (events[earlier].kind == read && events[earlier].order != MemoryOrder::plain)
        acquire(events[earlier], event);
}

void HappensBefore::follow(int earlier, int event) {
  order_.inherit(event, order_, earlier);
  order_.add(earlier, event);
}

void HappensBefore::acquire(const MemoryEvent& read, int event) {
  if (read.reads_from != MemoryEvent::none) order_.inherit(event, released_, read.reads_from);
}

// An atomic write heads a release sequence for itself or for the last release fence before it, and
// a read-modify-write continues the sequences of the write that it reads.
void HappensBefore::release(const ExecutionGraph& graph, int write) {
  const std::vector<MemoryEvent>& events = graph.events;
  const MemoryEvent& it = events[write];
  int head = it.order == MemoryOrder::plain ? -1 : write;
  while (head >= 0 && !(releases(events[head].order) &&
                        (head == write || events[head].kind == MemoryEvent::Kind::fence)))
    head = previous_[head];
  if (head >= 0) {
    released_.inherit(write, order_, head);
    released_.add(head, write);
  }
  if (it.block == MemoryEvent::none) return;
  for (int earlier = previous_[write]; earlier >= 0 && events[earlier].block == it.block;
       earlier = previous_[earlier])
    if (const MemoryEvent& read = events[earlier]; read.kind == MemoryEvent::Kind::read &&
                                                   read.location == it.location &&
                                                   read.reads_from != MemoryEvent::none)
      released_.inherit(write, released_, read.reads_from);
}

bool conflict(const MemoryEvent& first, const MemoryEvent& second) {
  return first.location != MemoryEvent::none && first.location == second.location &&
         (first.kind == MemoryEvent::Kind::write || second.kind == MemoryEvent::Kind::write) &&
         (first.order == MemoryOrder::plain || second.order == MemoryOrder::plain);
}

} // namespace handoff
