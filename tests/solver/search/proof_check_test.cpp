// The checks of proofs accept what the passes find, and nothing less.
#include "frontend/load.h"
#include "solver/search/passes/covering.h"
#include "solver/search/passes/modular.h"
#include "solver/search/passes/proof_check.h"

#include <catch2/catch.hpp>

namespace handoff::search {
namespace {

/// Treiber's stack against its specification, with three calls.
struct TreiberProof {
  explicit TreiberProof(const char* name = "treiber") : setup(make_problem(name), {}) {
    solvers.emplace_back(setup.terms, budget, nullptr);
  }

  Problem make_problem(const char* name) const {
    const Check& check = *find_named(model.checks, name);
    return {.model = &model,
            .subject = &model.components[check.subject],
            .offers = &model.contracts[check.contract],
            .specification = &model.components[check.specification.component],
            .bounds = {.calls = 3}};
  }

  const Model model = llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/examples/treiber.own"));
  const Setup setup;
  const LinearizationGuess guess{LinearizationGuess::Effect::at_first_write};
  PassRules rules{.bounds = setup.problem.bounds, .guess = &guess, .saturates = true};
  const Budget budget;
  std::deque<SolverCache> solvers;
};

/// The same over nodes that the client owns.
struct OwningProof : TreiberProof {
  OwningProof() : TreiberProof("tagged") {}
};

void check_that_every_view_is_needed(TreiberProof& proof, Unlinked unlinked) {
  const Setup& setup = proof.setup;
  std::deque<SolverCache>& solvers = proof.solvers;
  ClosedViews closed = close_views(setup, {&proof.guess, 3, unlinked}, solvers, {}).value();
  const std::vector<View> views = closed.views;
  REQUIRE(views.size() > 20);
  CHECK(check_views(setup, closed, solvers) == std::nullopt);
  closed.any_calls = true;
  CHECK(check_views(setup, closed, solvers).has_value());
  closed.any_calls = false;

  std::set<std::string> flaws;
  for (std::size_t missing = 0; missing < views.size(); ++missing) {
    closed.views = views;
    ++closed.views[missing].calls;
    flaws.insert(check_views(setup, closed, solvers).value_or("accepted"));
    closed.views.erase(closed.views.begin() + std::ptrdiff_t(missing));
    flaws.insert(check_views(setup, closed, solvers).value_or("accepted"));
  }
  CHECK(flaws == std::set<std::string>{"it lacks an initial state", "a step leads out of it",
                                       "interference leads out of it"});
}

} // namespace

TEST_CASE("a set of views is no proof if one is missing or has too many calls") {
  TreiberProof values;
  check_that_every_view_is_needed(values, Unlinked::frozen);
  check_that_every_view_is_needed(values, Unlinked::kept);
  OwningProof nodes;
  check_that_every_view_is_needed(nodes, Unlinked::taken);
}

TEST_CASE_METHOD(TreiberProof, "a set of states is no proof without any one of them") {
  const std::shared_ptr<const StateTable> states = explore(setup, rules, solvers, {}).states;
  REQUIRE(states->size() > 20);
  CHECK(check_invariant(setup, rules, *states, solvers) == std::nullopt);

  for (int missing = 0; missing < int(states->size()); ++missing) {
    StateTable fewer(Caching::equal);
    for (int index = 0; index < int(states->size()); ++index)
      if (index != missing) fewer.insert((*states)[index]);
    CHECK(check_invariant(setup, rules, fewer, solvers).has_value());
  }
}

TEST_CASE_METHOD(TreiberProof, "a set of states is no proof of another guess") {
  const std::shared_ptr<const StateTable> states = explore(setup, rules, solvers, {}).states;
  const LinearizationGuess at_return{LinearizationGuess::Effect::at_return, true};
  rules.guess = &at_return;
  CHECK(check_invariant(setup, rules, *states, solvers).has_value());
}

TEST_CASE_METHOD(OwningProof, "a member may know and hold less than a state, and nothing else") {
  const Term p = Term::variable(0);
  const Term q = Term::variable(1);
  State state{.is_started = true, .calls = 2, .path_condition = {.variables = 2}};
  state.path_condition.disequalities = {{q, p, 0, 0}};
  state.store = setup.subject.initial_store();
  state.store.cells = {{p, Term()}, {q, Term()}};
  state.specifications = {setup.specification->initial_store()};
  state.specifications[0].cells = state.store.cells;
  State member = state;
  Renaming renaming{{0, 1}};

  bool should_cover = false;
  SECTION("the same state") { should_cover = true; }
  SECTION("fewer calls and facts") {
    member.calls = 1;
    member.path_condition.disequalities.clear();
    should_cover = true;
  }
  SECTION("without a cell that both sides hold") {
    member.store.cells.pop_back();
    member.specifications[0].cells.pop_back();
    should_cover = true;
  }
  SECTION("without a cell that only the specification holds") {
    state.store.cells.pop_back();
    member.store.cells.pop_back();
    member.specifications[0].cells.pop_back();
  }
  SECTION("more calls") { member.calls = 3; }
  SECTION("more facts") { member.path_condition.disequalities[0].high = 1; }
  SECTION("more memory") { state.store.cells.pop_back(); }
  SECTION("another global") { member.store.globals[0] = p; }
  SECTION("another count of linked calls") { member.linked_calls = 1; }
  SECTION("one name for two values") {
    renaming = {{0, 0}};
    member.path_condition.disequalities.clear();
    member.store.cells[1].address = member.specifications[0].cells[1].address = p;
  }
  CHECK(covers(setup, rules, member, state, renaming) == should_cover);
}

} // namespace handoff::search
