// Turns the values of Jepsen's operations into the arguments and results of a contract's methods.
#pragma once

#include "frontend/history/edn.h"
#include "frontend/history/reader.h"

#include <llvm/ADT/StringMap.h>

#include <unordered_set>

namespace handoff {

/// What an invocation or a completion says. An absent value is `nil`.
struct JepsenPayload {
  EdnValue function;
  std::optional<EdnValue> key;
  EdnValue value;
};

/// Its members throw HistorySyntaxError.
class JepsenValues {
public:
  /// Enters the strings and the names of words in `history`.
  JepsenValues(const HistoryContext& context, RecordedHistory& history);

  const MethodContract& method(const EdnValue& function) const;
  /// `completion` is null for a call that stays pending.
  std::vector<Word> arguments(const MethodContract& method, const JepsenPayload& invocation,
                              const JepsenPayload* completion);
  Word result(const MethodContract& method, const JepsenPayload& invocation,
              const JepsenPayload& completion);
  /// After the last operation.
  void finish();

private:
  Word word(const EdnValue& value);
  Word keyword(const EdnValue& value);

  const HistoryContext& context_;
  RecordedHistory& history_;
  llvm::StringMap<Word> strings_;
  llvm::StringMap<Word> keywords_;
  std::map<Word, std::string> named_constants_; ///< With the log's spelling.
  std::unordered_set<Word> constants_;
  std::unordered_set<Word> constants_as_numbers_;
};

} // namespace handoff
