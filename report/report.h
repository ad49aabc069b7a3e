// Everything that one run found: the value from which each output format is written.
#pragma once

#include "frontend/history/notation.h"
#include "report/order_advice.h"
#include "solver/claims/result.h"

#include <map>
#include <memory>

namespace handoff {

/// What a `history` command found beyond its verdict.
struct HistoryFinding {
  struct Input {
    std::string path;
    History history;        ///< Under `valuation`, if it has symbols.
    std::vector<int> lines; ///< The line of each action.
    Notation notation;
  };

  struct State {
    std::string text;
    Word key = 0; ///< If the history was split by key, the text has only what is under this one.
  };

  std::vector<Input> inputs; ///< Two for `compare`, otherwise one.
  /// Of a violation: the input at fault, and its action, or the two whose order breaks, or
  /// those of a few calls that cannot be produced together.
  std::size_t faulty_input = 0;
  std::vector<std::size_t> faulty_actions;
  /// Indices of the first input's actions, in the order of a history that linearizes them.
  std::vector<std::size_t> linearization;
  std::vector<LocalValue> valuation; ///< Of a violation by a symbolic history.
  bool blames_calls = false;         ///< The faulty actions are a history by themselves.
  /// Of a violation in a history that was split by key: that key, and the actions on it, ascending.
  std::string key;
  std::vector<std::size_t> actions_on_key;
  /// The library's state after calls of the linearization, by the index of the call. It has only
  /// those that reach into the drawn window, and none unless the library is atomic.
  std::map<std::size_t, State> states;
};

/// The actions from `first` up to, but without, `end`.
struct ActionWindow {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// As many actions of an input as a browser draws with ease: the first, or those up to the fault.
ActionWindow drawn_window(const HistoryFinding& finding, std::size_t input);

/// What was worked out about a source file that has no model of its own.
struct InferredModel {
  std::string text;
  std::vector<std::string> contract; ///< Its lines.
  std::vector<std::string> notes;
  /// Sentences on what might explain a violation, or on what a pass leaves out.
  std::vector<std::string> advice;
};

/// One check, or one question about histories. The sentence of any violation is in
/// `result.counterexample`; that of a history has no trace.
struct ReportEntry {
  /// Never null: the places in `result` are in its files. For a history it may hold only those.
  std::shared_ptr<const Model> model;
  CheckResult result;
  std::optional<HistoryFinding> history;
  /// Whether `result.bounds` mean anything; not for a contract or a recorded history.
  bool is_bounded = true;
  /// Of a shard: the same for all parts of one check on one model, with the same options.
  std::optional<std::string> fingerprint;
  std::vector<LocalValue> constants; ///< Of the model, to name the numbers in a trace.
  std::optional<OrderAdvice> orders;
  std::optional<InferredModel> inferred;
};

constexpr int max_shards = 1 << 16;

struct Report {
  std::vector<ReportEntry> entries;
  Shard shard;
  double seconds = 0;
};

enum class ExitStatus : std::uint8_t { verified = 0, violated = 1, bad_input = 2, unknown = 3 };

ExitStatus exit_status(const Report& report);

/// The line at `pos`, without its indentation.
std::string_view source_line(const Model& model, SourcePos pos);
/// The step of its trace that faults, or that the specification cannot follow.
std::optional<std::size_t> failing_step(const Counterexample& counterexample);
/// `text` with U+FFFD for each byte that is not UTF-8, as a path may hold.
std::string valid_utf8(std::string_view text);

} // namespace handoff
