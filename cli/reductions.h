// The switch for each of the search engine's reductions.
#pragma once

#include "solver/engine.h"

#include <array>

namespace handoff {

struct ReductionSwitch {
  const char* option;
  bool Reductions::*member;
  const char* help;
};

inline constexpr std::array<ReductionSwitch, 8> reduction_switches{{
    {"no-folding", &Reductions::folding, "explore equal states again"},
    {"no-symmetry", &Reductions::symmetry, "tell all threads apart"},
    {"no-dead-data", &Reductions::dead_data, "remember what nothing can read again"},
    {"no-fusion", &Reductions::fusion, "let threads switch at every step"},
    {"no-subsumption", &Reductions::subsumption, "explore states that others cover"},
    {"no-witness", &Reductions::witness, "do not try to prove with one guessed linearization"},
    {"no-modular", &Reductions::modular, "do not try to prove one thread at a time"},
    {"no-rewriting", &Reductions::rewriting, "send every obligation to Z3 unsimplified"},
}};

static_assert(sizeof(Reductions) == reduction_switches.size(), "each reduction needs a switch");

} // namespace handoff
