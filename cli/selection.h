// The checks that a command works on: those of its files, narrowed and rebounded by options.
#pragma once

#include "cli/options.h"
#include "cli/report.h"
#include "frontend/syntax/limits.h"

namespace handoff {

constexpr OptionTable::Range thread_range{1, language::max_threads};
constexpr OptionTable::Range call_range{0, language::max_calls};
constexpr OptionTable::Range unroll_range{0, language::max_unroll};
constexpr OptionTable::Range depth_range{1, language::max_predicate_depth};

struct SelectedCheck {
  std::shared_ptr<const Model> model;
  Check check;
  std::vector<LocalValue> constants;

  /// Its entry before anything is known.
  ReportEntry blank_entry() const;
  /// Whether it runs the most general client, to which the bounds on threads and calls apply.
  bool is_of_library() const {
    return check.subject >= 0 && !model->components[check.subject].is_client;
  }
};

class Selection {
public:
  void declare(OptionTable& options);
  /// Refuses a file without a check, and a name that no file has.
  llvm::Expected<std::vector<SelectedCheck>> load(const std::vector<std::string>& paths,
                                                  const std::function<void()>& poll = {}) const;
  bool fixes_threads() const { return threads_.has_value(); }

private:
  std::vector<std::string> only_;
  std::optional<int> threads_;
  std::optional<int> calls_;
  std::optional<int> unroll_;
  std::optional<int> depth_;
};

/// The names of the model's checks.
std::vector<std::string> check_names(const Model& model);

} // namespace handoff
