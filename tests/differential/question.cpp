#include "question.h"

#include "frontend/load.h"
#include "models/ir/walk.h"
#include "models/passes/compose.h"

#include <stdexcept>
#include <utility>

namespace handoff::differential {

const Component* Question::keep(Component component) {
  return components.emplace_back(std::make_shared<const Component>(std::move(component))).get();
}

Question question_of(std::shared_ptr<const Model> model, const Check& check) {
  Question question{
      .problem = {.model = model.get(), .bounds = check.bounds, .memory_model = check.memory_model},
      .model = model};
  Problem& problem = question.problem;
  const auto linked = [&](const Component& component) {
    return link(component, model->components[check.inner->component]);
  };
  const Component& subject = model->components[check.subject];
  problem.subject = question.keep(check.inner && !check.inner->via ? linked(subject) : subject);
  if (check.contract >= 0)
    (subject.is_client ? problem.uses : problem.offers) = &model->contracts[check.contract];

  if (check.inner && check.inner->via) {
    problem.uses = &model->contracts[check.inner->contract];
  } else if (check.base >= 0) {
    problem.frame_base = &model->contracts[check.base];
    if (check.extra_state) problem.extra_state = &*check.extra_state;
  } else if (check.claim == Check::Claim::refines) {
    Component specification = model->components[check.specification.component];
    if (has_command<command::Call>(specification)) specification = linked(specification);
    problem.specification = question.keep(
        check.specification.atomic ? make_atomic(std::move(specification)) : specification);
  }
  return question;
}

Question conclusion_of(std::shared_ptr<const Model> model, Check check) {
  if (check.inner) check.inner->via.reset();
  check.base = -1;
  Question question = question_of(std::move(model), check);
  if (!check.extra_state) return question;
  const Component extra{.initially = *check.extra_state};
  for (const Component** side : {&question.problem.subject, &question.problem.specification})
    *side = question.keep(link(**side, extra));
  return question;
}

std::shared_ptr<const Model> read_model(const std::string& text, const std::string& path) {
  llvm::Expected<Model> loaded = load_model_text(path, text);
  if (!loaded) throw std::invalid_argument(llvm::toString(loaded.takeError()));
  if (loaded->checks.empty()) throw std::invalid_argument(path + " has no check");
  return std::make_shared<const Model>(std::move(*loaded));
}

Question read_question(const std::string& text, const std::string& path) {
  const std::shared_ptr<const Model> model = read_model(text, path);
  return question_of(model, model->checks.front());
}

Problem specification_safety(Problem problem) {
  problem.subject = std::exchange(problem.specification, nullptr);
  problem.memory_model = MemoryModel::sc;
  return problem;
}

} // namespace handoff::differential
