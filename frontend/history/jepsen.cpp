// Finds the events in each format, and pairs each invocation with its completion.
#include "frontend/history/jepsen.h"

#include "frontend/history/jepsen_values.h"

#include <fmt/core.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

using llvm::StringRef;

/// Builds a history from events in their order. Its members throw HistorySyntaxError.
class JepsenBuilder {
public:
  JepsenBuilder(std::string_view text, const HistoryContext& context)
      : text_(text), values_(context, history_) {
    history_.notation.first_thread = 0;
  }

  /// `offset` is where the event begins.
  void add(std::size_t offset, const EdnValue& process, const EdnValue& type,
           JepsenPayload payload) {
    line_ += int(std::count(text_.begin() + counted_, text_.begin() + offset, '\n'));
    counted_ = offset;
    if (process.text == ":nemesis") return;
    if (type.text != ":invoke" && type.text != ":ok" && type.text != ":fail" &&
        type.text != ":info")
      throw HistorySyntaxError(type.offset, "the type must be :invoke, :ok, :fail or :info");
    const bool is_client = process.kind == EdnValue::Kind::integer && process.number >= 0 &&
                           process.number < INT32_MAX;
    if (!is_client && type.text == ":info") return;
    if (!is_client)
      throw HistorySyntaxError(process.offset,
                               "a process must be :nemesis, or a number from 0 up to 2^31 - 2");

    const int thread = int(process.number) + 1;
    const auto running = running_.find(thread);
    if (type.text == ":invoke") {
      if (running != running_.end()) refuse_second_call(process, running->second);
      running_.emplace(thread, Invocation{std::move(payload), actions().size()});
      return append({thread, true});
    }
    if (running == running_.end() || running->second.has_crashed) {
      if (type.text == ":info") return;
      throw HistorySyntaxError(process.offset,
                               fmt::format("process {} completes an operation that it has not "
                                           "invoked",
                                           process.number));
    }
    if (complete(running->second, type.text, payload)) running_.erase(running);
  }

  RecordedHistory finish() {
    std::map<std::size_t, const Invocation*> pending;
    for (const auto& [thread, invocation] : running_) pending[invocation.action] = &invocation;
    for (const auto& [action, invocation] : pending) fill_in_call(*invocation, nullptr);
    values_.finish();

    // A call that failed was never filled in.
    std::size_t kept = 0;
    for (std::size_t index = 0; index < actions().size(); ++index) {
      if (actions()[index].method.empty()) continue;
      history_.lines[kept] = history_.lines[index];
      std::swap(actions()[kept++], actions()[index]);
    }
    actions().resize(kept);
    history_.lines.resize(kept);
    if (std::ranges::all_of(actions(), &InterfaceAction::is_call))
      history_.warnings.emplace_back("No operation in this log is :ok, so it shows nothing.");
    return std::move(history_);
  }

private:
  struct Invocation {
    JepsenPayload payload;
    std::size_t action;
    bool has_crashed = false;
  };

  std::vector<InterfaceAction>& actions() { return history_.concrete.actions; }

  void append(InterfaceAction action) {
    actions().push_back(std::move(action));
    history_.lines.push_back(line_);
  }

  [[noreturn]] void refuse_second_call(const EdnValue& process, const Invocation& first) const {
    throw HistorySyntaxError(
        process.offset,
        fmt::format("process {} invokes an operation while its {} of line {} is pending{}",
                    process.number, first.payload.function.text, history_.lines[first.action],
                    first.has_crashed ? "; after an :info, a client needs a new process" : ""));
  }

  /// Says whether the process may go on.
  bool complete(Invocation& invocation, std::string_view type, const JepsenPayload& completion) {
    if (type == ":info") {
      invocation.has_crashed = true;
      return false;
    }
    const JepsenPayload& asked = invocation.payload;
    const auto require_same = [&](const EdnValue& first, const EdnValue& second) {
      if (first.text != second.text)
        throw HistorySyntaxError(second.offset,
                                 fmt::format("the invocation on line {} has {} here",
                                             history_.lines[invocation.action], first.text));
    };
    require_same(asked.function, completion.function);
    if (asked.key && completion.key) require_same(*asked.key, *completion.key);
    if (type == ":fail") return true;
    const MethodContract& method = fill_in_call(invocation, &completion);
    InterfaceAction ret{actions()[invocation.action].thread, false, method.name};
    if (method.has_result) ret.values = {values_.result(method, asked, completion)};
    append(std::move(ret));
    return true;
  }

  const MethodContract& fill_in_call(const Invocation& invocation,
                                     const JepsenPayload* completion) {
    const MethodContract& method = values_.method(invocation.payload.function);
    InterfaceAction& call = actions()[invocation.action];
    call.method = method.name;
    call.values = values_.arguments(method, invocation.payload, completion);
    return method;
  }

  std::string_view text_;
  RecordedHistory history_;
  JepsenValues values_;
  std::unordered_map<int, Invocation> running_;
  std::size_t counted_ = 0; ///< The offset that lies on `line_`.
  int line_ = 1;
};

void add_edn_event(JepsenBuilder& builder, const EdnValue& event) {
  if (event.kind != EdnValue::Kind::map)
    throw HistorySyntaxError(event.offset, "expected an operation, such as {:process 0, :type "
                                           ":invoke, :f :read, :value nil}");
  const auto required = [&](std::string_view keyword) -> const EdnValue& {
    if (const EdnValue* field = event.field(keyword)) return *field;
    throw HistorySyntaxError(event.offset, fmt::format("this operation has no {}", keyword));
  };
  const EdnValue& process = required(":process");
  if (process.text == ":nemesis") return;
  JepsenPayload payload{.function = required(":f"), .value = {.offset = event.offset}};
  if (const EdnValue* key = event.field(":key")) payload.key = *key;
  if (const EdnValue* value = event.field(":value")) payload.value = *value;
  builder.add(event.offset, process, required(":type"), std::move(payload));
}

/// The operations stand one after another, or in one vector or list.
void read_edn_events(std::string_view text, JepsenBuilder& builder) {
  EdnReader reader(text);
  while (!reader.at_end()) {
    const char opener = reader.peek();
    if (opener != '[' && opener != '(') {
      add_edn_event(builder, reader.read());
      continue;
    }
    const std::size_t start = reader.offset();
    const char closer = opener == '[' ? ']' : ')';
    for (reader.skip(); reader.peek() != closer; add_edn_event(builder, reader.read()))
      if (reader.at_end())
        throw HistorySyntaxError(start, fmt::format("the '{}' that ends this is missing, so the "
                                                    "file may be cut short",
                                                    closer));
    reader.skip();
  }
}

StringRef take_column(StringRef& line) {
  const StringRef column = line.ltrim().take_until(llvm::isSpace);
  line = line.drop_front(column.end() - line.begin());
  return column;
}

/// Where an event begins in a line of a text log: a process and a type, or else whatever number
/// follows the name of the logger that prints events.
std::optional<std::size_t> start_of_event(StringRef line) {
  StringRef rest = line;
  bool is_printed = false;
  for (StringRef column = take_column(rest); !column.empty();) {
    const StringRef next = take_column(rest);
    const bool is_type = next == ":invoke" || next == ":ok" || next == ":fail" || next == ":info";
    const bool is_number = llvm::all_of(column, llvm::isDigit);
    if (((is_number || column == ":nemesis") && is_type) || (is_printed && is_number))
      return column.begin() - line.begin();
    if (column != "-") {
      const StringRef logger = column.rtrim(':');
      is_printed = logger == "jepsen.util" || logger == "jepsen.print";
    }
    column = next;
  }
  return std::nullopt;
}

/// `text` ends with the event's line.
void add_text_event(JepsenBuilder& builder, std::string_view text, std::size_t start) {
  EdnReader reader(text, start);
  const auto column = [&](std::string_view what) {
    if (reader.at_end())
      throw HistorySyntaxError(reader.offset(),
                               fmt::format("expected {}, found the end of the line", what));
    return reader.read();
  };
  const EdnValue process = column("a process");
  if (process.text == ":nemesis") return;
  const EdnValue type = column("a type, such as :invoke");
  JepsenPayload payload{column("a function, such as :read")};
  // After a failure comes its reason, in any form.
  if (type.text == ":invoke" || type.text == ":ok") {
    payload.value = column("a value");
    if (!text.substr(reader.offset()).starts_with('\t') && !reader.at_end())
      throw HistorySyntaxError(reader.offset(), "expected the end of the line");
  }
  builder.add(start, process, type, std::move(payload));
}

/// Among a logger's lines, those without an event are about other things. Where events have no
/// logger's prefix, every line must be one.
void read_text_events(StringRef text, JepsenBuilder& builder) {
  std::optional<bool> is_bare;
  for (StringRef rest = text; !rest.empty();) {
    StringRef line;
    std::tie(line, rest) = rest.split('\n');
    const std::size_t indent = line.size() - line.ltrim().size();
    const std::optional<std::size_t> start = start_of_event(line);
    if (start && !is_bare) is_bare = *start == indent;
    if (indent < line.size() && (start || is_bare.value_or(false)))
      add_text_event(builder, text.take_front(line.end() - text.begin()),
                     line.begin() - text.begin() + (*is_bare ? indent : *start));
  }
}

bool begins_as_hist(StringRef text) {
  while (!text.empty()) {
    StringRef line;
    std::tie(line, text) = text.split('\n');
    const StringRef first = take_column(line);
    if (first.empty() || first[0] == '#' || first.take_front(2) == "//") continue;
    const StringRef second = take_column(line);
    return first.take_front(9) == "footprint" || first.take_front(6) == "assume" ||
           second == "call" || second == "ret";
  }
  return false;
}

bool begins_as_edn(std::string_view text) {
  try {
    EdnReader reader(text);
    const char opener = reader.peek();
    if (opener == '[' || opener == '(') {
      reader.skip();
      if (reader.peek() == (opener == '[' ? ']' : ')')) return true;
    }
    StringRef rest = text.substr(reader.offset());
    if (reader.peek() == '#')
      rest = rest.drop_until([](char byte) { return byte == '{' || llvm::isSpace(byte); });
    rest = rest.ltrim(' ');
    return rest.consume_front("{") && rest.ltrim().consume_front(":");
  } catch (const HistorySyntaxError&) {
    return false;
  }
}

} // namespace

HistoryFormat history_format(std::string_view text) {
  if (begins_as_hist(text)) return HistoryFormat::hist;
  if (begins_as_edn(text)) return HistoryFormat::jepsen_edn;
  for (StringRef rest = text; !rest.empty(); rest = rest.split('\n').second)
    if (start_of_event(rest.split('\n').first)) return HistoryFormat::jepsen_text;
  return HistoryFormat::hist;
}

llvm::Expected<RecordedHistory> parse_jepsen_history(const SourceFile& file, HistoryFormat format,
                                                     const HistoryContext& context) {
  try {
    JepsenBuilder builder(file.text, context);
    if (format == HistoryFormat::jepsen_edn)
      read_edn_events(file.text, builder);
    else
      read_text_events(file.text, builder);
    return builder.finish();
  } catch (const HistorySyntaxError& error) {
    const StringRef before = StringRef(file.text).take_front(error.offset);
    return history_error(file, int(before.count('\n')) + 1,
                         column_after(before.substr(before.rfind('\n') + 1)), error.what());
  }
}

} // namespace handoff
