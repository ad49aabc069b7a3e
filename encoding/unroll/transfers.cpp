#include "encoding/unroll/transfers.h"

namespace handoff::unrolling {
namespace {

/// One case of an assertion, after it was produced or consumed.
struct Outcome {
  Term holds = Term::truth(true);
  Cells cells;
  std::vector<Term> slots;
};

/// Joins cases that exclude each other. A cell that several of them have appears once.
class CaseJoiner {
public:
  CaseJoiner(Terms& terms, std::vector<Term>& slots) : terms_(terms), slots_(slots) {}

  void add(Term is_chosen, const Outcome& outcome) {
    for (std::size_t slot = 0; slot < slots_.size(); ++slot)
      slots_[slot] = cases_ == 0 ? outcome.slots[slot]
                                 : terms_.ite(is_chosen, outcome.slots[slot], slots_[slot]);
    ++cases_;
    for (const GuardedCell& cell : outcome.cells) {
      auto same = std::ranges::find_if(entries_, [&](const Entry& entry) {
        return entry.cell.address == cell.address && entry.cell.value == cell.value &&
               entry.cell.share == cell.share && entry.last_case != cases_;
      });
      if (same == entries_.end()) same = entries_.insert(same, {cell});
      same->guards.push_back(is_chosen);
      same->last_case = cases_;
    }
  }

  /// On the paths that go on, one of the cases was chosen.
  Cells cells() const {
    Cells all;
    for (const Entry& entry : entries_) {
      all.push_back(entry.cell);
      if (entry.guards.size() < cases_) all.back().guard = terms_.any_of(entry.guards);
    }
    return all;
  }

private:
  struct Entry {
    GuardedCell cell;
    std::vector<Term> guards;
    std::size_t last_case = 0;
  };

  Terms& terms_;
  std::vector<Term>& slots_;
  std::vector<Entry> entries_;
  std::size_t cases_ = 0;
};

/// Lists what a case produces. The cases of one assertion share their choices, so that their common
/// cells are the same terms.
class CaseProducer : public Machine {
public:
  CaseProducer(Workspace& workspace, std::vector<Term>& contents, Outcome& outcome)
      : workspace_(workspace), contents_(contents), outcome_(outcome) {}

  Term choose(Domain domain) override {
    if (chosen_ == contents_.size())
      workspace_.origins.note_arbitrary(contents_.emplace_back(workspace_.fresh.word(domain)));
    return contents_[chosen_++];
  }
  void assume(Term condition) override {
    outcome_.holds = workspace_.terms.both(outcome_.holds, condition);
  }
  void gain(Term address, Term value, Share share) override {
    outcome_.cells.push_back({Term::truth(true), address, value, share});
  }

  void require(Term) override { refuse(); }
  Term load(Term, command::Load::Needs) override { refuse(); }
  void store(Term, Term) override { refuse(); }
  void discard(Term) override { refuse(); }
  Term collect(const command::Collect&, Term, Term) override { refuse(); }

private:
  [[noreturn]] static void refuse() { throw std::logic_error("an assertion ran a command"); }

  Workspace& workspace_;
  std::vector<Term>& contents_;
  Outcome& outcome_;
  std::size_t chosen_ = 0;
};

/// A state that assertions are consumed from.
struct Holdings {
  /// Whether it has this share of the cell, once the `taken` ones (which are negative) are gone.
  std::function<Term(Term address, Share share, const Cells& taken)> has;
  std::function<Term(Term address)> value_at;
};

class CaseConsumer : public Supply {
public:
  CaseConsumer(Terms& terms, const Holdings& source, Outcome& outcome)
      : terms_(terms), source_(source), outcome_(outcome) {}

  bool expect(Term condition) override {
    outcome_.holds = terms_.both(outcome_.holds, condition);
    return !outcome_.holds.is_false();
  }

  std::optional<Term> take(Term address, Share share) override {
    if (!expect(source_.has(address, share, taken_away(outcome_.cells)))) return std::nullopt;
    outcome_.cells.push_back({Term::truth(true), address, source_.value_at(address), share});
    return outcome_.cells.back().value;
  }

private:
  Terms& terms_;
  const Holdings& source_;
  Outcome& outcome_;
};

/// The component's heap at the current atomic step. Cases that begin alike share their events.
class HeapSource {
public:
  explicit HeapSource(Recorder& recorder) : recorder_(recorder) {}

  Term has(Term address, Share share, const Cells& taken) {
    Question question{{address.bits(), share}};
    for (const GuardedCell& cell : taken) question.emplace_back(cell.address.bits(), cell.share);
    const auto [answer, is_new] = answers_.try_emplace(question);
    if (is_new)
      answer->second = recorder_.holds(heap_space, address, Threshold::at_least(share), taken);
    return answer->second;
  }

  Term value_at(Term address) {
    const auto [value, is_new] = values_.try_emplace(address);
    if (is_new)
      value->second = recorder_.read_where(
          recorder_.holds(heap_space, address, Threshold::above(Share())), heap_space, address);
    return value->second;
  }

private:
  using Question = std::vector<std::pair<std::uint64_t, Share>>;

  Recorder& recorder_;
  std::map<Question, Term> answers_;
  TermMap<Term> values_;
};

Outcome starting_with(std::vector<Term> slots, const Cases& cases) {
  slots.resize(cases.slots);
  return {.slots = std::move(slots)};
}

/// The part of the source that satisfies the first case to hold. Precision makes it the only one.
Cells match(Recorder& recorder, const Assertion& assertion, std::vector<Term>& slots,
            const Holdings& source, ViolationKind if_none) {
  Terms& terms = recorder.terms;
  const Cases& cases = recorder.workspace.preparation.cases_of(assertion, int(slots.size()));
  const Outcome start = starting_with(slots, cases);
  CaseJoiner joiner(terms, slots);
  Term some_case_holds = Term::truth(false);
  Term may_go_deeper = Term::truth(false);
  for (const Case& which : cases.cases) {
    Outcome outcome = start;
    CaseConsumer consumer(terms, source, outcome);
    if (!consume(terms, which, {outcome.slots, recorder.tid()}, consumer)) continue;
    if (!which.is_cut)
      joiner.add(terms.both(outcome.holds, terms.negate(some_case_holds)), outcome);
    Term& any = which.is_cut ? may_go_deeper : some_case_holds;
    any = terms.either(any, outcome.holds);
    recorder.grow();
  }
  // Under another name, a case that is not cut might hold.
  if (recorder.is_guessed(if_none)) may_go_deeper = Term::truth(false);
  recorder.fault_unless(terms.either(some_case_holds, may_go_deeper), if_none);
  if (!may_go_deeper.is_false())
    recorder.stop_unless(some_case_holds, {.kind = Stop::Kind::cut_predicate});
  return joiner.cells();
}

/// Whether the cell's address is free to be transferable even if the transfer never happens.
bool is_fresh_pointer(const GuardedCell& cell, std::uint32_t first_fresh) {
  constexpr Word near = 1 << 20;
  return cell.guard.is_true() && cell.address.is_variable() &&
         cell.address.index() >= first_fresh && width_of(cell.address.domain()) == 64 &&
         std::abs(cell.address.offset()) < near;
}

/// Whether the cell is part of `extra`, which also lists what was taken away from it.
Term remains_in(Terms& terms, const Cells& extra, const GuardedCell& cell) {
  if (cell.share < Share()) return Term::truth(false);
  return terms.both(cell.guard, share_meets(terms, extra, cell.address, Threshold::above(Share())));
}

/// Requires `fits` of each cell of `extra`, and that it has the value of any share that is held.
void check_against_extra_state(Recorder& recorder, const Cells& extra,
                               const std::function<Term(Term address)>& fits) {
  Terms& terms = recorder.terms;
  for (const GuardedCell& cell : extra) {
    const Term remains = remains_in(terms, extra, cell);
    if (remains.is_false()) continue;
    const Term is_held =
        terms.both(remains, recorder.holds(extra_space, cell.address, Threshold::above(Share())));
    const Term agrees =
        terms.equal(recorder.read_where(is_held, extra_space, cell.address), cell.value);
    recorder.fault_unless(
        terms.both(terms.implies(remains, fits(cell.address)), terms.implies(is_held, agrees)),
        ViolationKind::frame);
  }
}

} // namespace

Cells receive_any(Recorder& recorder, const Assertion& assertion, std::vector<Term>& slots,
                  std::uint32_t first_fresh, std::vector<Term>& pointers) {
  Terms& terms = recorder.terms;
  Workspace& workspace = recorder.workspace;
  const Cases& cases = workspace.preparation.cases_of(assertion, int(slots.size()));
  const Outcome start = starting_with(slots, cases);
  CaseJoiner joiner(terms, slots);
  std::vector<Term> contents;
  std::vector<Term> possible;
  std::vector<Term> too_deep;
  Term none_chosen = Term::truth(true);
  for (const Case& which : cases.cases) {
    Outcome outcome = start;
    CaseProducer producer(workspace, contents, outcome);
    produce(terms, which, {outcome.slots, recorder.tid()}, producer);
    const Term pick =
        &which == &cases.cases.back() ? Term::truth(true) : workspace.fresh.of(Sort::boolean);
    const Term is_chosen = terms.both(none_chosen, pick);
    none_chosen = terms.both(none_chosen, terms.negate(pick));
    if (!which.is_cut) joiner.add(is_chosen, outcome);
    (which.is_cut ? too_deep : possible).push_back(terms.both(is_chosen, outcome.holds));
    recorder.grow();
  }
  recorder.stop_unless(terms.negate(terms.any_of(too_deep)), {.kind = Stop::Kind::cut_predicate});
  recorder.assume(terms.any_of(possible));

  Cells state = joiner.cells();
  for (const GuardedCell& cell : state) {
    const bool is_fresh = too_deep.empty() && is_fresh_pointer(cell, first_fresh);
    if (is_fresh) {
      workspace.origins.note_transferable(cell.address);
      pointers.push_back(cell.address);
    }
    recorder.receive(cell, is_fresh);
  }
  return state;
}

Cells give_up(Recorder& recorder, const Assertion& assertion, std::vector<Term>& slots) {
  HeapSource heap(recorder);
  const Holdings source{std::bind_front(&HeapSource::has, &heap),
                        std::bind_front(&HeapSource::value_at, &heap)};
  Cells state = match(recorder, assertion, slots, source, ViolationKind::missing_ownership);
  for (const GuardedCell& cell : taken_away(state)) recorder.change_share(heap_space, cell);
  return state;
}

void give_up_exactly(Recorder& recorder, const Cells& state) {
  Terms& terms = recorder.terms;
  for (GuardedCell cell : state) {
    recorder.assume(terms.implies(
        cell.guard, recorder.holds(heap_space, cell.address, Threshold::at_least(cell.share))));
    const Term value = recorder.read_where(cell.guard, heap_space, cell.address);
    recorder.assume(terms.implies(cell.guard, terms.equal(value, cell.value)));
    cell.share = Share() - cell.share;
    recorder.change_share(heap_space, cell);
  }
}

Cells beyond_base(Recorder& recorder, const Cells& transferred, const Assertion& base,
                  std::vector<Term>& slots) {
  Terms& terms = recorder.terms;
  const Holdings source{[&](Term address, Share share, const Cells& taken) {
                          return share_meets(terms, joined(transferred, taken), address,
                                             Threshold::at_least(share));
                        },
                        [&](Term address) { return value_in(terms, transferred, address); }};
  return joined(transferred,
                taken_away(match(recorder, base, slots, source, ViolationKind::frame)));
}

void add_to_extra_state(Recorder& recorder, const Cells& extra) {
  check_against_extra_state(recorder, extra, [&](Term address) {
    return recorder.terms.negate(
        recorder.holds(extra_space, address, Threshold::above(Share::whole()), extra));
  });
  for (const GuardedCell& cell : extra) {
    recorder.write_where(remains_in(recorder.terms, extra, cell), extra_space, cell.address,
                         cell.value);
    recorder.change_share(extra_space, cell);
  }
}

void take_from_extra_state(Recorder& recorder, const Cells& extra) {
  const Cells loss = taken_away(extra);
  check_against_extra_state(recorder, extra, [&](Term address) {
    return recorder.holds(extra_space, address, Threshold::at_least(Share()), loss);
  });
  for (const GuardedCell& cell : loss) recorder.change_share(extra_space, cell);
}

} // namespace handoff::unrolling
