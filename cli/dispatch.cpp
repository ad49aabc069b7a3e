// Finds the subcommand that the arguments name, and gives help.
#include "cli/command.h"
#include "cli/commands/history.h"
#include "driver/inference/source_options.h"
#include "driver/machine.h"
#include "frontend/text/diagnostic.h"
#include "report/terminal/style.h"
#include "report/version.h"
#include "support/output_file.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

using Arguments = std::span<const std::string>;

Subcommands all_commands() {
  Subcommands commands;
  commands.push_back(make_check_command());
  commands.push_back(make_init_command());
  commands.push_back(make_orders_command());
  commands.push_back(make_replay_command());
  commands.push_back(make_samples_command());
  commands.push_back(make_merge_command());
  add_history_commands(commands);
  return commands;
}

llvm::Expected<ExitStatus> print_help(const std::string& text) {
  if (llvm::Error error = print(text)) return error;
  return ExitStatus::verified;
}

std::string synopsis(const Subcommand::Usage& usage) {
  return fmt::format("handoff {} {} [OPTIONS]", usage.name, usage.operands);
}

std::string overview(const Subcommands& commands) {
  Page page(ColorChoice::never);
  page.line("Handoff verifies linearizability with ownership transfer, within bounds.");
  page.line();
  page.line("Usage: handoff COMMAND ...");
  page.line();
  page.line("Commands:");
  for (const auto& command : commands) page.term(command->usage().name, command->usage().summary);
  page.line();
  page.line("Options:");
  page.term("--help", "show this, or after a command, its options");
  page.term("--version", "show the version");
  page.line();
  page.line("Exit status:");
  page.term("0", "everything is verified");
  page.term("1", "something is violated");
  page.term("2", "bad input or usage, or output that could not be written");
  page.term("3", "nothing is violated, but something is unknown");
  return page.text();
}

bool asks_for_help(Arguments arguments) {
  const auto options_end = std::ranges::find(arguments, "--");
  return std::any_of(arguments.begin(), options_end,
                     [](const std::string& word) { return word == "--help" || word == "-h"; });
}

llvm::Expected<ExitStatus> run_subcommand(Subcommand& command, Arguments arguments) {
  const Subcommand::Usage usage = command.usage();
  OptionTable options;
  command.declare(options);
  if (asks_for_help(arguments)) {
    Page page(ColorChoice::never);
    page.paragraph("Usage: ", synopsis(usage));
    page.line();
    page.paragraph("", llvm::toUpper(usage.summary.front()) + usage.summary.substr(1) + ".");
    return print_help(page.text() + options.help());
  }

  const auto misuse = [&](const std::string& cause) {
    return failure(fmt::format("{}\nUsage: {}\n`handoff {} --help` lists the options.", cause,
                               synopsis(usage), usage.name));
  };
  auto operands = options.parse(arguments);
  if (!operands) return misuse(llvm::toString(operands.takeError()));
  if (operands->size() < usage.least_operands) return misuse("a file is missing");
  if (operands->size() > usage.most_operands)
    return misuse("one file too many: " + operands->back());
  return command.run(*operands);
}

llvm::Error no_such_command(const Subcommands& commands, const std::string& word) {
  std::vector<std::string> first_words;
  std::vector<std::string> continuations;
  for (const auto& command : commands) {
    const std::string name = command->usage().name;
    const auto [first, second] = llvm::StringRef(name).split(' ');
    first_words.push_back(first.str());
    if (first == word) continuations.push_back(second.str());
  }
  if (!continuations.empty())
    return failure(fmt::format("'{}' needs one of: {}", word, llvm::join(continuations, ", ")));
  return failure(fmt::format("unknown command '{}'{}\n`handoff --help` lists the commands.", word,
                             word.ends_with(".own") || has_source_extension(word)
                                 ? "; did you mean 'check " + word + "'?"
                                 : language::suggestion(word, first_words)));
}

llvm::Expected<ExitStatus> dispatch(Arguments arguments) {
  const Subcommands commands = all_commands();
  if (arguments.empty()) {
    print_error(overview(commands));
    return ExitStatus::bad_input;
  }
  if (arguments.front() == "--version") return print_help(tool_version() + "\n");
  if (arguments.front() == "help") {
    std::vector<std::string> rest(arguments.begin() + 1, arguments.end());
    rest.emplace_back("--help");
    return dispatch(rest);
  }
  for (const auto& command : commands) {
    const std::string name = command->usage().name;
    const auto words = std::size_t(std::ranges::count(name, ' ')) + 1;
    if (words <= arguments.size() && name == llvm::join(arguments.first(words), " "))
      return run_subcommand(*command, arguments.subspan(words));
  }
  if (asks_for_help(arguments)) return print_help(overview(commands));
  return no_such_command(commands, arguments.front());
}

/// For an exception that nothing could handle, in any thread. There may be no memory left.
[[noreturn]] void end_as_unknown() {
  print_error("handoff: error: ");
  try {
    if (std::current_exception()) throw;
    print_error("the program was terminated");
  } catch (const std::bad_alloc&) {
    print_error(refused_memory);
  } catch (...) {
    print_error(current_failure().what());
  }
  print_error("\n");
  std::_Exit(int(ExitStatus::unknown));
}

} // namespace

ExitStatus conclude(llvm::Expected<ExitStatus> outcome) {
  if (outcome) return *outcome;
  llvm::handleAllErrors(outcome.takeError(), [](const llvm::ErrorInfoBase& error) {
    const std::string message = llvm::StringRef(error.message()).rtrim('\n').str();
    // The front end's errors begin with their own place.
    const bool has_place = message.find("error: ") != std::string::npos;
    print_error((has_place ? "" : "handoff: error: ") + message + "\n");
  });
  return ExitStatus::bad_input;
}

ExitStatus run_command_line(Arguments arguments) {
  ignore_output_signals();
  throw_on_refused_memory();
  std::set_terminate(end_as_unknown);
  try {
    return conclude(dispatch(arguments));
  } catch (...) {
    end_as_unknown();
  }
}

} // namespace handoff
