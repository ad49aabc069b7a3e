// Z3 proves section 2 of the paper, and the conditions on commands of section 4, of the encoding.
//
// The operations on heaps are pointwise, as the first test shows, so a law that holds at any one
// address holds of whole states. RAM is the case in which every share is zero or one.
#include "heap_machine.h"
#include "prover.h"

#include <catch2/catch.hpp>

#include <map>

namespace handoff {
namespace {

/// States of RAM-pi, seen at one arbitrary address.
struct AtOneAddress : LawProver {
  const Term at = fresh.word();
  const HeapTerm a = any_state({at});
  const HeapTerm b = any_state({at});
  const HeapTerm c = any_state({at});
  const HeapTerm d = any_state({at});

  AtOneAddress() { assume(terms.transferable(at)); }

  static PartialHeap partial(const HeapTerm& heap) { return {heap, Term::truth(true)}; }
  static PartialHeap partial(const PartialHeap& heap) { return heap; }
  PartialHeap strictly(HeapOperation operation, const PartialHeap& left, const PartialHeap& right) {
    const PartialHeap result = apply_at(operation, left.heap, right.heap, at);
    return {result.heap, terms.all_of(std::array{left.defined, right.defined, result.defined})};
  }
  PartialHeap star(const auto& left, const auto& right) {
    return strictly(compose_cell, partial(left), partial(right));
  }
  PartialHeap minus(const auto& left, const auto& right) {
    return strictly(subtract_cell, partial(left), partial(right));
  }
  PartialHeap footprint_minus(const auto& left, const auto& right) {
    return strictly(subtract_footprint_cell, partial(left), partial(right));
  }

  /// Both are undefined, or both are defined and alike.
  Term agree(decltype(same_state_at) alike, const PartialHeap& left, const PartialHeap& right) {
    return terms.both(terms.equal(left.defined, right.defined),
                      terms.implies(left.defined, alike(terms, left.heap, right.heap, at)));
  }
  Term same(const auto& left, const auto& right) {
    return agree(same_state_at, partial(left), partial(right));
  }
  Term same_footprint(const auto& left, const auto& right) {
    return agree(same_footprint_at, partial(left), partial(right));
  }
};

/// What a command does to a state. A free choice is a variable, which is the same in each run.
struct Effect {
  struct Result {
    Term possible;
    HeapTerm heap;
    std::vector<Term> locals;
  };
  Term faults;
  std::vector<Result> results;
};

using Transformer = std::function<Effect(const HeapTerm&)>;

/// A state, and one more cell as the frame. By induction, that covers every finite frame.
struct Commands : LawProver {
  const std::vector<Term> locals{fresh.word(), fresh.word(), fresh.word(), fresh.word()};
  const Term tid = fresh.word();
  const Term probe = fresh.word();
  const Term framed_at = fresh.word();
  const Term one = terms.word(1);
  const Term two = terms.word(2);
  const HeapTerm state =
      any_state({probe, framed_at, one, two, locals[0], terms.plus(locals[0], 1), locals[1]});
  const HeapTerm frame = any_state({framed_at});

  Transformer run(const std::vector<Command>& block) {
    return [this, block](const HeapTerm& heap) {
      constexpr std::uint32_t first_choice = 1000;
      FreshVariables choices(terms, first_choice);
      HeapMachine machine(terms, choices, heap);
      std::vector<Term> after = locals;
      for (const Command& command : block) execute(terms, command, {after, tid}, machine);
      for (const Term choice : machine.choices()) assume(is_well_formed_at(terms, state, choice));
      return Effect{machine.faulted(), {{machine.running(), machine.heap(), after}}};
    };
  }

  Term has(const HeapTerm& heap, Term address) {
    return terms.less(terms.share(Share()), terms.select(heap.shares, address));
  }

  /// Each of `some` is among `all`. Where there are several, they differ only in cell 1.
  Term included(const std::vector<Effect::Result>& some, const std::vector<Effect::Result>& all) {
    std::vector<Term> conditions;
    for (const Effect::Result& result : some) {
      std::vector<Term> matches;
      for (const Effect::Result& other : all) {
        std::vector<Term> alike{other.possible,
                                same_state_at(terms, result.heap, other.heap, probe),
                                same_state_at(terms, result.heap, other.heap, one)};
        for (std::size_t local = 0; local < result.locals.size(); ++local)
          alike.push_back(terms.equal(result.locals[local], other.locals[local]));
        matches.push_back(terms.all_of(alike));
      }
      conditions.push_back(terms.implies(result.possible, terms.any_of(matches)));
    }
    return terms.all_of(conditions);
  }

  bool is_local(const Transformer& command, bool strongly) {
    const PartialHeap larger = apply_at(compose_cell, state, frame, framed_at);
    const Effect together = command(larger.heap);
    Effect alone = command(state);
    for (Effect::Result& result : alone.results) {
      const PartialHeap framed = apply_at(compose_cell, result.heap, frame, framed_at);
      result = {terms.both(result.possible, framed.defined), framed.heap, result.locals};
    }
    Term claim =
        terms.both(terms.negate(together.faults), included(together.results, alone.results));
    if (strongly) claim = terms.both(claim, included(alone.results, together.results));
    return proves({larger.defined, terms.negate(alone.faults)}, claim);
  }

  bool preserves_footprint(const Transformer& command) {
    const Effect::Result result = command(state).results.at(0);
    return proves({result.possible}, same_footprint_at(terms, state, result.heap, probe));
  }
};

} // namespace

TEST_CASE_METHOD(AtOneAddress, "Operations on a cell read and change nothing else") {
  const HeapOperation operation =
      GENERATE(as<HeapOperation>{}, compose_cell, subtract_cell, subtract_footprint_cell);
  const PartialHeap result = strictly(operation, partial(a), partial(b));
  const Term elsewhere = fresh.word();
  CHECK(proves({terms.differ(elsewhere, at)}, same_state_at(terms, a, result.heap, elsewhere)));
  CHECK(
      proves({same(a, c), same(b, d)}, same(result, strictly(operation, partial(c), partial(d)))));
  CHECK(proves({result.defined}, is_well_formed_at(terms, result.heap, at)));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded heaps are a separation algebra") {
  CHECK(proves(same(star(a, b), star(b, a))));
  CHECK(proves(same(star(star(a, b), c), star(a, star(b, c)))));
  CHECK(proves(same(star(a, empty_heap(terms)), a)));
  CHECK(proves({star(a, b).defined, same(star(a, b), star(a, c))}, same(b, c)));

  CHECK_FALSE(proves(star(a, b).defined));
  CHECK_FALSE(proves({star(a, b).defined}, same(star(a, b), a)));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded subtraction undoes composition") {
  CHECK(proves({minus(a, b).defined}, same(star(minus(a, b), b), a)));
  CHECK(proves({star(a, b).defined}, same(minus(star(a, b), b), a)));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded subtraction commutes with composition") {
  const Term conclusion = same(minus(star(a, b), c), star(minus(a, c), b));
  CHECK(proves({star(a, b).defined, minus(a, c).defined}, conclusion));
  CHECK_FALSE(proves({star(a, b).defined}, conclusion));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded footprints are the classes of equally compatible states") {
  const auto alike_with = [&](const HeapTerm& other) {
    return terms.equal(star(a, other).defined, star(b, other).defined);
  };
  CHECK(proves({same_footprint(a, b)}, alike_with(c)));

  // Where footprints differ, what makes one of the two cells whole tells them apart.
  for (const auto& [state, rest] : {std::pair{a, c}, std::pair{b, d}}) {
    assume(terms.equal(terms.select(state.values, at), terms.select(rest.values, at)));
    assume(terms.equal(
        terms.sum(std::array{terms.select(state.shares, at), terms.select(rest.shares, at)}),
        terms.share(Share::whole())));
  }
  CHECK(proves({alike_with(c), alike_with(d)}, same_footprint(a, b)));
  CHECK_FALSE(proves({same_footprint(a, b)}, same(a, b)));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded footprint addition is well defined") {
  CHECK(
      proves({same_footprint(a, c), same_footprint(b, d)}, same_footprint(star(a, b), star(c, d))));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded composition is cancellative on footprints") {
  CHECK(proves({star(a, b).defined, same_footprint(star(a, b), star(c, d)), same_footprint(a, c)},
               same_footprint(b, d)));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded footprint subtraction is well defined") {
  const PartialHeap rest = footprint_minus(a, b);
  CHECK(proves({rest.defined}, same_footprint(star(rest, b), a)));
  CHECK(proves({same_footprint(star(b, c), a)}, same_footprint(rest, c)));
  CHECK(proves({same_footprint(a, c), same_footprint(b, d)},
               same_footprint(rest, footprint_minus(c, d))));
}

TEST_CASE_METHOD(AtOneAddress, "Encoded footprint subtraction commutes with addition") {
  CHECK(proves({star(a, b).defined, footprint_minus(a, c).defined},
               same_footprint(footprint_minus(star(a, b), c), star(footprint_minus(a, c), b))));
}

TEST_CASE_METHOD(Commands, "Primitive commands preserve footprints and are strongly local") {
  using namespace command;
  const Expr p = Expr::local(0);
  const Expr q = Expr::local(1);
  const Expr v = Expr::local(2);
  const Expr seen = Expr::local(3);
  const Load exclusive{3, p, Load::Needs::whole};
  const std::map<std::string, std::vector<Command>> primitives{
      {"skip", {Skip{}}},
      {"assignment", {Assign{3, Expr::binary(Op::add, v, Expr::tid())}}},
      {"nondet", {Choose{3}}},
      {"assume", {Assume{v}}},
      {"assert", {Assert{v}}},
      {"load", {Load{3, p}}},
      {"store", {Store{p, v}}},
      {"[p] = [q]", {Load{3, q}, Store{p, seen}}},
      {"await", {Load{3, p}, Assume{seen}}},
      {"xchg", {exclusive, Store{p, v}}},
      {"fetch_add", {exclusive, Store{p, Expr::binary(Op::add, seen, v)}}},
      {"cas", {exclusive, Store{p, Expr::select(Expr::binary(Op::equal, seen, q), v, seen)}}},
      {"lock", {exclusive, Assume{Expr::logical_not(seen)}, Store{p, Expr::constant(1)}}},
  };
  for (const auto& [name, block] : primitives) {
    INFO(name);
    CHECK(preserves_footprint(run(block)));
    CHECK(is_local(run(block), true));
  }
}

TEST_CASE_METHOD(Commands, "new and delete are strongly local, but change the footprint") {
  const Command command =
      GENERATE(as<Command>{}, command::New{3, {{0}}}, command::Delete{Expr::local(0), {{0, 1}}});
  CHECK(is_local(run({command}), true));
  CHECK_FALSE(preserves_footprint(run({command})));
}

TEST_CASE_METHOD(Commands, "Writing a cell only if it is allocated is not local") {
  const Transformer command = [&](const HeapTerm& heap) {
    const Term values =
        terms.ite(has(heap, one), terms.store(heap.values, one, Term()), heap.values);
    return Effect{Term::truth(false), {{Term::truth(true), {values, heap.shares}}}};
  };
  // The paper's example is in RAM, where it is the test for the cell that breaks locality.
  assume(terms.negate(has(state, one)));
  assume(terms.equal(terms.select(frame.shares, framed_at), terms.share(Share::whole())));
  CHECK_FALSE(is_local(command, false));
}

TEST_CASE_METHOD(Commands, "A choice that another cell narrows is local, but not strongly") {
  const Transformer command = [&](const HeapTerm& heap) {
    Effect effect;
    for (const Term value : {Term(), one}) {
      HeapMachine machine(terms, fresh, heap);
      machine.store(one, value);
      if (value == one) machine.assume(terms.negate(has(heap, two)));
      effect.faults = machine.faulted();
      effect.results.push_back({machine.running(), machine.heap()});
    }
    return effect;
  };
  CHECK(is_local(command, false));
  CHECK_FALSE(is_local(command, true));
}

} // namespace handoff
