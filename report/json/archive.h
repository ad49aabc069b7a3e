// Writes and reads JSON from one description of each type: a function `fields(io, value)` that
// calls `io(key, member)` for each member. An absent std::optional has no key.
#pragma once

#include "models/ir/model.h"
#include "solver/names.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/Support/JSON.h>

#include <map>

namespace handoff {

/// The type of the parameter of `fields`: constant for a writer.
template <class Io, class Value>
using Field = std::conditional_t<Io::is_writer, const Value&, Value&>;

class JsonWriter {
public:
  static constexpr bool is_writer = true;

  /// The document for `root`, with a final newline.
  template <class Root>
  static std::string document(const Root& root) {
    std::string text;
    llvm::raw_string_ostream stream(text);
    JsonWriter(stream).write(root);
    stream << '\n';
    return text;
  }

  template <class Value>
  void operator()(llvm::StringRef key, const Value& value) {
    out_.attributeBegin(key);
    write(value);
    out_.attributeEnd();
  }
  template <class Value>
  void operator()(llvm::StringRef key, const std::optional<Value>& value) {
    if (value) (*this)(key, *value);
  }
  /// An enumerator, as the word at its index.
  template <class Enum>
  void word(llvm::StringRef key, Enum value, llvm::ArrayRef<std::string_view> words) {
    (*this)(key, std::string(words[std::size_t(value)]));
  }
  /// The places that follow are in this model's files.
  void places_in(const std::shared_ptr<const Model>& model) { model_ = model.get(); }

private:
  explicit JsonWriter(llvm::raw_ostream& stream) : out_(stream) {}

  void write(bool value) { out_.value(value); }
  void write(double seconds);
  void write(const std::string& text);
  void write(Share share) { write(share.text()); }
  void write(SourcePos pos);
  template <class Item>
  void write(const std::vector<Item>& items) {
    out_.array([&] {
      for (const Item& item : items) write(item);
    });
  }
  template <class Value>
  void write(const Value& value) {
    if constexpr (std::is_integral_v<Value>)
      out_.value(std::int64_t(value));
    else if constexpr (std::is_enum_v<Value>)
      write(std::string(name_of(value)));
    else
      out_.object([&] { fields(*this, value); });
  }

  llvm::json::OStream out_;
  const Model* model_ = nullptr;
};

/// Keys that it does not know are ignored.
class JsonReader {
public:
  static constexpr bool is_writer = false;

  /// `what` says what the file should be: "a saved counterexample". With `may_be_unfinished`, a
  /// file that is empty or cut short gives an empty Root.
  template <class Root>
  static llvm::Expected<Root> from_file(const std::string& path, const std::string& what,
                                        bool may_be_unfinished = false) {
    Root root;
    JsonReader reader;
    if (llvm::Error error = reader.load(path, what, may_be_unfinished,
                                        [&](auto& json) { reader.read(json, root); }))
      return error;
    return root;
  }

  template <class Value>
  void operator()(llvm::StringRef key, Value& value) {
    keys_.push_back(key.str());
    const llvm::json::Value* json = object_->get(key);
    require(json != nullptr, "is missing");
    read(*json, value);
    keys_.pop_back();
  }
  template <class Value>
  void operator()(llvm::StringRef key, std::optional<Value>& value) {
    if (object_->get(key)) (*this)(key, value.emplace());
  }
  template <class Enum>
  void word(llvm::StringRef key, Enum& value, llvm::ArrayRef<std::string_view> words) {
    std::string text;
    (*this)(key, text);
    const auto found = std::ranges::find(words, text);
    require(found != words.end(), "has the unknown " + key.str() + " '" + text + "'");
    value = Enum(found - words.begin());
  }
  /// Gives a model that holds the files, and of them the lines, that the document's places quote.
  void places_in(std::shared_ptr<const Model>& model) { model = model_; }
  /// Refuses the document unless `holds`. The complaint is about the value being read.
  void require(bool holds, const std::string& complaint) const;

private:
  llvm::Error load(const std::string& path, const std::string& what, bool may_be_unfinished,
                   llvm::function_ref<void(const llvm::json::Value&)> read_root);

  void read(const llvm::json::Value& json, bool& value);
  void read(const llvm::json::Value& json, double& value);
  void read(const llvm::json::Value& json, std::string& text);
  void read(const llvm::json::Value& json, Share& share);
  void read(const llvm::json::Value& json, SourcePos& pos);
  template <class Item>
  void read(const llvm::json::Value& json, std::vector<Item>& items) {
    require(json.getAsArray() != nullptr, "is not an array");
    for (const llvm::json::Value& item : *json.getAsArray()) read(item, items.emplace_back());
  }
  template <class Value>
  void read(const llvm::json::Value& json, Value& value) {
    if constexpr (std::is_integral_v<Value>) {
      const auto number = json.getAsInteger();
      require(number && std::in_range<Value>(*number), "is not a whole number in range");
      value = Value(*number);
    } else if constexpr (std::is_enum_v<Value>) {
      std::string text;
      read(json, text);
      const auto named = from_name<Value>(text);
      require(named.has_value(), "is not one of its words");
      value = *named;
    } else {
      within(json, [&] { fields(*this, value); });
    }
  }
  void within(const llvm::json::Value& json, llvm::function_ref<void()> read_members);

  const llvm::json::Object* object_ = nullptr;
  std::vector<std::string> keys_;
  std::shared_ptr<Model> model_ = std::make_shared<Model>();
  std::vector<std::map<int, std::string>> quoted_lines_; ///< For each file of the model.
};

/// A member that has no key while it is zero or empty.
template <class Io, class Value>
void field_unless_default(Io& io, llvm::StringRef key, Value& value) {
  using Plain = std::remove_const_t<Value>;
  std::optional<Plain> present;
  if (value != Plain{}) present = value;
  io(key, present);
  if constexpr (!Io::is_writer) value = std::move(present).value_or(Plain{});
}

} // namespace handoff
