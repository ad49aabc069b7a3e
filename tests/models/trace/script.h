// Schedules that a test writes by hand.
#pragma once

#include "frontend/load.h"
#include "models/interpreter/layout.h"
#include "models/trace/replay.h"

#include <catch2/catch.hpp>

namespace handoff {

using Lines = std::vector<std::string>;

/// Builds a schedule for the first component of a model, under its first contract.
class Script {
public:
  explicit Script(const std::string& text, MemoryModel memory_model = MemoryModel::sc) {
    llvm::Expected<Model> loaded = load_model_text("script.own", text);
    if (!loaded) FAIL(llvm::toString(loaded.takeError()));
    model = std::move(*loaded);
    problem = {.model = &model, .subject = &model.components.front(), .memory_model = memory_model};
    (problem.subject->is_client ? problem.uses : problem.offers) = &model.contracts.front();
    schedule.layout = interpreter::default_layout(model);
  }

  Script& call(int thread, std::string method, std::vector<Word> arguments = {}, Heap state = {}) {
    schedule.moves.push_back(
        {Move::Kind::call, thread, std::move(method), std::move(arguments), std::move(state)});
    return *this;
  }
  Script& choose(int thread, std::vector<Word> values) {
    schedule.moves.push_back({.thread = thread, .values = std::move(values)});
    return *this;
  }
  Script& steps(int thread, int count) {
    schedule.moves.insert(schedule.moves.end(), count, {.thread = thread});
    return *this;
  }
  /// A load or a store with so many later writes.
  Script& lag(int thread, int writes = 1) {
    schedule.moves.push_back({.thread = thread, .lag = writes});
    return *this;
  }
  /// Synchronises the last call with this return.
  Script& after(int number) {
    schedule.moves.back().synchronises_with.push_back(number);
    return *this;
  }

  Replay run() const { return replay(problem, schedule); }
  std::string why_stuck() const { return run().why_stuck; }
  std::string fault() const {
    const Replay result = run();
    return result.trace.fault ? result.trace.fault->sentence : "no fault: " + result.why_stuck;
  }
  Lines texts() const {
    Lines lines;
    for (const TraceStep& step : run().trace.steps) lines.push_back(step.text);
    return lines;
  }

  Model model;
  Problem problem;
  Schedule schedule;
};

} // namespace handoff
