// A compiler's command line, reduced to what decides the program that it compiles.
#pragma once

#include "frontend/c/sources.h"

#include <llvm/ADT/StringRef.h>

#include <set>
#include <string>
#include <vector>

namespace handoff::c {

using Arguments = std::vector<std::string>;

Arguments split_like_a_shell(llvm::StringRef text);
/// `path` as seen from `folder`, which may itself be relative.
std::string absolute_from(const std::string& folder, llvm::StringRef path);

/// A build has inputs and outputs, which are skipped. In `flags` they would be mistakes.
/// `shell` is a build whose command has a `$` or a backtick that a shell would expand.
enum class OptionSource : std::uint8_t { build, shell, flags };

class CompilerCommand {
public:
  /// An option is skipped if it matches one of `ignored`, where a final * stands for any ending.
  CompilerCommand(Language language, Arguments ignored)
      : language_(language), ignored_(std::move(ignored)) {}

  /// Later options override earlier ones. Relative paths start at `folder`.
  void add(const Arguments& words, const std::string& folder, OptionSource source);
  /// What the name of the compiler implies, such as the target of a cross compiler.
  void add_compiler(llvm::StringRef path);

  /// One sentence for each option that cannot be honoured.
  const std::vector<std::string>& refusals() const { return refusals_; }
  /// For Clang, one argument each, with absolute paths.
  Arguments arguments() const;
  /// The same without the incidental ones, which differ between the files of one project.
  Arguments essential_arguments() const;

private:
  struct Scan;

  Arguments expand_files(const Arguments& words, const std::string& folder, int& files_left);
  void scan(Scan& scan);
  void take_plain(Scan& scan, const std::string& option);
  void take_valued(Scan& scan, const std::string& first);
  void note_sanitizers(llvm::StringRef option);
  bool is_for_other_language(llvm::StringRef standard) const;
  bool is_ignored(llvm::StringRef option) const;
  void refuse(const std::string& option, const std::string& why = "");

  Language language_;
  Arguments ignored_;
  Arguments passed_;
  Arguments
      forwarded_; ///< Compilers put these after the others, wherever they stand in one command.
  std::string optimisation_ = "-O0";
  std::set<std::string> sanitizers_;
  std::vector<std::string> refusals_;
};

} // namespace handoff::c
