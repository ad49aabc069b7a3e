// The axioms of c11 and tso on the classic litmus tests.
#include "models/theory/execution_graph.h"

#include <catch2/catch.hpp>

namespace handoff {
namespace {

/// Events are added thread by thread. A write's rank is also its value, by which reads name it.
class Litmus {
public:
  Litmus& thread() {
    ++thread_;
    return *this;
  }
  Litmus& write(int location, int value, MemoryOrder order) {
    return add({MemoryEvent::Kind::write, order, thread_, location, MemoryEvent::none, value});
  }
  Litmus& read(int location, int value, MemoryOrder order) {
    return add({MemoryEvent::Kind::read, order, thread_, location, MemoryEvent::none, value});
  }
  Litmus& update(int location, int from, int to, MemoryOrder order) {
    const int block = int(graph_.events.size());
    read(location, from, order).write(location, to, order);
    graph_.events[block].block = graph_.events[block + 1].block = block;
    return *this;
  }
  Litmus& fence(MemoryOrder order) { return add({MemoryEvent::Kind::fence, order, thread_}); }
  /// Ends the thread with a return, and begins the next with a call that waits for it.
  Litmus& hand_on() {
    const int source = int(graph_.events.size());
    graph_.synchronisations.emplace_back(source, source + 1);
    add({.thread = thread_}).thread();
    return add({.thread = thread_});
  }

  std::string under(MemoryModel model) const {
    ExecutionGraph graph = graph_;
    for (MemoryEvent& event : graph.events)
      for (int index = 0; const MemoryEvent& write : graph_.events) {
        if (event.kind == MemoryEvent::Kind::read && write.kind == MemoryEvent::Kind::write &&
            write.location == event.location && write.rank == event.rank)
          event.reads_from = index;
        ++index;
      }
    return std::string(broken_axiom(graph, model).value_or("allowed"));
  }
  std::string c11() const { return under(MemoryModel::c11); }
  std::string tso() const { return under(MemoryModel::tso); }

private:
  Litmus& add(MemoryEvent event) {
    graph_.events.push_back(event);
    return *this;
  }

  ExecutionGraph graph_;
  int thread_ = 1;
};

using enum MemoryOrder;
enum Place : std::uint8_t { x, y, z };

TEST_CASE("message passing needs a release and an acquire") {
  const auto misses_data = [](MemoryOrder store, MemoryOrder load) {
    return Litmus()
        .write(x, 1, relaxed)
        .write(y, 1, store)
        .thread()
        .read(y, 1, load)
        .read(x, 0, relaxed);
  };
  CHECK(misses_data(release, acquire).c11() == "coherence");
  CHECK(misses_data(relaxed, acquire).c11() == "allowed");
  CHECK(misses_data(release, relaxed).c11() == "allowed");
  CHECK(misses_data(relaxed, relaxed).tso() == "total store order");

  Litmus fenced;
  fenced.write(x, 1, relaxed).fence(release).write(y, 1, relaxed);
  fenced.thread().read(y, 1, relaxed).fence(acquire).read(x, 0, relaxed);
  CHECK(fenced.c11() == "coherence");
}

TEST_CASE("a release sequence goes through updates, and not through later stores") {
  Litmus updated;
  updated.write(x, 1, relaxed).write(y, 1, release);
  Litmus stored = updated;
  updated.thread().update(y, 1, 2, relaxed).thread().read(y, 2, acquire).read(x, 0, relaxed);
  stored.write(y, 2, relaxed).thread().read(y, 2, acquire).read(x, 0, relaxed);
  CHECK(updated.c11() == "coherence");
  CHECK(stored.c11() == "allowed");
}

TEST_CASE("store buffering needs seq_cst") {
  const auto both_miss = [](MemoryOrder store, MemoryOrder between, MemoryOrder load) {
    Litmus test;
    test.write(x, 1, store).fence(between).read(y, 0, load);
    return test.thread().write(y, 1, store).fence(between).read(x, 0, load);
  };
  CHECK(both_miss(release, acq_rel, acquire).c11() == "allowed");
  CHECK(both_miss(release, acq_rel, seq_cst).tso() == "allowed");
  CHECK(both_miss(seq_cst, relaxed, seq_cst).c11() == "seq_cst");
  CHECK(both_miss(relaxed, seq_cst, relaxed).c11() == "seq_cst");
  CHECK(both_miss(relaxed, seq_cst, relaxed).tso() == "total store order");
  // A seq_cst store is a fence only on the machine.
  CHECK(both_miss(seq_cst, relaxed, acquire).c11() == "allowed");
  CHECK(both_miss(seq_cst, relaxed, acquire).tso() == "total store order");

  Litmus forwarded;
  forwarded.write(x, 1, relaxed).read(x, 1, relaxed).read(y, 0, relaxed);
  forwarded.thread().write(y, 1, relaxed).read(y, 1, relaxed).read(x, 0, relaxed);
  CHECK(forwarded.tso() == "allowed");
}

TEST_CASE("readers may disagree on the order of independent writes") {
  const auto disagree = [](MemoryOrder store, MemoryOrder load) {
    Litmus test;
    test.write(x, 1, store).thread().write(y, 1, store);
    test.thread().read(x, 1, load).read(y, 0, load);
    return test.thread().read(y, 1, load).read(x, 0, load);
  };
  CHECK(disagree(seq_cst, acquire).c11() == "allowed");
  CHECK(disagree(seq_cst, seq_cst).c11() == "seq_cst");
  CHECK(disagree(relaxed, relaxed).tso() == "total store order");
}

TEST_CASE("happens-before orders seq_cst accesses through any location") {
  const auto test = [](Place flag) {
    Litmus made;
    made.write(x, 1, seq_cst).write(flag, 2, release);
    made.thread().read(flag, 2, acquire).read(y, 0, seq_cst);
    return made.thread().write(y, 1, seq_cst).read(x, 0, seq_cst).c11();
  };
  CHECK(test(z) == "seq_cst");
  CHECK(test(x) == "seq_cst");
}

TEST_CASE("both models refuse load buffering, lost updates and incoherent reads") {
  const MemoryModel model = GENERATE(MemoryModel::c11, MemoryModel::tso);
  Litmus buffered;
  buffered.read(x, 1, relaxed)
      .write(y, 1, relaxed)
      .thread()
      .read(y, 1, relaxed)
      .write(x, 1, relaxed);
  CHECK(buffered.under(model) == "no-thin-air");
  CHECK(Litmus().update(x, 0, 1, relaxed).thread().update(x, 0, 2, relaxed).under(model) ==
        "atomicity");
  CHECK(
      Litmus().write(x, 1, relaxed).thread().read(x, 1, relaxed).read(x, 0, relaxed).under(model) ==
      "coherence");
}

TEST_CASE("a call sees what the return that it waits for has written") {
  Litmus test;
  // More events than one word of a bit matrix holds.
  for (int value = 1; value <= 100; ++value) test.write(x, value, relaxed);
  CHECK(Litmus(test).thread().read(x, 99, relaxed).c11() == "allowed");
  CHECK(Litmus(test).hand_on().read(x, 100, relaxed).tso() == "allowed");
  test.hand_on().read(x, 99, relaxed);
  CHECK(test.c11() == "coherence");
  CHECK(test.tso() == "total store order");
}

} // namespace
} // namespace handoff
