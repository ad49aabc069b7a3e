#include "driver/inference/amendments.h"

#include "driver/inference/spelling.h"

#include <fmt/format.h>

namespace handoff::inference {

std::vector<std::vector<Amendment>> sequential_amendments(const Draft& draft) {
  constexpr const char* how = "`handoff init` writes a model to which you can add that.";
  std::vector<std::vector<Amendment>> kinds;
  const auto add = [&](std::string condition) -> Assumptions& {
    return kinds.back()
        .emplace_back(Amendment{std::move(condition), draft.assumptions})
        .assumptions;
  };
  std::string number;
  bool takes_record = false;
  for (const MethodDraft& method : draft.methods) {
    if (!draft.has_method(method)) continue;
    for (std::size_t index = 0; const auto& [name, type] : method.signature.parameters) {
      if (!type.target && !type.is_bool && number.empty()) number = name;
      takes_record |= method.parameters[index++].comes_in && type.target->is_record;
    }
    if (!method.signature.is_bare()) continue;
    const std::string& name = method.signature.name;
    kinds.emplace_back();
    add(fmt::format("{} runs once, before all else. Call it from `void init(void)` and add `--skip "
                    "{}`, or put `-- {}` last.",
                    name, spell_word(name), spell_word("-D" + name + "=init")))
        .runs_first = name;
  }
  if (takes_record && draft.assumptions.zeroed == Assumptions::Zeroed::nothing) {
    kinds.emplace_back();
    add(fmt::format("the pointers in each object that comes in are NULL. {}", how)).zeroed =
        Assumptions::Zeroed::pointers;
    add(fmt::format("each object that comes in is all zeros. {}", how)).zeroed =
        Assumptions::Zeroed::everything;
  }
  if (!number.empty()) {
    kinds.emplace_back();
    for (const char* limit : {"{0} != 0", "{0} >= 0", "{0} > 0", "0 <= {0} && {0} < 2"})
      add(fmt::format("each integer argument is limited, as by `requires {}`. {}",
                      fmt::format(fmt::runtime(limit), number), how))
          .argument_limit = limit;
  }
  return kinds;
}

} // namespace handoff::inference
