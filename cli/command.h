// What a subcommand is. commands.cpp lists them all.
#pragma once

#include "cli/options.h"
#include "report/report.h"

namespace handoff {

class Subcommand {
public:
  struct Usage {
    std::string name;     ///< One or two words: "check", "history balanced".
    std::string operands; ///< "FILE.own...".
    std::string summary;  ///< One line.
    std::size_t least_operands = 1;
    std::size_t most_operands = SIZE_MAX;
  };

  virtual ~Subcommand() = default;
  virtual Usage usage() const = 0;
  /// Binds the options to members, before run().
  virtual void declare(OptionTable& options) = 0;
  /// An error is printed on standard error, and gives exit status 2.
  virtual llvm::Expected<ExitStatus> run(const std::vector<std::string>& operands) = 0;
};

using Subcommands = std::vector<std::unique_ptr<Subcommand>>;

std::unique_ptr<Subcommand> make_check_command();
std::unique_ptr<Subcommand> make_init_command();
std::unique_ptr<Subcommand> make_orders_command();
std::unique_ptr<Subcommand> make_replay_command();
std::unique_ptr<Subcommand> make_samples_command();
std::unique_ptr<Subcommand> make_merge_command();

/// Prints the error, if that is what a command gave.
ExitStatus conclude(llvm::Expected<ExitStatus> outcome);

/// The whole program: `arguments` are those after its name.
ExitStatus run_command_line(std::span<const std::string> arguments);

} // namespace handoff
