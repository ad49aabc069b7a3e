// Where a Report goes: standard output, as text or JSON, and the files that options name.
#pragma once

#include "cli/options.h"
#include "report/report.h"
#include "report/terminal/style.h"

namespace handoff {

class Outputs {
public:
  /// A format that `--option FILE` writes.
  struct Format {
    std::string option;
    std::string help;
    /// Nothing if the report holds nothing for this format: the file is then left alone.
    std::function<std::optional<std::string>(const Report&)> render;
    std::string path;
  };

  Outputs();
  /// Adds a format of one command's own, before declare().
  void offer(Format format) { formats_.push_back(std::move(format)); }
  void declare(OptionTable& options);

  /// Whether every file can be written, and is neither an input nor another output.
  llvm::Error prepare(std::vector<std::string> inputs) const;
  /// Prints one entry, as soon as it and all before it are known.
  llvm::Error show(const ReportEntry& entry) const;
  /// Writes the files, and prints the summary or the JSON unless printing has already failed.
  llvm::Error finish(const Report& report, bool can_print = true) const;

  /// For a run that ends before it knows its checks or its inputs, and so may write no file.
  void finish_empty(const Report& report) const;

private:
  bool json_ = false;
  TerminalOptions terminal_;
  std::vector<Format> formats_;
};

} // namespace handoff
