#include "frontend/history/jepsen_values.h"

#include "frontend/text/diagnostic.h"
#include "models/ir/log_words.h"

#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringExtras.h>

namespace handoff {
namespace {

using EdnKind = EdnValue::Kind;
using Leaves = llvm::SmallVector<const EdnValue*, 4>;

void add_leaves(Leaves& leaves, const EdnValue& value) {
  if (value.kind != EdnKind::sequence) return leaves.push_back(&value);
  for (const EdnValue& item : value.items) add_leaves(leaves, item);
}

/// `[1 [2 3]]` has three.
Leaves leaves_of(const EdnValue& value) {
  Leaves leaves;
  add_leaves(leaves, value);
  return leaves;
}

bool is_same_leaf(const EdnValue* left, const EdnValue* right) {
  return left->kind == right->kind && (left->kind == EdnKind::nil || left->text == right->text);
}

/// `:compare-and-set!` is `compare_and_set`.
std::string identifier_of(const EdnValue& name) {
  std::string text = llvm::StringRef(name.text).ltrim(':').trim('"').rtrim("?!").str();
  std::ranges::replace(text, '-', '_');
  return text;
}

} // namespace

JepsenValues::JepsenValues(const HistoryContext& context, RecordedHistory& history)
    : context_(context), history_(history) {
  strings_[""] = string_words.first;
  history.notation.names[string_words.first] = "\"\"";
  for (const auto& [name, value] : context.constants) constants_.insert(value);
  if (const auto nil = context.constants.find("NIL"); nil != context.constants.end())
    history.notation.names[nil->second] = "nil";
}

const MethodContract& JepsenValues::method(const EdnValue& function) const {
  const Contract& contract = *context_.contract;
  const std::string name = identifier_of(function);
  if (const MethodContract* found = find_named(contract.methods, name)) return *found;
  std::vector<std::string> known;
  for (const MethodContract& other : contract.methods) known.push_back(other.name);
  throw HistorySyntaxError(function.offset,
                           fmt::format("contract {} has no method '{}'; it has {}", contract.name,
                                       name, llvm::join(known, ", ")));
}

std::vector<Word> JepsenValues::arguments(const MethodContract& method,
                                          const JepsenPayload& invocation,
                                          const JepsenPayload* completion) {
  const EdnValue& value = invocation.value;
  Leaves leaves = leaves_of(value);
  // What a transaction reads is nil in its invocation, and known only once it completes.
  if (!method.has_result && completion != nullptr) {
    const Leaves later = leaves_of(completion->value);
    for (std::size_t index = 0; index < leaves.size() && later.size() == leaves.size(); ++index) {
      if (leaves[index]->kind == EdnKind::nil) leaves[index] = later[index];
      if (leaves[index]->kind == later[index]->kind && !is_same_leaf(leaves[index], later[index]) &&
          later[index]->kind == EdnKind::integer)
        throw HistorySyntaxError(later[index]->offset,
                                 fmt::format("the invocation has {} here, and {} has no result in "
                                             "the contract",
                                             leaves[index]->text, method.name));
    }
  }
  if (invocation.key) {
    const Leaves key = leaves_of(*invocation.key);
    leaves.insert(leaves.begin(), key.begin(), key.end());
  }

  const std::size_t wanted = method.parameters.size();
  if (leaves.size() == wanted + 1) {
    // The last may only hold the place of the result.
    const bool is_alone = value.kind != EdnKind::sequence;
    const bool is_nil = leaves.back()->kind == EdnKind::nil;
    if (method.has_result ? is_alone || is_nil : value.kind == EdnKind::nil) leaves.pop_back();
  }
  const EdnValue padding{.offset = value.offset};
  if (value.kind == EdnKind::sequence && !value.items.empty() &&
      value.items.front().kind == EdnKind::sequence && leaves.size() < wanted)
    leaves.resize(wanted, &padding);
  if (leaves.size() != wanted)
    throw HistorySyntaxError(value.offset,
                             fmt::format("{} takes {}, but this operation has {}{}", method.name,
                                         language::argument_count(wanted), leaves.size(),
                                         invocation.key ? ", with its :key" : ""));
  std::vector<Word> words;
  words.reserve(wanted);
  for (const EdnValue* leaf : leaves) words.push_back(word(*leaf));
  return words;
}

Word JepsenValues::result(const MethodContract& method, const JepsenPayload& invocation,
                          const JepsenPayload& completion) {
  Leaves asked = leaves_of(invocation.value);
  const std::size_t keys = invocation.key ? leaves_of(*invocation.key).size() : 0;
  asked.resize(
      std::min(asked.size(), method.parameters.size() - std::min(keys, method.parameters.size())));
  const Leaves given = leaves_of(completion.value);
  const bool repeats = given.size() >= asked.size() &&
                       std::equal(asked.begin(), asked.end(), given.begin(), is_same_leaf);
  const bool is_yes_or_no = context_.yes_or_no.contains(method.name);
  if (is_yes_or_no) history_.notation.truthful.insert(method.name);
  if (is_yes_or_no && repeats && !asked.empty() && given.size() == asked.size()) return 1;

  const std::size_t offset = completion.value.offset;
  if (completion.value.kind == EdnKind::sequence && (!repeats || given.size() != asked.size() + 1))
    throw HistorySyntaxError(offset,
                             fmt::format("expected the one result of {}{}", method.name,
                                         asked.empty() ? "" : ", alone or after its arguments"));
  if (is_yes_or_no && given.back()->kind == EdnKind::nil && !context_.constants.contains("NIL"))
    throw HistorySyntaxError(offset,
                             fmt::format("expected true or false; if {} has no result, make "
                                         "it void in the model",
                                         method.name));
  return word(*given.back());
}

Word JepsenValues::word(const EdnValue& value) {
  switch (value.kind) {
  case EdnKind::boolean: return value.number;
  case EdnKind::integer:
    if (Window{string_words.first, keyword_words.end}.contains(value.number))
      throw HistorySyntaxError(value.offset, "this number is kept for strings and keywords");
    if (constants_.contains(value.number)) constants_as_numbers_.insert(value.number);
    return value.number;
  case EdnKind::string: {
    const auto [entry, is_new] =
        strings_.try_emplace(value.characters(), string_words.first + Word(strings_.size()));
    if (is_new) {
      history_.strings.push_back(entry->first().str());
      history_.notation.names[entry->second] = quoted_string(entry->first());
    }
    return entry->second;
  }
  case EdnKind::nil:
    if (const auto nil = context_.constants.find("NIL"); nil != context_.constants.end()) {
      named_constants_[nil->second] = "nil";
      return nil->second;
    }
    throw HistorySyntaxError(value.offset,
                             fmt::format("nil stands for the constant NIL, which the model lacks; "
                                         "add 'const NIL = {};' to it",
                                         context_.constants.contains("EMPTY") ? "EMPTY" : "-1"));
  case EdnKind::keyword:
  case EdnKind::symbol: return keyword(value);
  default:
    throw HistorySyntaxError(value.offset,
                             "a value must be a 64-bit integer, nil, true, false, a keyword, a "
                             "string, or a vector of those");
  }
}

Word JepsenValues::keyword(const EdnValue& value) {
  const auto [entry, is_new] =
      keywords_.try_emplace(value.text, keyword_words.first + Word(keywords_.size()));
  if (!is_new) return entry->second;
  const auto constant = context_.constants.find(llvm::StringRef(identifier_of(value)).upper());
  if (constant == context_.constants.end()) {
    history_.notation.names[entry->second] = value.text;
  } else {
    entry->second = constant->second;
    named_constants_.emplace(constant->second, value.text);
  }
  return entry->second;
}

void JepsenValues::finish() {
  for (const auto& [value, name] : named_constants_) {
    history_.notation.names[value] = name;
    if (name == "nil" && constants_as_numbers_.contains(value))
      history_.warnings.push_back(fmt::format("The log has both nil and {}, which is the model's "
                                              "NIL, so the two are not told apart.",
                                              value));
  }
  for (const Word value : constants_as_numbers_) history_.notation.names.erase(value);
}

} // namespace handoff
