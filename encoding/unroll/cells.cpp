#include "encoding/unroll/cells.h"

#include <map>

namespace handoff::unrolling {
namespace {

class SumDiagram {
public:
  SumDiagram(Terms& terms, std::vector<Addend> addends, Threshold threshold)
      : terms_(terms), addends_(std::move(addends)), threshold_(threshold),
        least_(addends_.size() + 1), most_(addends_.size() + 1) {
    for (std::size_t i = addends_.size(); i-- > 0;) {
      least_[i] = least_[i + 1] + std::min(addends_[i].share, Share());
      most_[i] = most_[i + 1] + std::max(addends_[i].share, Share());
    }
  }

  /// Whether `sum` and the addends from `next` on meet the threshold.
  Term from(std::size_t next, Share sum) {
    if (threshold_.is_met_by(sum + least_[next])) return Term::truth(true);
    if (!threshold_.is_met_by(sum + most_[next])) return Term::truth(false);
    if (const auto found = known_.find({next, sum}); found != known_.end()) return found->second;
    const auto [condition, share] = addends_[next];
    const Term with = from(next + 1, sum + share);
    const Term without = from(next + 1, sum);
    // One branch implies the other, which this form lets the solver see by propagation.
    const Term result = share > Share()
                            ? terms_.either(without, terms_.both(condition, with))
                            : terms_.either(with, terms_.both(terms_.negate(condition), without));
    return known_[{next, sum}] = result;
  }

private:
  Terms& terms_;
  std::vector<Addend> addends_;
  Threshold threshold_;
  std::vector<Share> least_; ///< What the addends from each index on can contribute.
  std::vector<Share> most_;
  std::map<std::pair<std::size_t, Share>, Term> known_;
};

Term is_at(Terms& terms, const GuardedCell& cell, Term address) {
  return terms.both(cell.guard, terms.equal(cell.address, address));
}

} // namespace

Cells taken_away(Cells cells) {
  for (GuardedCell& cell : cells) cell.share = Share() - cell.share;
  return cells;
}

Cells joined(Cells first, const Cells& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Term sum_meets(Terms& terms, std::vector<Addend> addends, Threshold threshold) {
  Share certain;
  for (const Addend& addend : addends)
    if (addend.condition.is_true()) certain = certain + addend.share;
  std::erase_if(addends, [](const Addend& addend) {
    return addend.condition.is_true() || addend.condition.is_false();
  });
  return SumDiagram(terms, std::move(addends), threshold).from(0, certain);
}

Term share_meets(Terms& terms, const Cells& cells, Term address, Threshold threshold) {
  std::vector<Addend> addends;
  for (const GuardedCell& cell : cells)
    addends.push_back({is_at(terms, cell, address), cell.share});
  return sum_meets(terms, std::move(addends), threshold);
}

Term value_in(Terms& terms, const Cells& cells, Term address) {
  std::optional<Term> value;
  for (const GuardedCell& cell : cells)
    if (const Term is_here = is_at(terms, cell, address); !is_here.is_false())
      value = value ? terms.ite(is_here, cell.value, *value) : cell.value;
  return value.value_or(Term());
}

Term has_smaller_footprint(Terms& terms, const Cells& smaller, const Cells& larger) {
  const Cells difference = joined(taken_away(smaller), larger);
  std::vector<Term> conditions;
  for (const GuardedCell& cell : smaller) {
    const Term fits = share_meets(terms, difference, cell.address, Threshold::at_least(Share()));
    const Term agrees =
        terms.either(share_meets(terms, larger, cell.address, Threshold::at_least(Share::whole())),
                     terms.equal(cell.value, value_in(terms, larger, cell.address)));
    conditions.push_back(terms.implies(cell.guard, terms.both(fits, agrees)));
  }
  return terms.all_of(conditions);
}

} // namespace handoff::unrolling
