// States as compact, immutable words, which is how the search stores and compares them.
#pragma once

#include "solver/search/state/program.h"
#include "solver/search/state/view_relation.h"

#include <cstring>

namespace handoff::search {

/// A view of words that Packer wrote. A state has four parts:
/// - the key, which must be equal for two states to be compared at all;
/// - strengths, a set of bits of which a covering state has at least the same;
/// - facts (literals, allowed results and disequalities), of which a covering state has at most the
/// same;
/// - a payload that plays no part in comparison.
class PackedState {
public:
  struct Header {
    std::uint64_t hash; ///< Of the key.
    std::uint32_t key_bytes;
    std::uint32_t payload_bytes;
    std::uint32_t strength_words;
    std::uint32_t fact_words;
  };
  static constexpr std::size_t header_words = sizeof(Header) / 8;

  explicit PackedState(const std::uint64_t* words) : words_(words) {}

  Header header() const {
    Header result;
    std::memcpy(&result, words_, sizeof result);
    return result;
  }
  std::uint64_t hash() const { return words_[0]; }
  std::span<const std::uint64_t> words() const;
  std::span<const std::uint64_t> strengths() const {
    return {words_ + header_words, header().strength_words};
  }
  /// In ascending order.
  std::span<const std::uint64_t> facts() const {
    return {strengths().data() + header().strength_words, header().fact_words};
  }
  /// The key, and then the payload.
  const std::uint8_t* bytes() const {
    return reinterpret_cast<const std::uint8_t*>(facts().data() + header().fact_words);
  }

  bool has_key_of(PackedState other) const;
  /// These two are for states with equal keys.
  bool covers(PackedState other) const;
  bool is_same_as(PackedState other) const;

private:
  const std::uint64_t* words_;
};

struct PackingRules {
  const Program* program = nullptr;
  bool ids_matter = false;
  /// The loops whose counts of repeats belong to the key; null for none.
  const std::vector<bool>* counted = nullptr;
  bool calls_matter = true;
  /// Whether the number of variables belongs to the key. It must where others may hold a name that
  /// the state itself no longer mentions.
  bool variables_matter = false;
  /// Whether a call that a monitor allows fewer results covers one with more, where they are small
  /// constants.
  bool results_are_facts = false;
};

class Packer {
public:
  explicit Packer(PackingRules rules) : rules_(rules) {}

  /// The result lasts until the next call. The strengths say which calls of the history returned
  /// before which began, or under weak memory what view_relation.h says.
  PackedState pack(const State& state);
  /// With more to the key, and other strengths.
  PackedState pack(const State& state, std::span<const int> more_key,
                   std::span<const std::uint64_t> strengths);
  void unpack(PackedState packed, State& state) const;

private:
  PackingRules rules_;
  std::vector<std::uint8_t> key_;
  std::vector<std::uint8_t> payload_;
  BitRow strengths_;
  std::vector<std::uint64_t> words_;
};

} // namespace handoff::search
