// `history check`: whether a library can produce a recorded history.
#pragma once

#include "driver/histories/verdicts.h"

#include <mutex>

namespace handoff {

struct HistorySubject {
  std::shared_ptr<const Model> model;
  Component library;
  const Contract* contract = nullptr;
  std::vector<Word> layout; ///< Gives the names of regions their values in a history.
  Bounds bounds;
  bool is_atomic = false;     ///< `library` is the atomic version of the model's.
  bool joins_strings = false; ///< It calls `concat`.
  /// Whether the library needs `--atomic`. The first history that passes finds that out for all.
  struct Atomicity {
    std::once_flag is_known;
    bool is_needed = false;
  };
  std::shared_ptr<Atomicity> atomicity = std::make_shared<Atomicity>();
};

/// Fills in the entry's verdict and its finding, or throws Undecided.
void decide_produced(const HistorySubject& subject, HistoryInput input, ReportEntry& entry,
                     const EngineOptions& options, const Budget& budget);

} // namespace handoff
