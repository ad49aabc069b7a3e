// Parses a history file line by line, and checks that it is well formed.
#include "frontend/history/reader.h"

#include "frontend/history/expression.h"
#include "frontend/text/diagnostic.h"
#include "models/ir/model.h"
#include "support/failure.h"

#include <fmt/core.h>

#include <set>
#include <unordered_map>
#include <utility>

namespace handoff {
namespace {

using HistoryToken = HistoryLexer::Token;

Share parse_history_share(HistoryLexer& lexer) {
  const std::size_t offset = lexer.peek().offset;
  const auto number = [&] {
    const bool is_negative = lexer.accept("-");
    if (lexer.peek().kind != HistoryToken::Kind::number) lexer.expected("a share such as 1/2");
    const Word value = lexer.take().value;
    if (value < 0) throw HistorySyntaxError(offset, "the numbers of a share must be below 2^63");
    return is_negative ? -value : value;
  };
  const Word numerator = number();
  const Word denominator = lexer.accept("/") ? number() : 1;
  if (numerator <= 0 || numerator > denominator)
    throw HistorySyntaxError(offset, "a share must lie in (0, 1]");
  return {numerator, denominator};
}

void check_history_address(const Expr& address, std::size_t offset) {
  if (!address.is_constant() || is_transferable(address.value)) return;
  throw HistorySyntaxError(
      offset, private_window.contains(address.value)
                  ? fmt::format("addresses from {:#x} to {:#x} are kept for libraries' globals",
                                private_window.first, private_window.end - 1)
                  : fmt::format("{} is not an address: they run from 1 to 2^48", address.value));
}

void check_against_contract(const SymbolicAction& action, const Contract& contract,
                            std::size_t offset) {
  const MethodContract* method = find_named(contract.methods, action.method);
  if (method == nullptr) {
    std::vector<std::string_view> known;
    for (const MethodContract& other : contract.methods) known.push_back(other.name);
    throw HistorySyntaxError(offset, fmt::format("unknown method '{}' of contract {}{}",
                                                 action.method, contract.name,
                                                 language::suggestion(action.method, known)));
  }
  const std::size_t wanted = method->parameters.size();
  if (action.is_call && action.values.size() != wanted)
    throw HistorySyntaxError(offset,
                             fmt::format("{} takes {}, not {}", action.method,
                                         language::argument_count(wanted), action.values.size()));
  if (!action.is_call && action.values.empty() == method->has_result)
    throw HistorySyntaxError(offset,
                             action.method + (method->has_result ? " has a result, which is missing"
                                                                 : " has no result"));
}

/// What to write instead, if the name of a symbol looks like that of a value. Otherwise nothing.
std::string cure_for_symbol(llvm::StringRef name, const HistoryContext& context) {
  std::vector<std::string_view> known;
  for (const auto& [constant, value] : context.constants) known.push_back(constant);
  known.insert(known.end(), {"NULL", "true", "false"});
  // Symbols are mostly short, so only a long one is taken for a slip of the hand.
  constexpr std::size_t shortest_slip = 5;
  for (const std::string_view constant : known)
    if ((name.size() > 1 && name.equals_insensitive(constant)) ||
        (name.size() >= shortest_slip && name.edit_distance(constant) == 1))
      return fmt::format("Did you mean the constant `{}`?", constant);
  const std::string lower = name.lower();
  if (lower != "nil" && lower != "none" && lower != "nullptr" && lower != "empty") return "";
  for (const std::string_view constant : {"NIL", "EMPTY"})
    if (context.constants.contains(constant))
      return fmt::format("Did you mean the constant `{}`?", constant);
  return context.contract == nullptr ? "For one value, write a number or `NULL`."
                                     : "For one value, write `NULL`, or declare a constant such as "
                                       "`const NIL = -1;` in the model and write `NIL`.";
}

/// Builds one history from its lines. Its members throw HistorySyntaxError.
class HistoryBuilder {
public:
  HistoryBuilder(const HistoryContext& context, std::size_t most_actions) : context_(context) {
    if (context.is_interface_set)
      make_symbolic();
    else
      history_.concrete.actions.reserve(most_actions);
  }
  HistoryBuilder(const HistoryBuilder&) = delete;
  HistoryBuilder& operator=(const HistoryBuilder&) = delete;

  void add_line(HistoryLexer& lexer, int line) {
    line_ = line;
    const std::size_t offset = lexer.peek().offset;
    if (lexer.accept("footprint")) {
      add_footprint(lexer, offset, line);
    } else if (lexer.accept("assume")) {
      Expr condition = expression(lexer);
      make_symbolic().assumptions.push_back(std::move(condition));
    } else {
      add_action(lexer, line);
    }
    if (lexer.peek().kind != HistoryToken::Kind::end) lexer.expected("the end of the line");
    const auto& hexadecimal = lexer.hexadecimal_numbers();
    Notation& notation = history_.notation;
    notation.hexadecimal.insert(notation.hexadecimal.end(), hexadecimal.begin(), hexadecimal.end());
  }

  RecordedHistory finish() {
    Notation& notation = history_.notation;
    std::ranges::sort(notation.hexadecimal);
    notation.hexadecimal.erase(
        std::unique(notation.hexadecimal.begin(), notation.hexadecimal.end()),
        notation.hexadecimal.end());
    // A result such as EMPTY has its name even if the file has none, unless it has the number.
    std::map<Word, std::string> unwritten;
    for (const auto& [name, value] : context_.constants)
      if (value < 0) unwritten.emplace(value, name);
    for_each_history_word(history_.concrete, [&](Word word) { unwritten.erase(word); });
    notation.names.insert(unwritten.begin(), unwritten.end());
    return std::move(history_);
  }

private:
  struct PendingCall {
    std::string method;
    int line;
  };

  SymbolicHistory& make_symbolic() {
    if (!history_.symbolic) history_.symbolic = as_symbolic(std::exchange(history_.concrete, {}));
    return *history_.symbolic;
  }

  Expr symbol(std::string_view name) {
    std::vector<std::string>& names = make_symbolic().symbols;
    const auto [entry, is_new] = symbols_.try_emplace(std::string(name), LocalId(names.size()));
    if (!is_new) return Expr::local(entry->second);
    names.emplace_back(name);
    if (const std::string cure = cure_for_symbol(name, context_); !cure.empty())
      history_.warnings.push_back(fmt::format("`{}` on line {} is a symbol, so the history must "
                                              "hold whatever its value is. {}",
                                              name, line_, cure));
    return Expr::local(entry->second);
  }

  Expr resolve(const HistoryToken& name, bool is_address) {
    if (const auto region = context_.regions.find(name.text); region != context_.regions.end()) {
      history_.names_regions = true;
      if (!region->second.is_constant()) make_symbolic();
      return region->second;
    }
    if (is_address && context_.contract != nullptr)
      throw HistorySyntaxError(name.offset,
                               fmt::format("the model has no memory region '{}'", name.text));
    const auto constant = context_.constants.find(name.text);
    if (constant == context_.constants.end()) return symbol(name.text);
    // A small number equals some constant too often for the name to mean much.
    if (constant->second < 0 || constant->second > UINT8_MAX)
      history_.notation.names.try_emplace(constant->second, name.text);
    return Expr::constant(constant->second);
  }

  Expr expression(HistoryLexer& lexer) { return parse_history_expression(lexer, resolver_); }

  SymbolicCell cell(HistoryLexer& lexer, bool in_footprint) {
    const std::size_t address_offset = lexer.peek().offset;
    SymbolicCell result{.address = expression(lexer)};
    check_history_address(result.address, address_offset);
    if (!lexer.accept("|->")) lexer.expect(":");
    const std::size_t value_offset = lexer.peek().offset;
    const bool is_blank = in_footprint && lexer.accept("_");
    if (!is_blank) result.value = expression(lexer);
    if (lexer.accept("@")) result.share = parse_history_share(lexer);
    if (is_blank && !result.share.is_whole())
      throw HistorySyntaxError(value_offset, "'_' is allowed only on a whole cell: the footprint "
                                             "of a shared cell includes its value");
    return result;
  }

  std::vector<SymbolicCell> state(HistoryLexer& lexer, bool in_footprint) {
    std::vector<SymbolicCell> cells;
    std::set<Expr, ExprOrder> addresses;
    lexer.expect("[");
    while (!lexer.accept("]")) {
      if (!cells.empty() && !lexer.accept(",")) lexer.expected("',' or ']'");
      const std::size_t offset = lexer.peek().offset;
      cells.push_back(cell(lexer, in_footprint));
      if (!addresses.insert(cells.back().address).second)
        throw HistorySyntaxError(offset, "this cell is listed twice");
    }
    return cells;
  }

  void add_footprint(HistoryLexer& lexer, std::size_t offset, int line) {
    if (history_.footprint_line != 0)
      throw HistorySyntaxError(offset, fmt::format("the footprint was already given on line {}",
                                                   history_.footprint_line));
    if (!history_.lines.empty())
      throw HistorySyntaxError(offset, "the footprint must come before the first action");
    history_.footprint_line = line;
    std::vector<SymbolicCell> cells = state(lexer, true);
    if (history_.symbolic)
      history_.symbolic->footprint = std::move(cells);
    else
      history_.concrete.footprint = instantiate(cells, {});
  }

  int thread(HistoryLexer& lexer) {
    const HistoryToken token = lexer.peek();
    if (token.kind == HistoryToken::Kind::name && context_.is_interface_set)
      return -1 - int(symbol(lexer.take().text).value);
    if (token.kind != HistoryToken::Kind::number)
      lexer.expected("a thread's number, 'footprint' or 'assume'");
    if (token.value < 1 || token.value > INT32_MAX)
      throw HistorySyntaxError(token.offset, "threads are numbered from 1, up to 2^31 - 1");
    return int(lexer.take().value);
  }

  void add_action(HistoryLexer& lexer, int line) {
    const HistoryToken first = lexer.peek();
    SymbolicAction action{.thread = thread(lexer)};
    action.is_call = lexer.accept("call");
    if (!action.is_call && !lexer.accept("ret")) lexer.expected("'call' or 'ret'");
    if (lexer.peek().kind != HistoryToken::Kind::name) lexer.expected("the name of a method");
    const HistoryToken method = lexer.take();
    action.method = method.text;
    lexer.expect("(");
    if (!action.is_call && (lexer.peek().is("true") || lexer.peek().is("false")))
      history_.notation.truthful.insert(action.method);
    while (!lexer.accept(")")) {
      if (!action.values.empty() && !lexer.accept(",")) lexer.expected("',' or ')'");
      action.values.push_back(expression(lexer));
    }
    if (lexer.peek().text == "[") action.transferred = state(lexer, false);

    if (!action.is_call && action.values.size() > 1)
      throw HistorySyntaxError(method.offset, "a return has at most one result");
    if (context_.contract != nullptr)
      check_against_contract(action, *context_.contract, method.offset);
    check_alternation(action, first, line);
    history_.lines.push_back(line);
    if (history_.symbolic)
      history_.symbolic->actions.push_back(std::move(action));
    else
      history_.concrete.actions.push_back(instantiate(action, {}));
  }

  void check_alternation(const SymbolicAction& action, const HistoryToken& thread_name, int line) {
    const auto refuse = [&](const std::string& cause) {
      throw HistorySyntaxError(
          thread_name.offset,
          fmt::format("calls and returns must alternate: thread {} {} {}{}", thread_name.text,
                      action.is_call ? "calls" : "returns from", action.method, cause));
    };
    const auto pending = pending_.find(action.thread);
    if (pending == pending_.end()) {
      if (!action.is_call) refuse(", but has no pending call");
      pending_.emplace(action.thread, PendingCall{action.method, line});
      return;
    }
    if (action.is_call || pending->second.method != action.method)
      refuse(fmt::format(" while its call of {} on line {} is pending", pending->second.method,
                         pending->second.line));
    pending_.erase(pending);
  }

  const HistoryContext& context_;
  const NameResolver resolver_ = std::bind_front(&HistoryBuilder::resolve, this);
  RecordedHistory history_;
  int line_ = 0;
  std::unordered_map<std::string, LocalId> symbols_;
  std::unordered_map<int, PendingCall> pending_;
};

/// Takes a line `---`.
bool accept_separator(HistoryLexer& lexer, const HistoryContext& context) {
  const std::size_t offset = lexer.peek().offset;
  HistoryLexer ahead = lexer;
  int dashes = 0;
  while (ahead.accept("-")) ++dashes;
  if (dashes < 3 || ahead.peek().kind != HistoryToken::Kind::end) return false;
  if (!context.is_interface_set)
    throw HistorySyntaxError(offset, "only a file of an interface set may hold several histories");
  return true;
}

} // namespace

int column_after(std::string_view start) {
  return 1 + int(std::ranges::count_if(start, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

llvm::Error history_error(const SourceFile& file, int line, int column, const std::string& cause) {
  return failure(language::render({{{0, line, column}, cause}}, {file}));
}

Expr thread_of(const SymbolicAction& action) {
  return action.thread > 0 ? Expr::constant(action.thread) : Expr::local(-1 - action.thread);
}

llvm::Expected<std::vector<RecordedHistory>> parse_histories(const SourceFile& file,
                                                             const HistoryContext& context) {
  const auto lines = std::size_t(std::ranges::count(file.text, '\n'));
  if (lines > max_history_lines)
    return file_error(file.path,
                      fmt::format("a history may have at most {} lines", max_history_lines));
  std::vector<RecordedHistory> histories;
  std::optional<HistoryBuilder> builder;
  llvm::StringRef rest = file.text;
  for (int number = 1; !rest.empty(); ++number) {
    llvm::StringRef line;
    std::tie(line, rest) = rest.split('\n');
    try {
      HistoryLexer lexer(line);
      if (lexer.peek().kind == HistoryToken::Kind::end) continue;
      if (accept_separator(lexer, context)) {
        if (builder) histories.push_back(builder->finish());
        builder.reset();
        continue;
      }
      if (!builder) builder.emplace(context, lines + 1);
      builder->add_line(lexer, number);
    } catch (const HistorySyntaxError& error) {
      return history_error(file, number, column_after(line.take_front(error.offset)), error.what());
    }
  }
  if (builder) histories.push_back(builder->finish());
  if (histories.empty())
    return file_error(file.path, "the file holds no history; for an empty one, write "
                                 "'footprint []'");
  return histories;
}

} // namespace handoff
