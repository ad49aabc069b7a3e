// Seeded expansion of a weighted grammar. One seed gives one text on every platform.
#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace handoff::differential {

struct Production {
  int weight;
  std::string text; ///< `$name` stands for an expansion of the rule `name`.
};

using Rules = std::map<std::string, std::vector<Production>, std::less<>>;

class Grammar {
public:
  Grammar(Rules rules, std::uint64_t seed) : rules_(std::move(rules)), random_(seed) {}

  std::size_t below(std::size_t limit) { return random_() % limit; }
  bool chance(std::size_t percent) { return below(100) < percent; }
  template <class Weighted>
  const Weighted& pick(const std::vector<Weighted>& options) {
    int total = 0;
    for (const Weighted& option : options) total += option.weight;
    auto chosen = options.begin();
    for (int rest = int(below(total)); rest >= chosen->weight; ++chosen) rest -= chosen->weight;
    return *chosen;
  }

  std::string expand(std::string_view text);
  /// From now on, the rule has this one expansion.
  void define(const std::string& rule, std::string text) { rules_[rule] = {{1, std::move(text)}}; }
  void fix(const std::string& rule) { define(rule, expand("$" + rule)); }

private:
  Rules rules_;
  std::mt19937_64 random_;
};

/// The lines of a text, without their indentation.
std::vector<std::string> lines_of(std::string_view text);
/// The lines, indented by their braces.
std::string indented(const std::vector<std::string>& lines);

} // namespace handoff::differential
