// The report as SARIF 2.1.0, for code scanning and for editors.
#include "report/ci/rules.h"
#include "report/formats.h"
#include "report/version.h"
#include "report/wording.h"

#include <fmt/core.h>
#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/JSON.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/raw_ostream.h>

#include <map>
#include <set>

namespace handoff {
namespace {

using llvm::json::Array;
using llvm::json::Object;

/// A standard include of Handoff's, or a header that the system installed.
bool is_system_file(std::string_view path) {
  return path.starts_with('<') ||
         (path.starts_with("/usr/") && path.find("/include/") != path.npos);
}

std::string percent_encoded(std::string_view path) {
  std::string uri;
  for (const char next : path)
    if (llvm::isAlnum(next) || llvm::StringRef("/-._~").contains(next))
      uri += next;
    else
      uri += fmt::format("%{:02X}", static_cast<unsigned char>(next));
  return uri;
}

/// Unescaped brackets would make a link, and braces a placeholder.
Object sarif_message(std::string_view text) {
  std::string escaped;
  for (const char next : valid_utf8(text)) {
    if (next == '[' || next == ']' || next == '\\') escaped += '\\';
    if (next == '{' || next == '}') escaped += next;
    escaped += next;
  }
  return Object{{"text", std::move(escaped)}};
}

/// The first access of a race, and the steps where its chain of release and acquire breaks.
std::set<std::size_t> steps_behind_race(const Trace& trace) {
  std::set<std::size_t> steps;
  for (const TraceEdge& edge : trace.edges)
    for (const int end : {edge.from, edge.to})
      if ((edge.kind == TraceEdge::Kind::race || edge.kind == TraceEdge::Kind::broken_link) &&
          !trace.steps[end].notes.empty())
        steps.insert(end);
  return steps;
}

class SarifWriter {
public:
  SarifWriter() {
    llvm::SmallString<128> folder;
    if (!llvm::sys::fs::current_path(folder)) root_ = folder.str();
    if (!root_.ends_with('/')) root_ += '/';
  }

  void add(const ReportEntry& entry) {
    const CheckResult& result = entry.result;
    if (result.verdict == Verdict::verified) passes_.push_back(properties_of(entry));
    if (result.verdict == Verdict::violated) add_violation(entry);
    if (result.verdict == Verdict::unknown)
      results_.push_back(finding(entry, {"unknown", unknown_rule_text(), "warning"},
                                 verdict_sentence(result), check_location(entry)));
    for (const std::string& warning : result.warnings)
      results_.push_back(
          finding(entry, {"warning", warning_rule_text(), "note"}, warning, check_location(entry)));
  }

  Object finish(Shard shard) && {
    Array rules;
    for (auto& [id, rule] : rules_) rules.push_back(std::move(rule));
    Object driver{{"name", "Handoff"},
                  {"version", llvm::StringRef(tool_version()).split(' ').second.str()},
                  {"rules", std::move(rules)}};
    Object root{{"uri", "file://" + percent_encoded(root_)}};
    Object run{{"tool", Object{{"driver", std::move(driver)}}},
               {"originalUriBaseIds", Object{{"SRCROOT", std::move(root)}}},
               {"columnKind", "unicodeCodePoints"},
               {"results", std::move(results_)}};
    Object properties;
    if (!passes_.empty()) properties["verified"] = std::move(passes_);
    if (shard.count > 1) properties["shard"] = shard_title(shard);
    if (!properties.empty()) run["properties"] = std::move(properties);
    return Object{{"$schema", "https://json.schemastore.org/sarif-2.1.0.json"},
                  {"version", "2.1.0"},
                  {"runs", Array{std::move(run)}}};
  }

private:
  struct Rule {
    std::string id;
    RuleText text;
    const char* level;
  };

  /// Code scanning matches a file only by a path relative to the checkout.
  Object artifact(const std::string& path) const {
    llvm::SmallString<128> full(path);
    llvm::sys::fs::make_absolute(root_, full);
    llvm::sys::path::remove_dots(full, /*remove_dot_dot=*/true);
    llvm::StringRef inside = full;
    if (!inside.consume_front(root_)) return Object{{"uri", "file://" + percent_encoded(inside)}};
    return Object{{"uri", percent_encoded(inside)}, {"uriBaseId", "SRCROOT"}};
  }

  Object location(const std::string& path, int line) const {
    if (path.empty()) return {};
    Object region{{"startLine", std::max(line, 1)}};
    return Object{{"physicalLocation",
                   Object{{"artifactLocation", artifact(path)}, {"region", std::move(region)}}}};
  }

  Object location(const Model& model, SourcePos pos) const {
    return pos.file < 0 ? Object{} : location(model.files.at(pos.file).path, pos.line);
  }

  Object check_location(const ReportEntry& entry) const {
    return location(entry_path(entry), entry.history ? 1 : entry.result.pos.line);
  }

  /// Code scanning shows only files of the checkout. So this is the innermost of a place and the
  /// calls around it that lies there, or else that is not the system's. It may be in no file.
  SourcePos users_place(const Model& model, SourcePos pos) const {
    SourcePos outside;
    while (pos.file >= 0) {
      const std::string& path = model.files.at(pos.file).path;
      if (!is_system_file(path) && artifact(path).get("uriBaseId") != nullptr) return pos;
      if (!is_system_file(path) && outside.file < 0) outside = pos;
      pos = pos.inlined < 0 ? SourcePos() : model.inlined_calls.at(pos.inlined).called_at;
    }
    return outside;
  }

  /// The line that is at fault if there is one, and otherwise that of the check.
  Object fault_location(const ReportEntry& entry) const {
    if (entry.history && !entry.history->faulty_actions.empty()) {
      const auto& input = entry.history->inputs.at(entry.history->faulty_input);
      return location(input.path, input.lines.at(entry.history->faulty_actions.back()));
    }
    SourcePos pos;
    const auto& counterexample = entry.result.counterexample;
    if (counterexample && counterexample->contract_witness)
      pos = counterexample->contract_witness->pos;
    if (const Trace* trace = violating_trace(entry.result))
      if (const auto step = failing_step(*counterexample)) pos = trace->steps[*step].pos;
    pos = users_place(*entry.model, pos);
    return pos.file < 0 ? check_location(entry) : location(*entry.model, pos);
  }

  Object code_flow(const Model& model, const Trace& trace) const {
    std::map<int, Array> threads;
    int order = 0;
    for (const TraceStep& step : trace.steps) {
      const bool is_action = step.kind != TraceStep::Kind::internal;
      Object place = location(model, step.pos);
      std::string text = step.text;
      for (const std::string& note : step.notes) text += "; " + note;
      place["message"] = sarif_message(text);
      threads[step.thread].push_back(Object{{"location", std::move(place)},
                                            {"executionOrder", ++order},
                                            {"nestingLevel", is_action ? 0 : 1},
                                            {"importance", is_action ? "essential" : "important"}});
    }
    Array flows;
    for (auto& [thread, steps] : threads)
      flows.push_back(Object{{"id", thread_title(thread)},
                             {"message", sarif_message(thread_title(thread))},
                             {"locations", std::move(steps)}});
    return Object{{"threadFlows", std::move(flows)}};
  }

  static Object properties_of(const ReportEntry& entry) {
    Array scope;
    for (const std::string& fact : scope_and_inference(entry)) scope.push_back(valid_utf8(fact));
    return Object{{"check", valid_utf8(entry.result.name)},
                  {"claim", valid_utf8(entry.result.claim)},
                  {"scope", std::move(scope)}};
  }

  Object finding(const ReportEntry& entry, const Rule& rule, const std::string& sentence,
                 Object place) {
    rules_[rule.id] =
        Object{{"id", rule.id},
               {"shortDescription", Object{{"text", rule.text.summary}}},
               {"fullDescription", Object{{"text", rule.text.description}}},
               {"help", Object{{"text", rule.text.help}, {"markdown", rule.text.help}}},
               {"defaultConfiguration", Object{{"level", rule.level}}}};
    Object result{{"ruleId", rule.id},
                  {"level", rule.level},
                  {"message", sarif_message(entry.result.name + ": " + sentence)},
                  {"properties", properties_of(entry)}};
    if (!place.empty()) result["locations"] = Array{std::move(place)};
    return result;
  }

  void add_violation(const ReportEntry& entry) {
    const CheckResult& result = entry.result;
    const Rule rule{std::string(verdict_cause(result)), rule_text(result.kind), "error"};
    Object violation = finding(entry, rule, verdict_sentence(result), fault_location(entry));
    if (const Trace* trace = violating_trace(result); trace && !trace->steps.empty()) {
      violation["codeFlows"] = Array{code_flow(*entry.model, *trace)};
      Object check = check_location(entry);
      check["message"] = sarif_message(result.claim);
      Array related{std::move(check)};
      for (const std::size_t index : steps_behind_race(*trace)) {
        const TraceStep& step = trace->steps[index];
        Object place = location(*entry.model, step.pos);
        place["id"] = std::int64_t(index);
        place["message"] = sarif_message(step.text + "; " + llvm::join(step.notes, "; "));
        related.push_back(std::move(place));
      }
      violation["relatedLocations"] = std::move(related);
    }
    results_.push_back(std::move(violation));
  }

  std::string root_; ///< The working folder, with a final slash.
  std::map<std::string, Object> rules_;
  Array results_;
  Array passes_; ///< A code scanner would show a result for one as an alert.
};

} // namespace

std::string sarif_report(const Report& report) {
  SarifWriter writer;
  for (const ReportEntry& entry : report.entries) writer.add(entry);
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream(stream, 2).value(std::move(writer).finish(report.shard));
  return stream.str() + "\n";
}

} // namespace handoff
