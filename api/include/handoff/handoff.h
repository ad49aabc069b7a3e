// Handoff's public interface: run the checks of a model from C++17 or later.
//
// The functions report every failure in their result: they do not throw, print or exit. Several
// threads may call them at once.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace handoff::api {

/// `automatic` is the search, after whose pass Z3 proves the claim again for about a second. With
/// `both`, a pass needs both engines to the full bounds.
enum class Engine : std::uint8_t { automatic, formula, search, both };
/// Sequential consistency, C11 as in RC11, or x86-TSO.
enum class MemoryModel : std::uint8_t { sc, c11, tso };
enum class Property : std::uint8_t { terminates, lock_free, leak_free };
enum class Verdict : std::uint8_t { verified, violated, unknown };

struct Options {
  /// The names of the checks to run; all of them if it is empty.
  std::vector<std::string> only;
  /// Each of these replaces that bound in every check.
  std::optional<int> threads;
  std::optional<int> calls;
  std::optional<int> unroll;
  Engine engine = Engine::automatic;
  /// For each check. One that runs out of time or memory is `unknown`.
  std::optional<std::chrono::milliseconds> timeout;
  /// Resident memory of the whole process, the caller's included.
  std::optional<std::uint64_t> memory_bytes;
  /// How many threads one check may use.
  int jobs = 1;
  /// Replaces the memory model of every check.
  std::optional<MemoryModel> memory_model;
  /// Added to the properties of every check that runs code.
  std::vector<Property> properties;
};

/// One step of a counterexample.
struct Step {
  int thread = 0;   ///< 0 is the initialiser.
  std::string text; ///< Such as "push(#1)" or "read n->next = NULL".
  std::string file; ///< Empty for code that has no source.
  int line = 0;
  /// Such as which write a stale read sees, or that the step loses the last pointer to a block.
  std::vector<std::string> notes;
};

struct Check {
  std::string name;
  std::string claim;
  Verdict verdict = Verdict::unknown;
  /// The kind of violation, such as "unsafe-access", or the reason for `unknown`, such as "time".
  std::string cause;
  /// What went wrong, or why nothing is known.
  std::string explanation;
  std::vector<Step> counterexample;

  /// A pass covers these bounds, under the assumptions, and no more.
  int threads = 0;
  int calls = 0;
  int unroll = 0;
  bool loops_cut = true; ///< False if the loop bound hid no execution.
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings;
  /// Of a pass: Z3 proved it from the unrolled program, for executions with up to this many calls.
  /// Absent if the formula engine was not asked.
  std::optional<int> confirmed_calls;
  MemoryModel memory_model = MemoryModel::sc;
  /// Of a violation under weak memory: what the check gives under sequential consistency.
  std::optional<Verdict> verdict_under_sc;
  std::vector<Property> properties;
  /// Of a hang or a lack of lock-freedom: the steps from this one on repeat for ever.
  std::optional<int> cycle_start;
};

struct Results {
  /// Why no check ran, ready to print: a bad option, an unreadable file or an error in the model.
  std::optional<std::string> error;
  std::vector<Check> checks;
  /// All that is known of the checks, as `handoff check --json` prints it.
  std::string json;

  /// Whether there was no error, and every check was verified.
  bool verified() const;
};

/// Does what `handoff check` does, one check after another.
Results check_file(const std::string& path, const Options& options = {});

} // namespace handoff::api
