// Small models that are aimed at the weak memory models.
#pragma once

#include "grammar.h"

namespace handoff::differential {

/// A client on c11 or tso. It asserts that a cycle of communication and program order does not
/// happen, or its threads share plain data, blocks and locks through atomics of any order.
std::string generate_litmus_test(std::uint64_t seed);

/// A library on c11 or tso that passes cells or shares on, or must be linearizable.
std::string generate_weak_library(std::uint64_t seed);

/// Rules for orders and fences. `strength` is the weight of seq_cst, against about ten for others.
Rules order_rules(int strength);

/// Spells out the orders in a text, and the functions `load`, `store`, `swap`, `add` and `change`.
std::string in_c11_spelling(std::string text);

} // namespace handoff::differential
