// Runs of many generated models, or of the mutants of a model file, and their totals.
#pragma once

#include "comparison.h"

namespace handoff::differential {

class Tally {
public:
  /// `name` says how to get the problem again.
  void add(const std::string& name, const Comparison& comparison);

  int total() const { return total_; }
  int count(const std::string& verdict) const;
  int count_by_theorem(const std::string& ending) const;
  int count_proved_by(const std::string& pass) const;
  int refuted_by_oracle() const { return refuted_by_oracle_; }
  const std::vector<std::string>& disagreements() const { return disagreements_; }
  std::string summary() const;

private:
  int total_ = 0;
  int refuted_by_oracle_ = 0;
  int exhausted_by_oracle_ = 0;
  std::map<std::string, int> verdicts_;
  std::map<std::string, int> by_theorem_;
  std::map<std::string, int> proved_by_;
  std::map<std::string, int> undecided_;
  std::map<std::string, std::pair<int, double>> runs_; ///< How many, and their seconds.
  std::vector<std::string> disagreements_;
};

std::string describe(const Disagreement& disagreement);

/// Compares the deciders on the first check of a model, or on the first property that it asks for.
Comparison compare_on_text(const std::string& text, const Panel& panel,
                           const std::string& path = "generated.own");

/// A smaller model with the same verdict and disagreement, which a comment at its end describes.
std::string shrink_disagreement(const std::string& text, const Disagreement& disagreement,
                                Panel panel);

/// Compares the deciders on every `stride`th mutant of each library that a check of the file
/// verifies, at two threads and at most three calls.
void compare_on_mutants(const std::string& path, const Panel& panel, std::size_t stride,
                        Tally& tally);

} // namespace handoff::differential
