// The words that stand for a log's strings and keywords. They lie far from any address.
#pragma once

#include "models/theory/word.h"

namespace handoff {

/// String i of a log is `first + i`. String 0 is the empty one, which stdlib/strings.own names.
constexpr Window string_words{0x5354'0000'0000'0000, 0x5354'0001'0000'0000};
/// Strings that a library has built, and with which no string of the log begins.
constexpr Window unlogged_string_words{string_words.end, 0x5354'0002'0000'0000};
constexpr Window keyword_words{unlogged_string_words.end, 0x5354'0003'0000'0000};

} // namespace handoff
