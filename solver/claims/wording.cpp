// Sentences about histories that a specification refuses.
#include "solver/claims/wording.h"

#include <fmt/core.h>

namespace handoff {
namespace {

std::string name_of_cell(const Trace& names, Word address) {
  for (const MemoryBlock& block : names.blocks)
    if (const auto found = std::ranges::find(block.cells, address); found != block.cells.end())
      return block.cell_names.at(std::size_t(found - block.cells.begin()));
  return fmt::format("[{}]", address);
}

/// The state is left out where the result alone tells the returns apart.
std::string describe_return(const Trace& names, const InterfaceAction& action, bool with_state) {
  const bool shows_state = with_state && !action.transferred.empty();
  const std::string state = shows_state ? describe_state(names, action.transferred) : "";
  if (action.values.empty()) return shows_state ? state : "nothing";
  const std::string result = describe_value(names, action.values.front(), action.method + "()");
  return shows_state ? fmt::format("{} with {}", result, state) : result;
}

} // namespace

std::string describe_state(const Trace& names, const Heap& state) {
  std::string text;
  for (const Cell& cell : state) {
    const std::string name = name_of_cell(names, cell.address);
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name,
                        describe_value(names, cell.value, name));
    if (!cell.share.is_whole()) text += fmt::format(" (share {})", cell.share.text());
  }
  return text.empty() ? "emp" : text;
}

std::string explain_refusal(const Problem& problem, const Trace& trace, const Membership& refusal) {
  const std::string& specification = problem.specification->name;
  if (refusal.kind == ViolationKind::footprint)
    return fmt::format("{} starts with memory that {} does not start with, so a client that owns "
                       "that memory could use the one but not the other.",
                       specification, problem.subject->name);

  const InterfaceAction& action = trace.history.actions.at(refusal.longest_prefix);
  if (action.is_call)
    return fmt::format("No run of {} can accept this call of {} in thread {}.", specification,
                       action.method, action.thread);

  const bool only_state_differs = std::ranges::any_of(
      refusal.allowed, [&](const InterfaceAction& other) { return other.values == action.values; });
  std::vector<std::string> allowed;
  for (const InterfaceAction& other : refusal.allowed)
    if (std::string text = describe_return(trace, other, only_state_differs);
        std::ranges::find(allowed, text) == allowed.end())
      allowed.push_back(std::move(text));

  std::string sentence =
      action.values.empty() && !only_state_differs
          ? fmt::format("No run of {} lets {} return here in thread {}.", specification,
                        action.method, action.thread)
          : fmt::format("No run of {} lets {} return {} here in thread {}.", specification,
                        action.method, describe_return(trace, action, only_state_differs),
                        action.thread);
  if (allowed.empty()) return sentence;
  sentence += " It could have returned " + allowed.front();
  for (std::size_t index = 1; index < allowed.size(); ++index) sentence += ", or " + allowed[index];
  return sentence + (refusal.may_allow_more ? ", among others." : ".");
}

} // namespace handoff
