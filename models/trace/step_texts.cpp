// How the steps of a trace spell actions, operations on collections and places.
#include "models/trace/trace_builder.h"

#include <fmt/format.h>

#include <utility>

namespace handoff::interpreter {
namespace {

/// Its name, and how many of its key and value it takes.
std::pair<const char*, int> signature_of(command::Collect::Operation operation) {
  using enum command::Collect::Operation;
  switch (operation) {
  case size: return {"size", 0};
  case clear: return {"clear", 0};
  case copy: return {"copy", 0};
  case head: return {"head", 0};
  case last: return {"last", 0};
  case drop_head: return {"tail", 0};
  case drop_last: return {"drop_last", 0};
  case add_to_head: return {"add_to_head", 1};
  case add_to_tail: return {"add_to_tail", 1};
  case contains: return {"contains", 1};
  case add: return {"add", 1};
  case remove: return {"remove", 1};
  case take: return {"take", 0};
  case get: return {"get", 1};
  case put: return {"put", 2};
  }
  __builtin_unreachable();
}

} // namespace

std::string TraceBuilder::action_text(bool is_call, const std::string& method,
                                      const std::vector<Word>& values) {
  std::vector<std::string> shown;
  shown.reserve(values.size());
  for (const Word value : values)
    shown.push_back(naming_.value(value, holder_at(method, is_call ? int(shown.size()) : -1)));
  if (is_call) return fmt::format("{}({})", method, fmt::join(shown, ", "));
  return method + (shown.empty() ? " returns" : " returns " + shown.front());
}

std::string TraceBuilder::operation_text(const command::Collect& operation) {
  const std::vector<Collection>& collections = problem_.subject->collections;
  const auto [name, operands] = signature_of(operation.operation);
  std::vector<std::string> shown{collections[operation.collection].name};
  if (operation.operation == command::Collect::Operation::copy)
    return shown.front() + " = " + collections[operation.source].name;
  for (int index = 0; index < operands; ++index)
    shown.push_back(naming_.plain_value(operands_[index]));
  return fmt::format("{}({})", name, fmt::join(shown, ", "));
}

std::string TraceBuilder::sleepers_text(const command::Sleepers& operation, Word result) const {
  using enum command::Sleepers::Operation;
  const std::string place = naming_.plain_value(operands_[0]);
  if (operation.operation == join) return "goes to sleep on " + place;
  if (operation.operation == wake)
    return woken_.empty() ? "wakes nobody on " + place
                          : fmt::format("wakes thread {} on {}", fmt::join(woken_, " and "), place);
  if (!was_asleep_) return "wakes up";
  return result != 0 ? "times out" : "wakes up for no reason";
}

std::string TraceBuilder::place_text(const Instruction& access) const {
  return access.text.empty() ? naming_.cell(operands_[0]) : access.text;
}

} // namespace handoff::interpreter
