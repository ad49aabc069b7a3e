// A check as one Problem that every decider can be given.
#pragma once

#include "models/problem.h"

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

/// The question of the first check of a model. Throws std::invalid_argument if it has none.
Question read_question(const std::string& text, const std::string& path = "generated.own");

/// Whether the problem's specification is safe.
Problem specification_safety(Problem problem);

} // namespace handoff::differential
