// Parses arguments against the table, and prints its help.
#include "cli/options.h"

#include "frontend/text/diagnostic.h"
#include "report/terminal/style.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

#include <charconv>

namespace handoff {
namespace {

struct Unit {
  std::string_view suffix;
  double factor;
};

/// A positive number and one of the units, as a multiple of the base unit below `most`.
std::optional<double> parse_quantity(const std::string& text, std::initializer_list<Unit> units,
                                     double most) {
  double number = 0;
  const auto [rest, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{}) return std::nullopt;
  for (const Unit& unit : units)
    if (llvm::StringRef(rest).equals_insensitive(unit.suffix) && number > 0 &&
        number * unit.factor <= most)
      return number * unit.factor;
  return std::nullopt;
}

template <class Variable>
OptionTable::Setter integer_setter(Variable& variable, Range range) {
  return [&variable, range](const std::string& text) -> llvm::Error {
    int value = 0;
    if (!llvm::to_integer(text, value, 10) || !range.contains(value))
      return failure(fmt::format("a whole number from {} to {}", range.least, range.most));
    variable = value;
    return llvm::Error::success();
  };
}

} // namespace

void OptionTable::heading(std::string title) { heading_ = std::move(title); }

void OptionTable::custom(std::string name, std::string placeholder, std::string help, Setter set) {
  options_.push_back(
      {"--" + std::move(name), std::move(placeholder), std::move(help), heading_, std::move(set)});
}

void OptionTable::abbreviate(char letter) {
  Option& option = options_.back();
  option.abbreviation = {'-', letter};
  option.help += " (also " + option.abbreviation + ")";
}

void OptionTable::rest_after(std::function<bool(const std::string&)> wanted,
                             std::vector<std::string>& variable) {
  takes_rest_ = std::move(wanted);
  rest_ = &variable;
}

void OptionTable::flag(std::string name, bool& variable, std::string help, bool value) {
  custom(std::move(name), "", std::move(help), [&variable, value](const std::string&) {
    variable = value;
    return llvm::Error::success();
  });
}

void OptionTable::integer(std::string name, int& variable, Range range, const std::string& help) {
  custom(std::move(name), "N",
         fmt::format("{} ({} to {}; default {})", help, range.least, range.most, variable),
         integer_setter(variable, range));
}

void OptionTable::integer(std::string name, std::optional<int>& variable, Range range,
                          const std::string& help) {
  custom(std::move(name), "N", fmt::format("{} ({} to {})", help, range.least, range.most),
         integer_setter(variable, range));
}

void OptionTable::text(std::string name, std::string placeholder, std::string& variable,
                       std::string help) {
  custom(std::move(name), std::move(placeholder), std::move(help),
         [&variable](const std::string& value) -> llvm::Error {
           if (value.empty()) return failure("a name");
           variable = value;
           return llvm::Error::success();
         });
}

void OptionTable::texts(std::string name, std::string placeholder,
                        std::vector<std::string>& variable, std::string help) {
  custom(std::move(name), std::move(placeholder), std::move(help),
         [&variable](const std::string& value) {
           variable.push_back(value);
           return llvm::Error::success();
         });
}

void OptionTable::duration(std::string name, std::optional<double>& seconds, std::string help) {
  custom(std::move(name), "TIME", std::move(help),
         [&seconds](const std::string& value) -> llvm::Error {
           constexpr double year = 365 * 24 * 3600;
           seconds = parse_quantity(
               value, {{"", 1}, {"s", 1}, {"ms", 1e-3}, {"m", 60}, {"h", 3600}}, year);
           if (!seconds) return failure("a time of up to a year, such as 30, 500ms, 60s, 5m or 2h");
           return llvm::Error::success();
         });
}

void OptionTable::size(std::string name, std::optional<std::uint64_t>& bytes, std::string help) {
  custom(std::move(name), "SIZE", std::move(help),
         [&bytes](const std::string& value) -> llvm::Error {
           const auto size = parse_quantity(value,
                                            {{"", 0x1p20},
                                             {"K", 0x1p10},
                                             {"M", 0x1p20},
                                             {"MB", 0x1p20},
                                             {"G", 0x1p30},
                                             {"GB", 0x1p30},
                                             {"T", 0x1p40}},
                                            0x1p60);
           if (!size) return failure("a size such as 512M or 4G");
           bytes = std::uint64_t(*size);
           return llvm::Error::success();
         });
}

void OptionTable::choose(std::string name, std::vector<std::string> words, std::size_t initial,
                         const std::string& help, std::function<void(std::size_t)> set) {
  std::string placeholder = llvm::join(words, "|");
  std::string full_help = fmt::format("{} (default {})", help, words.at(initial));
  custom(std::move(name), std::move(placeholder), std::move(full_help),
         [words = std::move(words), set = std::move(set)](const std::string& value) -> llvm::Error {
           const auto found = std::ranges::find(words, value);
           if (found == words.end()) return failure("one of " + llvm::join(words, ", "));
           set(std::size_t(found - words.begin()));
           return llvm::Error::success();
         });
}

llvm::Expected<const OptionTable::Option*> OptionTable::find(const std::string& name) const {
  std::vector<std::string> names;
  for (const Option& option : options_) {
    if (option.name == name || option.abbreviation == name) return &option;
    names.push_back(option.name);
  }
  const bool is_for_clang = rest_ != nullptr && name[1] != '-';
  return failure("unknown option '" + name + "'" +
                 (is_for_clang ? "; Clang's flags go last, after the source file and --"
                               : language::suggestion(name, names)));
}

llvm::Expected<std::vector<std::string>>
OptionTable::parse(std::span<const std::string> arguments) const {
  std::vector<std::string> operands;
  for (auto next = arguments.begin(); next != arguments.end();) {
    const std::string& argument = *next++;
    if (argument == "--") {
      auto& rest =
          rest_ != nullptr && std::ranges::any_of(operands, takes_rest_) ? *rest_ : operands;
      rest.insert(rest.end(), next, arguments.end());
      break;
    }
    if (argument.size() < 2 || argument.front() != '-') {
      operands.push_back(argument);
      continue;
    }
    const std::size_t equals = argument.find('=');
    auto found = find(argument.substr(0, equals));
    if (!found) return found.takeError();
    const Option& option = **found;

    std::string value;
    if (equals != std::string::npos) {
      if (option.placeholder.empty()) return failure(option.name + " takes no value");
      value = argument.substr(equals + 1);
    } else if (!option.placeholder.empty()) {
      if (next == arguments.end() || next->starts_with("--"))
        return failure(fmt::format("{0} needs a value: {0} {1}", option.name, option.placeholder));
      value = *next++;
    }
    if (llvm::Error expected = option.set(value))
      return failure(fmt::format("{} takes {}, not '{}'", option.name,
                                 llvm::toString(std::move(expected)), value));
  }
  return operands;
}

std::string OptionTable::help() const {
  std::vector<std::string> headings;
  for (const Option& option : options_)
    if (std::ranges::find(headings, option.heading) == headings.end())
      headings.push_back(option.heading);

  Page page(ColorChoice::never);
  for (const std::string& heading : headings) {
    page.line();
    page.line(heading + ":");
    for (const Option& option : options_)
      if (option.heading == heading)
        page.term(option.name + (option.placeholder.empty() ? "" : " ") + option.placeholder,
                  option.help);
  }
  return page.text();
}

} // namespace handoff
