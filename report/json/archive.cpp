// The JSON of scalars and of places in source files.
#include "report/json/archive.h"

#include "frontend/text/text_file.h"
#include "report/report.h"
#include "support/failure.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

constexpr std::size_t max_json_bytes = std::size_t{256} << 20;
/// LLVM's parser recurses without a limit of its own.
constexpr int max_json_nesting = 500;
constexpr int max_quoted_line = 1 << 24;

struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// How many brackets are open at the end, or as soon as that is too many.
int open_brackets(std::string_view text) {
  int depth = 0;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size() && depth <= max_json_nesting; ++at) {
    const char c = text[at];
    if (c == '\\') ++at;
    if (c == '"') in_string = !in_string;
    if (!in_string) depth += int(c == '[' || c == '{') - int(c == ']' || c == '}');
  }
  return depth;
}

std::string text_with_lines(const std::map<int, std::string>& lines) {
  std::string text;
  int reached = 1;
  for (const auto& [number, line] : lines) {
    text.append(std::size_t(number - std::exchange(reached, number)), '\n');
    text += line.substr(0, line.find('\n'));
  }
  return text;
}

} // namespace

void JsonWriter::write(double seconds) { out_.rawValue(fmt::format("{:.6f}", seconds)); }

void JsonWriter::write(const std::string& text) { out_.value(valid_utf8(text)); }

void JsonWriter::write(SourcePos pos) {
  if (pos.file < 0) return out_.value(nullptr);
  out_.object([&] {
    (*this)("file", model_->files.at(std::size_t(pos.file)).path);
    (*this)("line", pos.line);
    (*this)("column", pos.column);
    (*this)("source", std::string(source_line(*model_, pos)));
    if (pos.inlined < 0) return;
    const InlinedCall& call = model_->inlined_calls.at(std::size_t(pos.inlined));
    (*this)("function", call.function);
    (*this)("called_at", call.called_at);
  });
}

llvm::Error JsonReader::load(const std::string& path, const std::string& what,
                             bool may_be_unfinished,
                             llvm::function_ref<void(const llvm::json::Value&)> read_root) {
  const auto refusal = [&](const std::string& why) {
    return failure(fmt::format("{} is not {}: {}", path, what, why));
  };
  auto text = read_text_file(path, max_json_bytes);
  if (!text) return text.takeError();
  const llvm::StringRef content = llvm::StringRef(*text).trim();
  const int depth = open_brackets(content);
  if (depth > max_json_nesting) return refusal("it nests too deeply");
  if (may_be_unfinished && (content.empty() || (content.front() == '{' && depth > 0)))
    return llvm::Error::success();
  if (content.empty()) return refusal("it is empty");
  auto json = llvm::json::parse(*text);
  if (!json) return refusal("bad JSON at " + llvm::toString(json.takeError()));
  try {
    read_root(*json);
  } catch (const Malformed& malformed) {
    return refusal(malformed.what());
  }
  for (std::size_t file = 0; file < quoted_lines_.size(); ++file)
    model_->files[file].text = text_with_lines(quoted_lines_[file]);
  return llvm::Error::success();
}

void JsonReader::require(bool holds, const std::string& complaint) const {
  if (!holds)
    throw Malformed((keys_.empty() ? "it" : "'" + llvm::join(keys_, ".") + "'") + " " + complaint);
}

void JsonReader::within(const llvm::json::Value& json, llvm::function_ref<void()> read_members) {
  require(json.getAsObject() != nullptr, "is not an object");
  const llvm::json::Object* outer = std::exchange(object_, json.getAsObject());
  read_members();
  object_ = outer;
}

// If these were const, the template for objects would be the better match.
// NOLINTBEGIN(readability-make-member-function-const)
void JsonReader::read(const llvm::json::Value& json, bool& value) {
  require(bool(json.getAsBoolean()), "is neither true nor false");
  value = *json.getAsBoolean();
}

void JsonReader::read(const llvm::json::Value& json, double& value) {
  require(bool(json.getAsNumber()), "is not a number");
  value = *json.getAsNumber();
}

void JsonReader::read(const llvm::json::Value& json, std::string& text) {
  require(bool(json.getAsString()), "is not a string");
  text = json.getAsString()->str();
}
// NOLINTEND(readability-make-member-function-const)

void JsonReader::read(const llvm::json::Value& json, Share& share) {
  std::string text;
  read(json, text);
  const auto [top, bottom] = llvm::StringRef(text).split('/');
  std::int64_t numerator = 0;
  std::int64_t denominator = 1;
  const bool parses = llvm::to_integer(top, numerator, 10) &&
                      (bottom.empty() || llvm::to_integer(bottom, denominator, 10));
  require(parses && numerator >= 0 && denominator > 0 && numerator <= denominator,
          "is not a share from 0 to 1");
  share = Share(numerator, denominator);
}

void JsonReader::read(const llvm::json::Value& json, SourcePos& pos) {
  if (json.getAsNull()) return;
  within(json, [&] {
    SourceFile file;
    std::optional<std::string> function;
    (*this)("file", file.path);
    (*this)("line", pos.line);
    (*this)("column", pos.column);
    (*this)("source", file.text);
    (*this)("function", function);
    require(pos.line >= 0 && pos.line <= max_quoted_line, "has a line out of range");

    std::vector<SourceFile>& files = model_->files;
    pos.file = int(std::ranges::find(files, file.path, &SourceFile::path) - files.begin());
    if (std::size_t(pos.file) == files.size()) files.push_back({file.path});
    quoted_lines_.resize(files.size());
    if (pos.line > 0) quoted_lines_[std::size_t(pos.file)][pos.line] = file.text;

    if (!function) return;
    InlinedCall call{*function};
    (*this)("called_at", call.called_at);
    pos.inlined = int(model_->inlined_calls.size());
    model_->inlined_calls.push_back(std::move(call));
  });
}

} // namespace handoff
