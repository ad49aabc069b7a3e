// Reads the files of an interface set. interface_set_library.cpp turns their histories into code.
#include "frontend/interface_sets/interface_set.h"

#include "frontend/interface_sets/library.h"
#include "frontend/text/text_file.h"
#include "support/failure.h"

#include <fmt/core.h>

namespace handoff {
namespace {

constexpr std::size_t max_interface_set_bytes = std::size_t{1} << 20;

} // namespace

llvm::Expected<Component> load_interface_set(const std::string& name, const Contract& contract,
                                             const std::vector<std::string>& paths, Model& model,
                                             const ModelConstants& constants) {
  HistoryContext context{.contract = &contract, .constants = constants, .is_interface_set = true};
  for (StaticId object = 0; object < StaticId(model.statics.size()); ++object)
    if (!model.statics[object].is_private)
      context.regions.emplace(model.statics[object].name, Expr::address(object));

  std::vector<SetMember> members;
  for (const std::string& path : paths) {
    llvm::Expected<std::string> text = read_text_file(path, max_interface_set_bytes);
    if (!text) return text.takeError();
    model.files.push_back({path, std::move(*text)});
    auto histories = parse_histories(model.files.back(), context);
    if (!histories) return histories.takeError();
    for (RecordedHistory& history : *histories) {
      auto member =
          make_set_member(std::move(history), int(model.files.size()) - 1, contract, model);
      if (!member) return member.takeError();
      members.push_back(std::move(*member));
    }
  }
  if (members.empty()) return failure(fmt::format("interface {} names no file", name));
  return compile_interface_set(name, contract, members, model);
}

} // namespace handoff
