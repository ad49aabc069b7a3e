// Small, well-typed models, one for each seed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace handoff::differential {

enum class Topic : std::uint8_t {
  refinement,
  safety,
  frame,
  client_alone,
  client_linked,
  layer,       ///< A library that offers one contract and uses another.
  abstraction, ///< A client or a layer, with `via`.
  contracts,
  // These are drawn only when asked for.
  protocols, ///< See protocols.h.
  litmus,    ///< See weak_models.h.
  weak_libraries,
  weakened, ///< A model of one of the first topics, on c11 or tso.
  progress, ///< See progress_models.h.
};

/// A model with one check, of the library `Lib` or the client `User` under the contract `Api`.
/// Unless they are the topic, its contracts are precise and `Api` extends `Base`.
std::string generate_model(std::uint64_t seed, std::optional<Topic> topic = {});

} // namespace handoff::differential
