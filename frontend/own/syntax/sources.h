// A model file together with the files that it includes.
#pragma once

#include "frontend/own/syntax/parse.h"

#include <deque>
#include <map>

namespace handoff {

/// The files of stdlib/, by name. The build embeds them.
const std::map<std::string_view, std::string_view>& standard_includes();

} // namespace handoff

namespace handoff::language {

class Sources {
public:
  /// Each file that is read is added to `files`.
  explicit Sources(std::vector<SourceFile>& files) : files_(files) {}

  /// Parses the main file, and each file that it includes, once.
  void load(const std::string& path, std::string text);
  /// Parses again each file that took one of these types for a value.
  void settle_casts(const TypeNames& type_names);

  /// The main file is last, and every file comes after those that it includes.
  const std::vector<FileSyntax>& syntax() const { return syntax_; }
  /// The folder of the file that `pos` is in, and a path that starts from there.
  std::string folder_of(SourcePos pos) const;
  std::string resolve(const PathSyntax& path) const;

private:
  struct Text {
    std::string_view text;
    int file;
    bool is_standard;
  };

  void add(const std::string& path, const std::string& identity, std::string text, int depth);
  void include(const PathSyntax& path, int depth);
  void shadow_standard_names();

  std::vector<SourceFile>& files_;
  std::deque<std::string> stored_texts_; ///< Unlike those of files_, these never move.
  std::vector<Text> texts_;              ///< In the order of syntax_.
  std::vector<FileSyntax> syntax_;
  std::map<std::string, bool> is_finished_; ///< By real path.
  std::size_t bytes_ = 0;
};

} // namespace handoff::language
