// The paper's results about programs, tested on generated ones in the reference interpreter.
//
// Each test counts the cases that meet its hypotheses, so that it cannot pass for lack of them.
#include "runs.h"

#include "frontend/history/writer.h"
#include "generator.h"
#include "models/interpreter/layout.h"
#include "models/interpreter/witness.h"
#include "models/passes/compose.h"
#include "models/theory/balance.h"
#include "models/theory/linearization.h"
#include "models/theory/ram.h"
#include "models/trace/replay.h"

#include <catch2/catch.hpp>

namespace handoff::properties {
namespace {

using differential::Question;
using differential::Topic;
using interpreter::Configuration;
using interpreter::Effect;

template <class Test>
void for_each_model(Topic topic, std::uint64_t count, const Test& test) {
  for (std::uint64_t seed = 1; seed <= count; ++seed) {
    const std::string text = differential::generate_model(seed, topic);
    INFO("seed " << seed << '\n' << text);
    Question question = differential::read_question(text);
    question.problem.bounds.threads = question.problem.bounds.calls = 2;
    Random random(seed);
    test(question, random);
  }
}

bool is_balanced(const Heap& footprint, const Actions& actions) {
  return bool(balanced_from<RamPi>(Footprint(footprint), actions));
}

bool transfers_memory(const Actions& actions) {
  return std::any_of(actions.begin(), actions.end(),
                     [](const auto& it) { return !it.transferred.empty(); });
}

WitnessSearch produces(Problem problem, const History& history) {
  problem.specification = problem.subject;
  return find_witness(problem, interpreter::default_layout(*problem.model), history);
}

/// None unless the library is safe and within the paper's language.
std::vector<History> histories_in_paper(const Problem& problem) {
  if (!preserves_footprint(*problem.subject)) return {};
  return all_histories(problem).value_or(std::vector<History>());
}

interpreter::WholeExplorer explorer_of(const Problem& problem) {
  return {problem, interpreter::default_layout(*problem.model),
          differential::narrow_domains(problem)};
}

TEST_CASE("a safe library's histories are balanced") {
  int with_transfers = 0;
  for_each_model(Topic::safety, 150, [&](const Question& question, Random&) {
    for (const History& history : histories_in_paper(question.problem)) {
      with_transfers += int(transfers_memory(history.actions));
      if (!is_balanced(history.footprint, history.actions)) FAIL(write_history(history));
    }
  });
  CHECK(with_transfers > 1000);
}

/// Five times for each start of each generated client with its library.
template <class Test>
void for_each_program(const Test& test) {
  for_each_model(Topic::client_linked, 200, [&](const Question& question, Random& random) {
    if (question.problem.subject->stale_reads) return;
    interpreter::WholeExplorer complete = explorer_of(question.problem);
    for (const interpreter::WholeExplorer::Start& start : complete.starts())
      for (int run = 0; run < 5; ++run)
        test(complete, start.configuration, LocalPair(*question.model, start.initial_state),
             random);
  });
}

/// Runs the complete program at random, and gives each move to the local semantics. Returns whether
/// both sides stayed safe.
bool decompose(interpreter::WholeExplorer& complete, Configuration state, LocalPair& pair,
               Random& random) {
  for (int length = 0; length < 40; ++length) {
    std::vector<std::tuple<Move, Configuration, bool>> options;
    complete.for_each_step(state,
                           [&](const Move& move, Configuration&& next, const Effect& effect) {
                             options.emplace_back(move, std::move(next), effect.is_done());
                           });
    if (options.empty()) break;
    auto& [move, next, is_safe] = options[random() % options.size()];
    pair.synchronise(move.thread);
    if (!pair.has_faulted()) REQUIRE(pair.perform(move));
    if (pair.has_faulted()) return false;
    REQUIRE(is_safe);
    state = std::move(next);
    REQUIRE(pair.composed_heap() == state.heap);
  }
  return true;
}

TEST_CASE("decomposition: a complete run is a client's and a library's with one history") {
  int with_transfers = 0;
  for_each_program([&](auto& complete, const Configuration& start, LocalPair pair, Random& random) {
    const bool is_safe = decompose(complete, start, pair, random);
    with_transfers += int(is_safe && transfers_memory(pair.history()));
  });
  CHECK(with_transfers > 100);
}

void run_at_random(LocalPair& pair, Random& random) {
  for (int length = 0; length < 40 && pair.step_at_random(random);) ++length;
}

TEST_CASE("composition: a client's run and a library's with one history are a complete run") {
  int with_transfers = 0;
  for_each_program([&](auto& complete, Configuration state, LocalPair pair, Random& random) {
    run_at_random(pair, random);
    if (pair.has_faulted()) return;
    for (const Move& move : pair.internal_moves())
      REQUIRE(complete.interpreter().perform(state, move).is_done());
    REQUIRE(pair.composed_heap() == state.heap);
    with_transfers += int(transfers_memory(pair.history()));
  });
  CHECK(with_transfers > 100);
}

TEST_CASE("rearrangement: a library has every balanced history that one of its own linearizes") {
  int with_transfers = 0;
  for_each_model(Topic::safety, 150, [&](const Question& question, Random& random) {
    for (const History& produced : histories_in_paper(question.problem)) {
      const History looser{produced.footprint, shuffled(produced.actions, random)};
      if (looser.actions == produced.actions || !linearized_by(looser.actions, produced.actions))
        continue;
      INFO(write_history(looser));
      const bool is_allowed = is_balanced(looser.footprint, looser.actions);
      REQUIRE((produces(question.problem, looser) == WitnessSearch::found) == is_allowed);
      with_transfers += int(is_allowed && transfers_memory(looser.actions));
    }
  });
  CHECK(with_transfers > 200);
}

TEST_CASE("rearrangement fails for a history that is not balanced") {
  const Question question = differential::read_question(R"(
    contract Api { void lend() requires 10 |-> _ ensures 10 |-> _; }
    library Lib { void lend() {} }
    check it: Lib safe under Api;)");
  const auto lend = [](int thread, bool is_call) {
    return InterfaceAction{thread, is_call, "lend", {}, {{10, 0}}};
  };
  const Actions in_turn{lend(1, true), lend(1, false), lend(2, true), lend(2, false)};
  const Actions at_once{lend(1, true), lend(2, true), lend(1, false), lend(2, false)};
  CHECK(linearized_by(at_once, in_turn));
  CHECK(produces(question.problem, {{}, in_turn}) == WitnessSearch::found);
  CHECK_FALSE(is_balanced({}, at_once));
  CHECK(produces(question.problem, {{}, at_once}) == WitnessSearch::none);
}

/// Whether some merge of the client's own moves with these actions is a run.
bool can_merge(const interpreter::Interpreter& client, const Configuration& state,
               std::span<const Move> moves, std::span<const InterfaceAction> actions,
               std::set<std::pair<std::size_t, std::size_t>>& tried) {
  if (moves.empty() && actions.empty()) return true;
  if (!tried.emplace(moves.size(), actions.size()).second) return false;
  if (Configuration next = state; !moves.empty()) {
    const Effect effect = client.perform(next, moves.front());
    if (effect.is_done() && !effect.action &&
        can_merge(client, next, moves.subspan(1), actions, tried))
      return true;
  }
  if (actions.empty()) return false;
  const InterfaceAction& due = actions.front();
  Configuration next = state;
  const Effect effect =
      client.perform(next, due.is_call ? Move{.thread = due.thread}
                                       : Move{Move::Kind::resume, due.thread, due.method,
                                              due.values, due.transferred});
  return effect.is_done() && effect.action == due &&
         can_merge(client, next, moves, actions.subspan(1), tried);
}

TEST_CASE(
    "rearrangement: a client does the same under a balanced history that linearizes its own") {
  int with_transfers = 0;
  for_each_model(Topic::client_linked, 200, [&](const Question& question, Random& random) {
    const auto starts = explorer_of(question.problem).starts();
    if (starts.empty() || !preserves_footprint(*find_named(question.model->components, "Lib")))
      return;
    const Heap& footprint = starts.front().initial_state;
    const Problem local = LocalPair(*question.model, footprint).client_problem();
    if (!seems_to_hold(local)) return;
    interpreter::WholeExplorer client = explorer_of(local);
    for (int run = 0; run < 40; ++run) {
      LocalPair pair(*question.model, footprint);
      run_at_random(pair, random);
      const Actions tighter = shuffled(pair.history(), random);
      if (pair.has_faulted() || tighter == pair.history() ||
          !linearized_by(pair.history(), tighter) || !is_balanced(footprint, tighter))
        continue;
      INFO(write_history({footprint, tighter}));
      std::set<std::pair<std::size_t, std::size_t>> tried;
      REQUIRE(can_merge(client.interpreter(), client.starts().front().configuration,
                        pair.client_moves(), tighter, tried));
      with_transfers += int(transfers_memory(tighter));
    }
  });
  CHECK(with_transfers > 50);
}

TEST_CASE("a history is linearized by a library exactly if the library has it") {
  std::map<bool, int> outcomes;
  for_each_model(Topic::refinement, 80, [&](const Question& question, Random&) {
    const std::vector<History> allowed =
        histories_in_paper(differential::specification_safety(question.problem));
    if (allowed.empty()) return;
    for (const History& history : histories_in_paper(question.problem)) {
      bool is_linearized = false;
      bool is_included = false;
      for (const History& other : allowed) {
        if (other.actions.size() != history.actions.size() ||
            !linearized_by(history.actions, other.actions) ||
            !is_smaller<RamPi>(Footprint(other.footprint), Footprint(history.footprint)))
          continue;
        is_linearized = true;
        is_included |= other.actions == history.actions;
      }
      if (is_linearized != is_included) FAIL(write_history(history));
      ++outcomes[is_included];
    }
  });
  CHECK(outcomes[true] > 1000);
  CHECK(outcomes[false] > 100);
}

TEST_CASE("whenever the frame rule succeeds, the direct check does too") {
  int with_transfers = 0;
  for_each_model(Topic::frame, 600, [&](const Question& question, Random&) {
    Check check = question.model->checks.front();
    if (check.extra_state) return; // No Problem gives it to the specification.
    const int base = std::exchange(check.base, -1);
    const Question direct = differential::question_of(question.model, check);
    Problem classical = direct.problem;
    classical.offers = &question.model->contracts[base];
    classical.bounds = question.problem.bounds;
    Problem extended = direct.problem;
    extended.bounds = question.problem.bounds;

    const auto& methods = extended.offers->methods;
    if (std::none_of(methods.begin(), methods.end(),
                     [](const auto& it) { return !it.precondition.is_emp(); }))
      return;
    for (const Problem& condition :
         {differential::specification_safety(classical), question.problem,
          differential::specification_safety(extended), classical})
      if (!seems_to_hold(condition)) return;
    ++with_transfers;
    CHECK_FALSE(differential::brute_force(extended, 3000).refutation);
  });
  CHECK(with_transfers > 15);
}

} // namespace
} // namespace handoff::properties
