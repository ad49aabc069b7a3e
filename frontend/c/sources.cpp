// The C files of a model, and errors that point into them.
#include "frontend/c/sources.h"

#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"

#include <set>
#include <tuple>

namespace handoff::c {
namespace {

constexpr std::size_t max_calls_shown = 8;
constexpr std::size_t max_refusals_shown = 100;

std::string describe_refusal(const Model& model, const Refusal& refusal) {
  language::SourceError error{{refusal.pos, refusal.cause}};
  for (int frame = refusal.pos.inlined; frame >= 0 && error.notes.size() < max_calls_shown;) {
    const InlinedCall& call = model.inlined_calls[frame];
    error.notes.push_back({call.called_at, call.function + " is called here"});
    frame = call.called_at.inlined;
  }
  return language::render(error, model.files);
}

} // namespace

Language language_of(std::string_view path) {
  for (const char* extension :
       {".cpp", ".cc", ".cxx", ".c++", ".cp", ".C", ".CPP", ".hpp", ".hh", ".hxx"})
    if (path.ends_with(extension)) return Language::cpp;
  return Language::c;
}

int add_source(Model& model, const std::string& path) {
  for (std::size_t index = 0; index < model.files.size(); ++index)
    if (model.files[index].path == path) return int(index);
  // A #line directive may name a file that is not there.
  auto text = read_text_file(path, max_source_bytes);
  if (!text) llvm::consumeError(text.takeError());
  model.files.push_back({path, text ? std::move(*text) : ""});
  return int(model.files.size()) - 1;
}

std::string describe_refusals(const Model& model, const std::vector<Refusal>& refusals) {
  std::set<std::tuple<int, int, std::string>> seen;
  std::string text;
  for (const Refusal& refusal : refusals)
    if (seen.emplace(refusal.pos.file, refusal.pos.line, refusal.cause).second &&
        seen.size() <= max_refusals_shown)
      text += (text.empty() ? "" : "\n") + describe_refusal(model, refusal);
  if (seen.size() > max_refusals_shown)
    text += fmt::format("\nnote: {} more are not shown", seen.size() - max_refusals_shown);
  return text;
}

} // namespace handoff::c
