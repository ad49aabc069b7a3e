// Decides conditions on variables that have only a few values each, by trying them all.
#pragma once

#include "encoding/terms.h"

#include <map>

namespace handoff::search {

class SmallDomains {
public:
  explicit SmallDomains(const Terms& terms) : terms_(terms) {}

  /// Whether the conditions can hold together. Nothing unless they bound each variable to at most
  /// 64 values in a row, and none of them has more than two variables.
  std::optional<bool> decide(std::span<const Term> conditions);

private:
  /// Bit i stands for a variable's least value plus i.
  using Values = std::uint64_t;

  struct Variable {
    Term term;
    Word least;
    Values values;
  };

  /// For each value of the first variable, those of the second with which a condition holds.
  using Table = std::vector<Values>;
  struct Constraint {
    std::size_t first;
    std::size_t second;
    const Table* table;
  };

  std::optional<Variable> bounded(Term variable, std::span<const Term> conditions) const;
  const Table& table_of(Term condition, const Variable& first, const Variable& second);
  std::optional<bool> search(std::size_t next, std::vector<Values>& values);

  const Terms& terms_;
  /// By the condition, the first variable, and the least values of both.
  std::map<std::tuple<std::uint64_t, std::uint64_t, Word, Word>, Table> tables_;
  std::vector<Constraint> constraints_;
  std::size_t variables_ = 0;
  int trials_ = 0;
};

} // namespace handoff::search
