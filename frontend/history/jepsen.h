// Reads the histories that Jepsen records: history.edn, history.txt and jepsen.log.
#pragma once

#include "frontend/history/reader.h"

namespace handoff {

enum class HistoryFormat : std::uint8_t { hist, jepsen_edn, jepsen_text };

/// By the content. Whatever is not one of Jepsen's is taken for a .hist file.
HistoryFormat history_format(std::string_view text);

/// The context must have a contract.
llvm::Expected<RecordedHistory> parse_jepsen_history(const SourceFile& file, HistoryFormat format,
                                                     const HistoryContext& context);

} // namespace handoff
