// The concrete checker of logs, with its reductions, against the symbolic one on generated logs.
#include "frontend/load.h"
#include "models/passes/compose.h"
#include "models/theory/linearization.h"
#include "solver/histories/logs/log_check.h"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <random>

namespace handoff::logs {
namespace {

struct LogShape {
  int calls = 8;
  int threads = 3;
  bool crashes = false; ///< Some calls never return.
  bool is_faulty = false;
};

/// A library of inputs/logs/libraries.own, run atomically.
class Subject {
public:
  Subject(std::string_view library, std::string_view contract)
      : library_(make_atomic(*find_named(model().components, library))),
        contract_(*find_named(model().contracts, contract)) {
    REQUIRE(SequentialMachine::can_run(model(), library_, contract_));
  }

  LogAnswer concrete(const History& history, bool seeks_prefix = true) const {
    return LogCheck({&model(), &library_, &contract_, &history, &no_strings_, 4, seeks_prefix},
                    budget_)
        .decide();
  }

  Membership symbolic(const History& history) const {
    const SymbolicHistory form = as_symbolic(history);
    return decide_membership({&model(), &library_, &contract_, &form}, {}, budget_);
  }

  /// Each thread calls, takes effect and returns at moments of a scheduler's choice.
  History generate(const LogShape& shape, std::mt19937& random) const {
    const auto below = [&](std::size_t limit) { return int(random() % limit); };
    Strings strings(no_strings_);
    SequentialMachine machine(model(), library_, contract_, strings, 4, budget_);
    MachineState state = machine.initial_state();
    History history;
    struct Running {
      int thread;
      std::optional<InterfaceAction> call;
      std::optional<Word> result;
    };
    std::vector<Running> slots;
    int threads = 0;
    while (threads < shape.threads) slots.push_back({++threads});
    for (int calls = 0, turns = 0; turns < 20 * shape.calls; ++turns) {
      auto& [thread, call, result] = slots[below(slots.size())];
      if (!call && calls < shape.calls) {
        const MethodContract& method = contract_.methods[below(contract_.methods.size())];
        call = {thread, true, method.name};
        for (std::size_t index = 0; index < method.parameters.size(); ++index)
          call->values.push_back(contract_.name == "Container" ? calls + 1 : below(3));
        history.actions.push_back(*call);
        ++calls;
      } else if (call && shape.crashes && below(8) == 0) {
        thread = ++threads;
        call.reset();
        result.reset();
      } else if (call) {
        const MethodContract* method = find_named(contract_.methods, call->method);
        if (!result) {
          const Operation operation{0, 1, int(method - contract_.methods.data()), thread,
                                    call->values};
          MachineState next = state;
          const CallOutcome outcome = machine.run({&operation, std::uint32_t(random())}, next);
          if (!outcome.has_returned) continue;
          state = std::move(next);
          result = outcome.result;
          continue;
        }
        history.actions.push_back({thread, false, call->method});
        if (method->has_result) history.actions.back().values = {*result};
        call.reset();
        result.reset();
      }
    }
    if (shape.is_faulty) spoil(history, random);
    return history;
  }

private:
  static const Model& model() {
    static const Model loaded = llvm::cantFail(
        load_model(HANDOFF_SOURCE_DIR "/tests/solver/histories/inputs/logs/libraries.own"));
    return loaded;
  }

  /// Swaps two results, or replaces one.
  static void spoil(History& history, std::mt19937& random) {
    std::vector<Word*> results;
    for (InterfaceAction& action : history.actions)
      if (!action.is_call && !action.values.empty()) results.push_back(action.values.data());
    if (results.empty()) return;
    Word& result = *results[random() % results.size()];
    if (random() % 2 == 0)
      std::swap(result, *results[random() % results.size()]);
    else
      result = random() % 3 == 0 ? -2 : Word(random() % (results.size() + 2));
  }

  Component library_;
  const Contract& contract_;
  std::vector<std::string> no_strings_{""};
  Budget budget_;
};

std::string log_text(const History& history) {
  std::string text;
  for (const InterfaceAction& action : history.actions) {
    text += fmt::format("{} {} {}", action.thread, action.is_call ? "call" : "ret", action.method);
    for (const Word value : action.values) text += fmt::format(" {}", value);
    text += '\n';
  }
  return text;
}

std::set<Word> allowed_results(const Membership& answer) {
  std::set<Word> results;
  for (const InterfaceAction& action : answer.allowed)
    results.insert(action.values.begin(), action.values.end());
  return results;
}

bool orders_its_prefix(const History& history, const Membership& answer) {
  std::vector<InterfaceAction> prefix = history.actions;
  prefix.resize(answer.longest_prefix);
  std::vector<InterfaceAction> ordered;
  for (const std::size_t action : answer.linearization) ordered.push_back(prefix.at(action));
  return bool(linearized_by(prefix, ordered));
}

struct Tally {
  int verified = 0;
  int violated = 0;
  int split = 0;
  std::set<std::string> deciders;
  std::set<std::string> causes;
};

/// HANDOFF_LOGS multiplies the number of logs.
Tally compare_checkers(const Subject& subject, int logs) {
  if (const char* factor = std::getenv("HANDOFF_LOGS")) logs *= std::atoi(factor);
  std::mt19937 random(2013);
  Tally tally;
  for (int index = 0; index < logs; ++index) {
    const LogShape shape{3 + index % 11, 1 + index % 5, index % 3 == 0, index % 4 != 0};
    const History history = subject.generate(shape, random);
    INFO(log_text(history));
    const Membership expected = subject.symbolic(history);
    const LogAnswer answer = subject.concrete(history);
    const Membership& found = answer.membership;
    REQUIRE(found.verdict == expected.verdict);
    REQUIRE(found.longest_prefix == expected.longest_prefix);
    REQUIRE(orders_its_prefix(history, found));
    REQUIRE(found.may_allow_more == expected.may_allow_more);
    if (!found.may_allow_more) REQUIRE(allowed_results(found) == allowed_results(expected));

    // Without a search of the whole log, a queue or a stack has only its own word for a violation.
    const LogAnswer direct = subject.concrete(history, false);
    REQUIRE(direct.membership.verdict == expected.verdict);
    ++(found.verdict == Verdict::verified ? tally.verified : tally.violated);
    tally.split += answer.keys > 0 ? 1 : 0;
    tally.causes.insert(direct.cause);
    const bool uses_both =
        std::ranges::count(history.actions, "put", &InterfaceAction::method) > 0 &&
        std::ranges::count(history.actions, "take", &InterfaceAction::method) > 0;
    if (uses_both && !shape.crashes) tally.deciders.insert(direct.membership.statistics.decided_by);
  }
  CHECK(tally.verified > logs / 10);
  CHECK(tally.violated > logs / 10);
  return tally;
}

TEST_CASE("Queues and stacks are decided without a search, and as a search would") {
  for (const std::string_view library : {"Queue", "Stack", "MirroredQueue", "MirroredStack"}) {
    INFO(library);
    const Tally tally = compare_checkers(Subject(library, "Container"), 1500);
    CHECK(tally.deciders ==
          std::set<std::string>{library.ends_with("Queue") ? "search: queue" : "search: stack"});
    CHECK(tally.causes.size() == 5); // None, and each of the four.
  }
}

TEST_CASE("What only looks like a queue or a stack is searched") {
  for (const char* library :
       {"Bounded", "Primed", "Choosy", "Doubling", "Shifting", "Turning", "Peeking", "WrongEnd",
        "LooksLate", "TwoSequences", "Weak", "Blocking"}) {
    INFO(library);
    CHECK(compare_checkers(Subject(library, "Container"), 200).deciders ==
          std::set<std::string>{"search: concrete"});
  }
}

TEST_CASE("A log is split by key if the code keeps keys apart") {
  for (const char* library : {"Mapped", "Indexed", "PerThread"}) {
    INFO(library);
    CHECK(compare_checkers(Subject(library, "Table"), 600).split > 400);
  }
}

TEST_CASE("A library whose keys meet gets the verdicts of the whole log") {
  for (const char* library :
       {"Counting", "Neighbourly", "Halving", "SometimesZero", "Versioned", "Moving", "Wiping"}) {
    INFO(library);
    // Those that never call the odd method are rightly split.
    CHECK(compare_checkers(Subject(library, "Table"), 300).split < 100);
  }
}

TEST_CASE("Long logs of queues and stacks need no search, even with calls that never return") {
  std::mt19937 random(7);
  for (const char* library : {"Queue", "Stack"}) {
    const Subject subject(library, "Container");
    History history = subject.generate({.calls = 3000, .threads = 16}, random);
    for (const std::size_t length : {history.actions.size(), std::size_t{5000}, std::size_t{777}}) {
      history.actions.resize(length);
      const Membership answer = subject.concrete(history).membership;
      CHECK(answer.verdict == Verdict::verified);
      CHECK(answer.statistics.states == 0);
      CHECK(orders_its_prefix(history, answer));
    }
  }
}

TEST_CASE("A value that is inserted twice, or that means empty, is left to the search") {
  const Subject subject("Queue", "Container");
  const auto sequential = [](const std::vector<std::pair<bool, Word>>& calls) {
    History history;
    for (const auto& [puts, value] : calls) {
      const std::vector<Word> values{value};
      history.actions.push_back(
          {1, true, puts ? "put" : "take", puts ? values : std::vector<Word>()});
      history.actions.push_back(
          {1, false, puts ? "put" : "take", puts ? std::vector<Word>() : values});
    }
    return history;
  };
  for (const History& history : {sequential({{true, 7}, {true, 7}, {false, 7}, {false, 7}}),
                                 sequential({{true, -2}, {true, 7}, {false, -2}, {false, 7}})})
    CHECK(subject.concrete(history, false).membership.verdict == Verdict::verified);
}

TEST_CASE("Strings that begin none in the log are alike, and equal no other") {
  const std::vector<std::string> logged{"", "a", "b", "aab"};
  const auto word = [](int index) { return string_words.first + index; };
  Strings strings(logged);
  const Word twice = strings.concat(word(1), word(1));
  CHECK(strings.text(twice) == "aa");
  CHECK(strings.concat(twice, word(2)) == word(3));
  CHECK(strings.concat(word(1), word(0)) == word(1));
  const Word unlogged = strings.concat(word(1), word(2));
  CHECK(unlogged_string_words.contains(unlogged));
  CHECK(strings.concat(unlogged, word(0)) == unlogged);
  // "a" and "ab" would make "aab".
  CHECK_THROWS_AS(strings.concat(word(1), unlogged), Undecided);
  strings.keep_unlogged(true);
  CHECK(strings.text(strings.concat(strings.concat(word(2), word(1)), word(3))) == "baaab");
}

} // namespace
} // namespace handoff::logs
