#include "driver/inference/explanations.h"

#include "driver/inference/amendments.h"
#include "driver/inference/likeness.h"
#include "driver/inference/spelling.h"

#include <fmt/core.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff::inference {
namespace {

using Roles = std::vector<std::vector<std::string>>;

class Explainer {
public:
  Explainer(const Draft& draft, const CheckResult& violated, const Trials& trials)
      : draft_(draft), violated_(violated), trials_(trials),
        // What fails only under weak memory is a second question, for the next run.
        question_{Check::Claim::refines,
                  violated.bounds,
                  violated.verdict_under_sc == Verdict::verified ? violated.memory_model
                                                                 : MemoryModel::sc,
                  {violated.properties.begin(), violated.properties.end()}} {
    for (const MethodDraft& method : draft.methods)
      if (draft.has_method(method)) methods_.push_back(method.signature);
  }

  std::vector<std::string> run() {
    const bool fails_alone = llvm::all_of(
        actions_of(violated_), [](const InterfaceAction& action) { return action.thread == 1; });
    try_stale_reads();
    if (!fails_alone) try_roles();
    for (const std::vector<Amendment>& kind : sequential_amendments(draft_))
      for (const Amendment& amendment : kind)
        if (try_amendment(amendment)) break;
    if (!draft_.specification) try_standard_objects();
    if (sentences_.empty() && !fails_alone && violated_.kind == ViolationKind::not_linearizable)
      try_skipping();
    return std::move(sentences_);
  }

private:
  bool passes_with(const Assumptions& assumptions) const {
    Draft amended = draft_;
    amended.assumptions = assumptions;
    return trials_.passes(amended, question_);
  }

  void add(const std::string& rest) {
    const bool is_stronger = question_.memory_model != violated_.memory_model;
    sentences_.push_back((is_stronger ? "Under sequential consistency it passes " : "It passes ") +
                         rest);
  }

  bool try_amendment(const Amendment& amendment) {
    // Of two methods, one alone seldom fails.
    if (!amendment.assumptions.runs_first.empty() && methods_.size() <= 2 &&
        llvm::all_of(methods_, std::mem_fn(&Signature::is_bare)))
      return false;
    if (!passes_with(amendment.assumptions)) return false;
    add("if " + amendment.condition);
    return true;
  }

  void try_stale_reads() {
    if (draft_.assumptions.stale_reads || (violated_.kind != ViolationKind::unsafe_access &&
                                           violated_.kind != ViolationKind::data_race))
      return;
    Amendment amendment{
        "memory that it has given up stays readable (stale_reads): add `--stale-reads`.",
        draft_.assumptions};
    amendment.assumptions.stale_reads = true;
    try_amendment(amendment);
  }

  bool passes_with_roles(const Roles& roles) const {
    // With one role for all, nothing is concurrent.
    if (llvm::any_of(roles, [&](const auto& role) { return role.size() == methods_.size(); }))
      return false;
    Assumptions assumptions = draft_.assumptions;
    llvm::append_range(assumptions.roles, roles);
    return passes_with(assumptions);
  }

  /// A role for each method, or for all but two, which share one.
  std::optional<Roles> sufficient_roles() const {
    Roles own;
    for (const Signature& method : methods_) own.push_back({method.name});
    if (passes_with_roles(own)) return own;
    for (std::size_t second = own.size(); second-- > 1;)
      for (std::size_t first = second; first-- > 0;) {
        Roles shared = own;
        shared[first].push_back(own[second][0]);
        shared.erase(shared.begin() + std::ptrdiff_t(second));
        if (passes_with_roles(shared)) return shared;
      }
    return std::nullopt;
  }

  void try_roles() {
    std::optional<Roles> roles = sufficient_roles();
    if (!roles) return;
    for (std::size_t index = roles->size(); index-- > 0 && roles->size() > 1;) {
      Roles fewer = *roles;
      fewer.erase(fewer.begin() + std::ptrdiff_t(index));
      if (passes_with_roles(fewer)) roles = std::move(fewer);
    }
    std::vector<std::string> phrases;
    std::vector<std::string> options;
    for (const std::vector<std::string>& role : *roles) {
      phrases.push_back(llvm::join(role, " or "));
      options.push_back("--role " + spell_word(llvm::join(role, ",")));
    }
    add(fmt::format("if a single thread at a time calls {}: add `{}`.",
                    llvm::join(phrases, ", and a single one calls "), llvm::join(options, " ")));
  }

  /// Most faults need several methods, and then the lack of any says nothing.
  void try_skipping() {
    std::vector<std::string> needed;
    for (const Signature& method : methods_) {
      Assumptions assumptions = draft_.assumptions;
      assumptions.skipped.push_back(method.name);
      if (methods_.size() > 1 && passes_with(assumptions)) needed.push_back(method.name);
    }
    if (needed.size() == 1)
      add(fmt::format("without {}, whose results may not be meant to be exact: add `--skip {}`.",
                      needed[0], spell_word(needed[0])));
  }

  void try_standard_objects() {
    constexpr std::pair<const char*, const char*> readings[] = {
        {"weak_queue", "a queue that may report full or empty at any time"},
        {"weak_stack", "a stack that may report full or empty at any time"},
        {"weak_deque", "a deque that may report empty at any time"},
        {"weak_lock", "a lock that only its holder releases"},
        {"weak_rw_lock", "a reader-writer lock that only its holders release"}};
    for (const auto& [name, meaning] : readings) {
      const bool is_plausible =
          std::string_view(name).ends_with("lock")
              ? llvm::count_if(methods_, std::mem_fn(&Signature::is_bare)) >= 2
              : violated_.kind == ViolationKind::not_linearizable;
      if (!is_plausible) continue;
      auto fit = fit_standard(draft_, name, trials_);
      if (!fit) {
        llvm::consumeError(fit.takeError());
        continue;
      }
      const auto is_kept = [&](const MethodDraft& method) {
        return fit->draft.has_method(method) == draft_.has_method(method);
      };
      if (!fit->holds_briefly || !llvm::all_of(draft_.methods, is_kept) ||
          !trials_.passes(fit->draft, question_))
        continue;
      add(fmt::format("as {}: add `--like {}`.", meaning, name));
      return;
    }
  }

  const Draft& draft_;
  const CheckResult& violated_;
  const Trials& trials_;
  const Question question_;
  std::vector<Signature> methods_;
  std::vector<std::string> sentences_;
};

} // namespace

std::vector<std::string> explain_violation(const Draft& draft, const CheckResult& violated,
                                           const Trials& trials) {
  return Explainer(draft, violated, trials).run();
}

} // namespace handoff::inference
