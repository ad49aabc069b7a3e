// libFuzzer's entry into the history parsers: a concrete history that it accepts can be written
// and read back unchanged.
#include "frontend/history/jepsen.h"
#include "frontend/history/writer.h"
#include "frontend/text/text_file.h"

namespace {

using namespace handoff;

std::optional<History> concrete_history(const std::string& text, const HistoryContext& context) {
  auto histories = parse_histories({"fuzz.hist", text}, context);
  if (!histories) {
    llvm::consumeError(histories.takeError());
    return std::nullopt;
  }
  if (histories->front().symbolic) return std::nullopt;
  return std::move(histories->front().concrete);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string text = decode_text({data, size});
  concrete_history(text, {.regions = {{"config", Expr::address(0)}},
                          .constants = {{"EMPTY", -2}},
                          .is_interface_set = true});
  if (const HistoryFormat format = history_format(text); format != HistoryFormat::hist) {
    const Contract contract{
        .methods = {{.name = "read", .has_result = true},
                    {.name = "write", .parameters = {"value"}},
                    {.name = "cas", .parameters = {"from", "to"}, .has_result = true}}};
    llvm::consumeError(
        parse_jepsen_history(
            {"fuzz.edn", text}, format,
            {.contract = &contract, .constants = {{"NIL", -1}}, .yes_or_no = {"cas"}})
            .takeError());
  }
  const std::optional<History> history = concrete_history(text, {});
  if (!history) return 0;
  const std::optional<History> again = concrete_history(write_history(*history), {});
  if (!again || again->actions != history->actions)
    llvm::report_fatal_error("a history changed on being written and read back");
  return 0;
}
