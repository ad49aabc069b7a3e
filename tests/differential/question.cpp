#include "question.h"

#include "frontend/load.h"
#include "models/compose.h"

#include <stdexcept>
#include <utility>

namespace handoff::differential {

const Component* Question::keep(Component component) {
  return components.emplace_back(std::make_shared<const Component>(std::move(component))).get();
}

Question question_of(std::shared_ptr<const Model> model, const Check& check) {
  Question question{.problem = {.model = model.get(), .bounds = check.bounds}, .model = model};
  Problem& problem = question.problem;
  const bool is_linked = check.inner && !check.inner->via;
  const auto component_at = [&](int index) {
    const Component& component = model->components[index];
    return is_linked ? link(component, model->components[check.inner->component]) : component;
  };
  problem.subject = question.keep(component_at(check.subject));
  if (check.contract >= 0)
    (problem.subject->is_client ? problem.uses : problem.offers) =
        &model->contracts[check.contract];
  if (check.inner && check.inner->via) {
    problem.uses = &model->contracts[check.inner->contract];
  } else if (check.base >= 0) {
    problem.frame_base = &model->contracts[check.base];
    if (check.extra_state) problem.extra_state = &*check.extra_state;
  } else if (check.claim == Check::Claim::refines) {
    Component specification = component_at(check.specification.component);
    problem.specification = question.keep(
        check.specification.atomic ? make_atomic(std::move(specification)) : specification);
  }
  return question;
}

Question read_question(const std::string& text, const std::string& path) {
  llvm::Expected<Model> loaded = load_model_text(path, text);
  if (!loaded) throw std::invalid_argument(llvm::toString(loaded.takeError()));
  const auto model = std::make_shared<const Model>(std::move(*loaded));
  if (model->checks.empty()) throw std::invalid_argument(path + " has no check");
  return question_of(model, model->checks.front());
}

Problem specification_safety(Problem problem) {
  problem.subject = std::exchange(problem.specification, nullptr);
  return problem;
}

} // namespace handoff::differential
