// The guards against faults that no input can provoke: engines that lie, throw or never stop.
#include "cli/runner.h"
#include "driver/machine.h"
#include "frontend/load.h"
#include "solver/claims/confirm.h"
#include "solver/claims/engines.h"

#include <catch2/catch.hpp>

#include <array>
#include <filesystem>
#include <fstream>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace handoff {
namespace {

template <class Action>
std::optional<UnknownReason> reason_thrown_by(const Action& action) {
  try {
    action();
  } catch (...) {
    return current_failure().reason;
  }
  return std::nullopt;
}

struct Finished {
  int status;
  std::string output;
};

/// A runner may end its process, so it gets one of its own.
Finished run_in_child(const std::vector<Task>& tasks, const std::vector<std::string>& arguments) {
  std::array<int, 2> ends{};
  REQUIRE(pipe(ends.data()) == 0);
  const pid_t child = fork();
  if (child == 0) {
    dup2(ends[1], STDOUT_FILENO);
    alarm(60);
    Runner runner;
    OptionTable options;
    runner.declare(options);
    llvm::cantFail(options.parse(arguments));
    std::_Exit(int(llvm::cantFail(runner.run([&](const auto& /*poll*/) { return tasks; }))));
  }
  close(ends[1]);
  Finished finished{};
  for (char byte = 0; read(ends[0], &byte, 1) == 1;) finished.output += byte;
  close(ends[0]);
  waitpid(child, &finished.status, 0);
  REQUIRE(WIFEXITED(finished.status));
  finished.status = WEXITSTATUS(finished.status);
  return finished;
}

Task named_task(const std::string& name, decltype(Task::decide) decide) {
  return {{.model = std::make_shared<Model>(), .result = {.name = name}}, std::move(decide)};
}

} // namespace

TEST_CASE("The memory limit is the least of the process's control groups and those above") {
  const std::filesystem::path root = HANDOFF_BINARY_DIR "/control-groups";
  std::filesystem::remove_all(root);
  const auto write = [&](const std::string& path, const std::string& text) {
    std::filesystem::create_directories((root / path).parent_path());
    std::ofstream(root / path) << text << '\n';
  };
  CHECK(control_group_memory(root) == UINT64_MAX);
  write("proc/self/cgroup", "5:cpu:/other\n4:hugetlb,memory:/slurm/job:1/step\n0::/user/unit");
  write("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712");
  write("sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1");
  write("sys/fs/cgroup/memory/slurm/job:1/memory.limit_in_bytes", "5000");
  write("sys/fs/cgroup/memory/slurm/job:1/step/memory.limit_in_bytes", "7000");
  CHECK(control_group_memory(root) == 5000);
  write("sys/fs/cgroup/user/unit/memory.max", "max");
  write("sys/fs/cgroup/user/memory.max", "4000");
  CHECK(control_group_memory(root) == 4000);
}

TEST_CASE("a violation that does not replay is an internal error") {
  const Model model =
      llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/tests/cli/inputs/counter.own"));
  const Plan plan(model, model.checks.front());
  const Goal& goal = plan.goals.back();
  const Budget budget;
  Outcome outcome = run_engines(problem_of(goal).value(), EngineChoice::automatic, {}, budget);
  REQUIRE(confirm(goal, outcome, {}, budget).value().kind == ViolationKind::not_linearizable);

  SECTION("of another kind") { outcome.kind = ViolationKind::unsafe_access; }
  SECTION("whose history the specification can produce") { outcome.schedule.moves.pop_back(); }
  SECTION("that is no execution") { outcome.schedule.moves.front().method = "absent"; }
  CHECK(reason_thrown_by([&] { confirm(goal, outcome, {}, budget); }) == UnknownReason::internal);
}

TEST_CASE("a failed assertion ends only its own check") {
  const Model model =
      llvm::cantFail(load_model(HANDOFF_SOURCE_DIR "/tests/cli/inputs/counter.own"));
  const Check check = model.checks.front();
  Check safety = check;
  safety.claim = Check::Claim::safe;
  const CheckOptions search{.engine = EngineChoice::search};
  Model broken = model;
  SECTION("one of Handoff's") { broken.components[check.subject].methods.clear(); }
  SECTION("one in LLVM's containers") {
    broken.components[check.subject].methods.front().code.front().command = command::EnterLoop{9};
  }
  const CheckResult result = run_check(broken, safety, search, Budget());
  CHECK(result.verdict == Verdict::unknown);
  CHECK(result.reason == UnknownReason::internal);
  CHECK_THAT(result.detail, Catch::Contains("the assertion `"));
  CHECK(run_check(model, check, search, Budget()).verdict == Verdict::violated);
}

TEST_CASE("every exception has a reason") {
  CHECK(reason_thrown_by([] { throw std::bad_alloc(); }) == UnknownReason::memory);
  CHECK(reason_thrown_by([] { throw ShareOverflow(); }) == UnknownReason::limit);
  CHECK(reason_thrown_by([] { throw 1; }) == UnknownReason::internal);
}

TEST_CASE("memory that LLVM's containers are refused is an exception") {
  throw_on_refused_memory();
  CHECK_THROWS_AS(llvm::report_bad_alloc_error("no room"), std::bad_alloc);
}

TEST_CASE("a task that throws after a pass is unknown") {
  const Finished finished = run_in_child({named_task("late",
                                                     [](ReportEntry& entry, const TaskContext&) {
                                                       entry.result.verdict = Verdict::verified;
                                                       throw std::logic_error("oops");
                                                     })},
                                         {});
  CHECK(finished.status == int(ExitStatus::unknown));
  CHECK_THAT(finished.output, Catch::Contains("INTERNAL ERROR") && Catch::Contains("oops"));
}

TEST_CASE("a task that ignores the time-out is abandoned, and the results so far are printed") {
  const auto stubborn = [](ReportEntry&, const TaskContext& context) {
    context.on_progress({"all", Bounds{.calls = 3}, true});
    for (;;) std::this_thread::sleep_for(std::chrono::seconds(1));
  };
  const auto quick = [](ReportEntry& entry, const TaskContext&) {
    entry.result.verdict = Verdict::verified;
  };
  const Finished finished = run_in_child(
      {named_task("stubborn", stubborn), named_task("quick", quick)}, {"--timeout=1", "--jobs=2"});
  CHECK(finished.status == int(ExitStatus::unknown));
  CHECK_THAT(finished.output, Catch::Contains("unknown   stubborn") &&
                                  Catch::Contains("2 threads and 3 calls") &&
                                  Catch::Contains("verified  quick"));
}

} // namespace handoff
