// A command's options, each declared once with its default, range and help.
#pragma once

#include "frontend/own/syntax/limits.h"
#include "support/failure.h"

#include <llvm/Support/Error.h>

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace handoff {

/// Each declaration binds `--name` to a variable, which must outlive the table. The variable's
/// value at that moment is the default that the help shows.
class OptionTable {
public:
  using Setter = std::function<llvm::Error(const std::string& value)>;

  /// The options declared next are listed under this heading.
  void heading(std::string title);

  /// `--name` sets the variable to `value`.
  void flag(std::string name, bool& variable, std::string help, bool value = true);
  void integer(std::string name, int& variable, Range range, const std::string& help);
  void integer(std::string name, std::optional<int>& variable, Range range,
               const std::string& help);
  /// `placeholder` stands for the value in the help: "FILE" or "NAME".
  void text(std::string name, std::string placeholder, std::string& variable, std::string help);
  /// May be given many times.
  void texts(std::string name, std::string placeholder, std::vector<std::string>& variable,
             std::string help);
  /// Seconds, or a number with the unit ms, s, m or h.
  void duration(std::string name, std::optional<double>& seconds, std::string help);
  /// Megabytes, or a number with the unit K, M, G or T.
  void size(std::string name, std::optional<std::uint64_t>& bytes, std::string help);
  /// `words` spell the enumerators, in order.
  template <class Enum>
  void choice(const std::string& name, Enum& variable, const std::vector<std::string>& words,
              const std::string& help) {
    choose(name, words, std::size_t(variable), help,
           [&variable](std::size_t index) { variable = Enum(index); });
  }
  /// Any other kind. The setter's error says what was expected.
  void custom(std::string name, std::string placeholder, std::string help, Setter set);

  /// `-letter` means the option that was declared last.
  void abbreviate(char letter);
  /// The words after `--` go to `variable` if an operand before it is `wanted`.
  void rest_after(std::function<bool(const std::string&)> wanted,
                  std::vector<std::string>& variable);

  /// Sets the variables, and gives the arguments that are not options.
  llvm::Expected<std::vector<std::string>> parse(std::span<const std::string> arguments) const;
  std::string help() const;

private:
  struct Option {
    std::string name;
    std::string placeholder; ///< Empty for a flag.
    std::string help;
    std::string heading;
    Setter set;
    std::string abbreviation;
  };

  void choose(std::string name, std::vector<std::string> words, std::size_t initial,
              const std::string& help, std::function<void(std::size_t)> set);
  llvm::Expected<const Option*> find(const std::string& name) const;

  std::vector<Option> options_;
  std::string heading_ = "Options";
  std::function<bool(const std::string&)> takes_rest_;
  std::vector<std::string>* rest_ = nullptr;
};

} // namespace handoff
