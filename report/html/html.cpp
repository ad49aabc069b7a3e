// The report as one HTML page: the files of page/, and the report as JSON for them to draw.
//
// Users' text reaches the page only inside that JSON, and the scripts only ever make text nodes of
// it. Should that fail, the page's policy lets no other script run and nothing be fetched.
#include "report/formats.h"
#include "report/html/execution_data.h"
#include "report/version.h"
#include "report/wording.h"
#include "solver/names.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Base64.h>
#include <llvm/Support/SHA256.h>
#include <llvm/Support/raw_ostream.h>

namespace handoff {

/// Defined by handoff_embed().
const std::map<std::string_view, std::string_view>& page_files();

namespace {

namespace json = llvm::json;

json::Array text_list(const std::vector<std::string>& texts) {
  json::Array list;
  for (const std::string& text : texts) list.push_back(valid_utf8(text));
  return list;
}

json::Object witness_data(const ContractWitness& witness, Excerpts& excerpts) {
  json::Array rows;
  for (const Cell& cell : witness.state) {
    json::Array shares{cell.share.text()};
    for (const Heap& part : witness.substates) {
      const auto held = std::ranges::find(part, cell.address, &Cell::address);
      shares.push_back(held == part.end() ? "0" : held->share.text());
    }
    rows.push_back(json::Object{{"address", std::to_string(cell.address)},
                                {"value", std::to_string(cell.value)},
                                {"shares", std::move(shares)}});
  }
  std::vector<std::string> arguments;
  for (const Word argument : witness.arguments) arguments.push_back(std::to_string(argument));
  std::string title =
      fmt::format("{} of {}({})", witness.in_postcondition ? "Postcondition" : "Precondition",
                  witness.method, llvm::join(arguments, ", "));
  if (witness.result) title += fmt::format(" with result {}", *witness.result);
  return json::Object{{"title", valid_utf8(title)},
                      {"place", excerpts.place(witness.pos)},
                      {"rows", std::move(rows)}};
}

json::Array obligation_data(const std::vector<Obligation>& obligations) {
  json::Array list;
  for (const Obligation& obligation : obligations)
    list.push_back(json::Object{
        {"title", valid_utf8(obligation.title)},
        {"verdict", std::string(obligation.verdict ? name_of(*obligation.verdict) : "unreached")},
        {"bounds", obligation.bounds ? describe(*obligation.bounds) : ""},
        {"seconds", obligation.seconds}});
  return list;
}

json::Object check_data(const ReportEntry& entry) {
  const CheckResult& result = entry.result;
  std::vector<std::string> scope = scope_and_inference(entry);
  if (entry.history)
    for (const LocalValue& symbol : entry.history->valuation)
      scope.push_back(fmt::format("With {} = {}", symbol.name, symbol.value));

  Excerpts excerpts(*entry.model);
  json::Object data{{"name", valid_utf8(result.name)},
                    {"claim", valid_utf8(result.claim)},
                    {"where", valid_utf8(describe_place(*entry.model, result.pos))},
                    {"verdict", std::string(name_of(result.verdict))},
                    {"cause", std::string(verdict_cause(result))},
                    {"sentence", valid_utf8(verdict_sentence(result))},
                    {"scope", text_list(scope)},
                    {"warnings", text_list(result.warnings)},
                    {"obligations", obligation_data(result.obligations)},
                    {"seconds", result.seconds},
                    {"executions", execution_data(entry, excerpts)}};
  if (result.counterexample && result.counterexample->contract_witness)
    data["witness"] = witness_data(*result.counterexample->contract_witness, excerpts);
  data["files"] = excerpts.files();
  return data;
}

/// Without a `<`, nothing in it can end the script element or open a comment.
std::string report_data(const Report& report) {
  json::Array checks;
  for (const ReportEntry& entry : report.entries) checks.push_back(check_data(entry));
  std::string text;
  llvm::raw_string_ostream stream(text);
  stream << json::Object{{"version", tool_version()},
                         {"shard", shard_title(report.shard)},
                         {"seconds", report.seconds},
                         {"checks", std::move(checks)}};
  std::string escaped;
  for (const char next : stream.str())
    if (next == '<')
      escaped += "\\u003c";
    else
      escaped += next;
  return escaped;
}

std::string page_files_ending(std::string_view extension) {
  std::string joined;
  for (const auto& [name, text] : page_files())
    if (name.ends_with(extension)) joined += text;
  return joined;
}

} // namespace

std::string html_report(const Report& report) {
  const std::string script = page_files_ending(".js");
  const std::string hash =
      llvm::encodeBase64(llvm::SHA256::hash(llvm::arrayRefFromStringRef(script)));
  return fmt::format(fmt::runtime(page_files().at("page.html")), fmt::arg("script_hash", hash),
                     fmt::arg("style", page_files_ending(".css")),
                     fmt::arg("data", report_data(report)), fmt::arg("script", script));
}

} // namespace handoff
