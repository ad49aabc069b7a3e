// The search engine's reductions and proving passes. None changes a verdict, and each has a switch.
// solver/search/state/setup.cpp decides which of them a problem allows.
#pragma once

#include <array>

namespace handoff {

struct Reductions {
  bool state_caching = true; ///< Explore equal states once.
  bool symmetry = true;      ///< Threads are interchangeable.
  bool dead_data = true;     ///< Forget what nothing can read again.
  bool lipton = true;        ///< Join private steps, calls and returns to their neighbours.
  bool subsumption = true;   ///< Skip a state that another one covers.
  bool witness = true;       ///< Try to prove with a guess of the linearization points.
  bool modular = true;       ///< Try to prove one thread at a time.
  bool rewriting = true;     ///< Off: every obligation goes to Z3 unsimplified.
  // These are for weak memory.
  bool race_freedom = true;  ///< Race-free `seq_cst` code is sequentially consistent.
  bool fresh_threads = true; ///< Try to prove with a new thread for each call.
  bool views = true;         ///< Try without execution graphs.

  bool movers = true;     ///< Join locks, and accesses that never race, to their neighbours.
  bool lazy_reads = true; ///< Put each read off until a write depends on it.
  bool scalarsets = true; ///< Threads are interchangeable if they use `tid` only as a name.
  bool dead_cells = true; ///< Forget the contents of cells that are found not to be used again.
};

struct ReductionSwitch {
  const char* option;
  bool Reductions::*member;
  const char* help;
};

inline constexpr std::array<ReductionSwitch, 15> reduction_switches{{
    {"no-folding", &Reductions::state_caching, "explore equal states again"},
    {"no-symmetry", &Reductions::symmetry, "tell all threads apart"},
    {"no-scalarsets", &Reductions::scalarsets, "tell threads apart if the library mentions tid"},
    {"no-dead-data", &Reductions::dead_data, "remember what nothing can read again"},
    {"no-dead-cells", &Reductions::dead_cells,
     "remember the contents of every cell that can be reached"},
    {"no-fusion", &Reductions::lipton, "let threads switch at every step"},
    {"no-movers", &Reductions::movers, "let threads switch at every lock and shared access"},
    {"no-lazy-reads", &Reductions::lazy_reads, "let threads switch after every shared read"},
    {"no-subsumption", &Reductions::subsumption, "explore states that others cover"},
    {"no-witness", &Reductions::witness, "do not try to prove with one guessed linearization"},
    {"no-modular", &Reductions::modular, "do not try to prove one thread at a time"},
    {"no-rewriting", &Reductions::rewriting, "send every obligation to Z3 unsimplified"},
    {"no-race-freedom", &Reductions::race_freedom, "run seq_cst code under the weak model too"},
    {"no-fresh-threads", &Reductions::fresh_threads,
     "do not try to prove with a new thread for each call"},
    {"no-views", &Reductions::views, "keep whole execution graphs from the start"},
}};

static_assert(sizeof(Reductions) == reduction_switches.size(), "each reduction needs a switch");

} // namespace handoff
