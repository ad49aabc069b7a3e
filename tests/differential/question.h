// A check as one Problem that every decider can be given.
#pragma once

#include "models/ir/problem.h"

#include <memory>

namespace handoff::differential {

struct Question {
  Problem problem;
  std::shared_ptr<const Model> model;
  std::vector<std::shared_ptr<const Component>> components; ///< Those made for the problem.

  const Component* keep(Component component);
};

/// The part of a `safe` or `refines` check that says most: condition 4 of the frame rule, and the
/// subject's own safety in a check with `via`.
Question question_of(std::shared_ptr<const Model> model, const Check& check);

/// What a check with `via` or `by frame` claims, as a problem that owes nothing to their theorems.
Question conclusion_of(std::shared_ptr<const Model> model, Check check);

/// These throw std::invalid_argument unless the text is a model with a check.
std::shared_ptr<const Model> read_model(const std::string& text,
                                        const std::string& path = "generated.own");
/// The question of the first check.
Question read_question(const std::string& text, const std::string& path = "generated.own");

/// Whether the problem's specification is safe.
Problem specification_safety(Problem problem);

} // namespace handoff::differential
