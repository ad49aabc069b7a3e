#include "campaign.h"

#include "contracts.h"
#include "frontend/load.h"
#include "grammar.h"
#include "mutants.h"
#include "property_comparison.h"
#include "shrinker.h"
#include "theorems.h"

#include <fmt/core.h>

namespace handoff::differential {

void Tally::add(const std::string& name, const Comparison& comparison) {
  ++total_;
  ++verdicts_[comparison.verdict];
  if (!comparison.by_theorem.empty()) ++by_theorem_[comparison.by_theorem];
  refuted_by_oracle_ += int(comparison.oracle_refutes);
  exhausted_by_oracle_ += int(!comparison.oracle_refutes && comparison.oracle_is_exhaustive);
  for (const std::string& pass : comparison.proved_by) ++proved_by_[pass];
  for (const std::string& decider : comparison.undecided) ++undecided_[decider];
  for (const auto& [decider, seconds] : comparison.seconds) {
    ++runs_[decider].first;
    runs_[decider].second += seconds;
  }
  if (!comparison.disagreements.empty())
    disagreements_.push_back(name + ": " + describe(comparison.disagreements.front()));
}

int Tally::count(const std::string& verdict) const {
  return verdicts_.contains(verdict) ? verdicts_.at(verdict) : 0;
}

int Tally::count_by_theorem(const std::string& ending) const {
  return by_theorem_.contains(ending) ? by_theorem_.at(ending) : 0;
}

int Tally::count_proved_by(const std::string& pass) const {
  return proved_by_.contains(pass) ? proved_by_.at(pass) : 0;
}

std::string Tally::summary() const {
  std::string text =
      fmt::format("{} problems, {} with a disagreement\n", total_, disagreements_.size());
  const auto add_row = [&](const std::string& name, int number) {
    text += fmt::format("  {:<40}{:>7} {:>5.1f}%\n", name, number,
                        100.0 * number / std::max(total_, 1));
  };
  for (const auto& [verdict, number] : verdicts_) add_row(verdict, number);
  if (!by_theorem_.empty()) text += "Whole checks with `via` or `by frame`\n";
  for (const auto& [ending, number] : by_theorem_) add_row(ending, number);
  if (!proved_by_.empty()) text += "Proved by one pass alone\n";
  for (const auto& [pass, number] : proved_by_) add_row(pass, number);
  text += "Brute force\n";
  add_row("refuted", refuted_by_oracle_);
  add_row("exhausted its narrow domains", exhausted_by_oracle_);
  if (!undecided_.empty()) text += "Answers of unknown\n";
  for (const auto& [decider, number] : undecided_) add_row(decider, number);
  text += "Runs, and their mean CPU time\n";
  for (const auto& [decider, runs] : runs_)
    text += fmt::format("  {:<40}{:>7} {:>6.1f} ms\n", decider, runs.first,
                        1000 * runs.second / runs.first);
  return text;
}

std::string describe(const Disagreement& disagreement) {
  return fmt::format("{}: {}\n{}", disagreement.decider, disagreement.complaint,
                     disagreement.detail);
}

Comparison compare_on_text(const std::string& text, const Panel& panel, const std::string& path) {
  const std::shared_ptr<const Model> model = read_model(text, path);
  const Check& check = model->checks.front();
  if (check.subject < 0) return compare_on_contracts(*model, check, panel);
  if (!check.properties.empty())
    return compare_on_property(conclusion_of(model, check).problem, *check.properties.begin(),
                               panel, SmallValues::suffice);
  Comparison comparison = compare_deciders(question_of(model, check).problem, panel);
  if (uses_a_theorem(check)) hear_theorem(model, check, panel, comparison);
  return comparison;
}

std::string shrink_disagreement(const std::string& text, const Disagreement& disagreement,
                                Panel panel) {
  // Only the accused and its accuser need be asked again.
  std::erase_if(panel.deciders, [&](const Decider& decider) {
    return decider.name != disagreement.decider &&
           !disagreement.detail.starts_with(decider.name + " ");
  });
  const std::string verdict = compare_on_text(text, panel).verdict;
  Disagreement latest = disagreement;
  std::string smallest = shrink(text, [&](const std::string& smaller) {
    try {
      const Comparison comparison = compare_on_text(smaller, panel);
      if (comparison.verdict != verdict) return false;
      for (const Disagreement& found : comparison.disagreements)
        if (found.decider == disagreement.decider && found.complaint == disagreement.complaint) {
          latest = found;
          return true;
        }
    } catch (const std::invalid_argument&) { // Most deletions leave no valid model.
    }
    return false;
  });
  for (const std::string& line : lines_of(describe(latest))) smallest += "// " + line + "\n";
  return smallest;
}

void compare_on_mutants(const std::string& path, const Panel& panel, std::size_t stride,
                        Tally& tally) {
  llvm::Expected<Model> loaded = load_model(path);
  if (!loaded) throw std::invalid_argument(llvm::toString(loaded.takeError()));
  const auto model = std::make_shared<const Model>(std::move(*loaded));
  const Panel quick{{all_deciders().front()}, 0, panel.seconds};
  std::size_t seen = 0;
  for (const Check& check : model->checks) {
    if (check.subject < 0 || uses_a_theorem(check) || model->components[check.subject].is_client)
      continue;
    Question question = question_of(model, check);
    Problem& problem = question.problem;
    problem.bounds.threads = std::min(problem.bounds.threads, 2);
    problem.bounds.calls = std::min(problem.bounds.calls, 3);
    problem.bounds.unroll = std::min(problem.bounds.unroll, 2);
    if (compare_deciders(problem, quick).verdict != "verified") continue;
    for (const Mutant& mutant : mutants_of(*problem.subject, *problem.offers)) {
      if (seen++ % stride != 0) continue;
      problem.subject = &mutant.library;
      tally.add(fmt::format("{}, check {}, {}", path, check.name, mutant.description),
                compare_deciders(problem, panel));
    }
  }
}

} // namespace handoff::differential
