// Following includes.
#include "frontend/own/syntax/sources.h"

#include "frontend/own/syntax/limits.h"
#include "frontend/own/syntax/shadowing.h"
#include "frontend/text/diagnostic.h"
#include "frontend/text/text_file.h"

#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>

namespace handoff::language {
namespace {

std::string real_path_of(const std::string& path) {
  llvm::SmallString<256> real;
  return llvm::sys::fs::real_path(path, real) ? path : real.str().str();
}

std::string standard_text(const PathSyntax& include) {
  std::vector<std::string_view> known;
  for (const auto& [file, text] : standard_includes()) {
    known.push_back(file.substr(0, file.rfind('.')));
    if (known.back() == include.path) return std::string(text);
  }
  fail_unknown(include.pos, "standard include", include.path, known);
}

std::string included_text(const std::string& path, SourcePos pos) {
  // Opening a pipe could wait for ever.
  if (bool is_other = false; !llvm::sys::fs::is_other(path, is_other) && is_other)
    fail(pos, "cannot include '{}': it is not a file", path);
  auto text = read_text_file(path, max_source_bytes);
  if (text) return std::move(*text);
  const std::string message = llvm::toString(text.takeError());
  fail(pos, "cannot include '{}': {}", path,
       llvm::StringRef(message).rsplit("error: ").second.str());
}

} // namespace

void Sources::load(const std::string& path, std::string text) {
  bytes_ = text.size();
  add(path, real_path_of(path), std::move(text), 0);
  shadow_standard_names();
}

void Sources::shadow_standard_names() {
  Shadowing shadowing;
  for (std::size_t i = 0; i < syntax_.size(); ++i)
    if (!texts_[i].is_standard) shadowing.add_user_file(syntax_[i]);
  for (std::size_t i = 0; i < syntax_.size(); ++i)
    if (texts_[i].is_standard) shadowing.add_standard_file(syntax_[i]);
  for (std::size_t i = 0; i < syntax_.size(); ++i) {
    Text& text = texts_[i];
    if (!text.is_standard) continue;
    std::string renamed = shadowing.rename_in(text.text);
    if (renamed == text.text) continue;
    files_[text.file].text = renamed;
    text.text = stored_texts_.emplace_back(std::move(renamed));
    syntax_[i] = parse_file(text.text, text.file, {});
  }
}

void Sources::add(const std::string& path, const std::string& identity, std::string text,
                  int depth) {
  const int file = int(files_.size());
  files_.push_back({path, text});
  if (bytes_ > max_source_bytes)
    fail({file, 1, 1}, "the model is larger than the limit of {} bytes", max_source_bytes);
  const std::string_view stored = stored_texts_.emplace_back(std::move(text));
  FileSyntax syntax = parse_file(stored, file, {});
  is_finished_[identity] = false;
  for (const PathSyntax& included : syntax.includes) include(included, depth + 1);
  is_finished_[identity] = true;
  texts_.push_back({stored, file, depth > 0 && identity.starts_with('<')});
  syntax_.push_back(std::move(syntax));
}

void Sources::include(const PathSyntax& path, int depth) {
  const std::string name = path.is_standard ? "<" + path.path + ">" : resolve(path);
  const std::string identity = path.is_standard ? name : real_path_of(name);
  if (const auto seen = is_finished_.find(identity); seen != is_finished_.end()) {
    if (!seen->second)
      fail(path.pos, "'{}' includes itself, directly or through others", path.path);
    return;
  }
  if (depth > max_include_depth)
    fail(path.pos, "includes are nested deeper than the limit of {}", max_include_depth);
  std::string text = path.is_standard ? standard_text(path) : included_text(name, path.pos);
  bytes_ += text.size();
  add(name, identity, std::move(text), depth);
}

void Sources::settle_casts(const TypeNames& type_names) {
  for (std::size_t i = 0; i < syntax_.size(); ++i) {
    const auto is_type = [&](std::string_view name) { return type_names.contains(name); };
    if (llvm::any_of(syntax_[i].assumed_values, is_type))
      syntax_[i] = parse_file(texts_[i].text, texts_[i].file, type_names);
  }
}

std::string Sources::folder_of(SourcePos pos) const {
  return llvm::sys::path::parent_path(files_[pos.file].path).str();
}

std::string Sources::resolve(const PathSyntax& path) const {
  if (path.path.empty()) fail(path.pos, "the path is empty");
  if (llvm::sys::path::is_absolute(path.path)) return path.path;
  llvm::SmallString<256> joined(folder_of(path.pos));
  llvm::sys::path::append(joined, path.path);
  return joined.str().str();
}

} // namespace handoff::language
