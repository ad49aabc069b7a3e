#include "solver/histories/logs/strings.h"

#include "solver/budget.h"

#include <algorithm>

namespace handoff::logs {

Strings::Strings(const std::vector<std::string>& logged)
    : logged_(logged), texts_(logged.begin(), logged.end()) {}

bool Strings::is_string(Word word) const {
  return Window{string_words.first, string_words.first + Word(texts_.size())}.contains(word) ||
         Window{unlogged_string_words.first, unlogged_string_words.first + Word(unlogged_.size())}
             .contains(word);
}

Word Strings::concat(Word left, Word right) {
  if (!is_string(left) || !is_string(right))
    throw Undecided(UnknownReason::limit, "the library calls concat on a value that is no string");
  if (unlogged_string_words.contains(right)) refuse_unlogged_string();
  if (sorted_.empty()) {
    sorted_.assign(logged_.begin(), logged_.end());
    std::ranges::sort(sorted_, std::less());
    for (std::size_t index = 0; index < logged_.size(); ++index)
      words_[texts_[index]] = string_words.first + Word(index);
  }

  if (string_words.contains(left)) {
    const auto [memo, is_new] = joined_.try_emplace({left, right}, unlogged_string_words.first);
    if (is_new) {
      const std::string whole = text(left) + text(right);
      const auto longer = std::lower_bound(sorted_.begin(), sorted_.end(), llvm::StringRef(whole));
      if (longer != sorted_.end() && std::string_view(*longer).starts_with(whole)) {
        const auto [entry, is_first] = words_.try_emplace(longer->take_front(whole.size()),
                                                          string_words.first + Word(texts_.size()));
        if (is_first) texts_.push_back(entry->first);
        memo->second = entry->second;
      }
    }
    if (string_words.contains(memo->second)) return memo->second;
  }
  if (!keeps_unlogged_) return unlogged_string_words.first;
  unlogged_.emplace_back(left, right);
  return unlogged_string_words.first + Word(unlogged_.size()) - 1;
}

std::string Strings::text(Word word) const {
  std::vector<Word> appended;
  while (unlogged_string_words.contains(word)) {
    const auto [left, right] = unlogged_.at(std::size_t(word - unlogged_string_words.first));
    appended.push_back(right);
    word = left;
  }
  std::string whole = texts_.at(std::size_t(word - string_words.first)).str();
  for (; !appended.empty(); appended.pop_back())
    whole += texts_.at(std::size_t(appended.back() - string_words.first));
  return whole;
}

void refuse_unlogged_string() {
  throw Undecided(UnknownReason::limit,
                  "the library builds a string with which none in the log begins, and does more "
                  "with it than store it, return it and append to it");
}

} // namespace handoff::logs
