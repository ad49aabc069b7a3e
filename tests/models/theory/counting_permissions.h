// A third separation algebra, after Bornat, Calcagno, O'Hearn and Parkinson (POPL 2005): the owner
// of a cell counts the read tokens that it has issued, and may write when none is out.
#pragma once

#include "models/theory/separation_algebra.h"

#include <map>

namespace handoff {

struct CountingPermissions {
  struct Holding {
    int value;
    int count; ///< The owner, with so many tokens out; or if negative, so many tokens.

    friend bool operator==(const Holding&, const Holding&) = default;
  };
  using State = std::map<int, Holding>;
  using Conflict = int; ///< An address.

  static std::optional<State> compose(State left, const State& right) {
    for (const auto& [address, added] : right) {
      const auto [cell, is_new] = left.try_emplace(address, added);
      if (is_new) continue;
      Holding& held = cell->second;
      const int owners = int(held.count >= 0) + int(added.count >= 0);
      held.count += added.count;
      if (held.value != added.value || owners != int(held.count >= 0)) return std::nullopt;
    }
    return left;
  }

  static std::optional<State> subtract(State whole, const State& part) {
    for (const auto& [address, taken] : part) {
      const auto cell = whole.find(address);
      if (cell == whole.end()) return std::nullopt;
      const State before{*cell};
      const Holding rest{cell->second.value, cell->second.count - taken.count};
      if (cell->second == taken)
        whole.erase(cell);
      else if (compose({{address, rest}}, {{address, taken}}) == before)
        cell->second = rest;
      else
        return std::nullopt;
    }
    return whole;
  }

  /// Forgets the value of a cell that has no token out.
  class Footprint {
  public:
    Footprint() = default;
    explicit Footprint(State state) : cells_(std::move(state)) {
      for (auto& [address, held] : cells_)
        if (held.count == 0) held.value = 0;
    }

    State representative() const { return cells_; }
    std::optional<Conflict> add(const State& state) { return change(compose, state); }
    std::optional<Conflict> subtract(const State& state) {
      return change(CountingPermissions::subtract, state);
    }

    friend bool operator==(const Footprint&, const Footprint&) = default;

  private:
    std::optional<Conflict> change(decltype(compose) operation, const State& state) {
      State cells = cells_;
      for (const auto& [address, moved] : state) {
        if (cells.contains(address) && cells[address].count == 0)
          cells[address].value = moved.value;
        const std::optional<State> changed = operation(cells, {{address, moved}});
        if (!changed) return address;
        cells = *changed;
      }
      *this = Footprint(cells);
      return std::nullopt;
    }

    State cells_;
  };
};

} // namespace handoff
