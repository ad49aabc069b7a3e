#include "solver/search/step/transfer.h"

namespace handoff::search {
namespace {

/// Takes from `cells` in place, and can put everything back.
class CellSupply final : public Supply {
public:
  CellSupply(Path& path, Cells& cells, Cells& taken, Memory* memory)
      : path_(path), cells_(cells), taken_(taken), memory_(memory) {}

  bool expect(Term condition) override { return path_.decide(condition); }
  bool expect_transferable(Terms& /*terms*/, Term /*address*/) override { return true; }

  std::optional<Term> take(Term address, Share share) override {
    address = path_.settle_address(address);
    if (memory_ != nullptr) memory_->show_to_contract(address);
    if (!original_) original_ = cells_;
    const std::optional<Term> value = take_share(path_, cells_, address, share);
    if (value) taken_.push_back({address, *value, share});
    return value;
  }

  void restore() {
    if (original_) cells_ = *original_;
    taken_.clear();
  }

private:
  Path& path_;
  Cells& cells_;
  Cells& taken_;
  Memory* memory_; ///< Whose cells they are, if any's.
  std::optional<Cells> original_;
};

/// Assertions are precise, so the first case that holds gives the only answer.
Transfer consume_first(Path& path, const Cases& cases, const Frame& frame, CellSupply supply) {
  for (const Case& which : cases.cases) {
    const bool holds = consume(path.terms(), which, frame, supply);
    if (holds && !which.is_cut) return Transfer::done;
    supply.restore();
    if (holds) return Transfer::too_deep;
  }
  return Transfer::missing;
}

} // namespace

Slots::Slots(const MethodCases& method, std::span<const Term> arguments)
    : method_(method), values_(arguments.begin(), arguments.end()) {
  values_.resize(method.precondition.slots);
}

Slots::Slots(const MethodCases& method, std::span<const Term> carried, Term result)
    : method_(method), values_(method.postcondition.slots) {
  for (std::size_t index = 0; index < method.carried.size(); ++index)
    values_[method.carried[index]] = carried[index];
  values_[method.contract->result_slot()] = result;
}

void Slots::carry(TermList& carried) const {
  for (const LocalId slot : method_.carried) carried.push_back(values_[slot]);
}

Transfer receive(Memory& memory, const Cases& cases, const Frame& frame, Cells& gained) {
  Path& path = memory.path();
  if (cases.cases.empty()) {
    path.abandon();
    return Transfer::missing;
  }
  const Case& which = cases.cases[path.pick(int(cases.cases.size()))];
  memory.watch(nullptr, &gained);
  produce(path.terms(), which, frame, memory);
  memory.watch(nullptr, nullptr);
  return which.is_cut ? Transfer::too_deep : Transfer::done;
}

Transfer split_off(Path& path, const Cases& cases, const Frame& frame, Cells& cells, Cells& taken) {
  return consume_first(path, cases, frame, {path, cells, taken, nullptr});
}

Transfer give(Memory& memory, const Cases& cases, const Frame& frame, Cells& given) {
  Path& path = memory.path();
  const Transfer result =
      consume_first(path, cases, frame, {path, memory.store().cells, given, &memory});
  if (result == Transfer::missing) memory.raise(ViolationKind::missing_ownership);
  for (const CellTerm& cell : given) memory.remember(cell.address);
  return result;
}

} // namespace handoff::search
