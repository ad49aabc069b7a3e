// A position in the tokens, and the productions that the parse_*.cpp files share.
#pragma once

#include "frontend/own/syntax/lexer.h"
#include "frontend/own/syntax/parse.h"
#include "frontend/text/diagnostic.h"

namespace handoff::language {

class Parser {
public:
  Parser(std::vector<Token> tokens, const TypeNames& type_names);

  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  bool at(std::string_view text, std::size_t ahead = 0) const { return peek(ahead).text == text; }
  bool at_any(std::initializer_list<std::string_view> texts, std::size_t ahead = 0) const;
  bool at_name(std::size_t ahead = 0) const { return peek(ahead).kind == Token::Kind::name; }
  bool is_type_name(std::string_view name) const { return type_names_.contains(name); }

  bool at_atomic(std::size_t ahead = 0) const { return !declares_atomic_ && at("_Atomic", ahead); }
  /// The first token from `ahead` on that is no star or qualifier.
  std::size_t skip_stars(std::size_t ahead) const;

  Name take();
  bool accept(std::string_view text);
  Name expect(std::string_view text);
  /// `what` completes "expected ...".
  Name expect_name(std::string_view what);
  PathSyntax expect_string(std::string_view what);
  /// Takes the '}' that matches `open`, if it is next.
  bool accept_close(const Name& open);
  /// Inside braces: fails if what follows can only begin a declaration of the top level.
  void refuse_top_level() const;
  /// With a suggestion, if the next token is nearly one of `words`.
  [[noreturn]] void fail_expected(std::string_view what,
                                  const std::vector<std::string_view>& words = {}) const;

  /// The source from the start of `first` to the end of the last token taken.
  std::string_view text_from(std::string_view first) const;

  /// Counts one level of recursion for as long as it lives.
  class Nested {
  public:
    explicit Nested(Parser& parser);
    Nested(const Nested&) = delete;
    ~Nested() { --parser_.depth_; }

  private:
    Parser& parser_;
  };

  FileSyntax file;
  /// What encloses the current token, where facts about it are gathered.
  ComponentSyntax* component = nullptr;
  FunctionSyntax* function = nullptr;
  Definitions& definitions() {
    return component != nullptr ? component->definitions : file.definitions;
  }

private:
  std::vector<Token> tokens_;
  const TypeNames& type_names_;
  bool declares_atomic_ = false; ///< Then `_Atomic` is a name like any other.
  std::size_t next_ = 0;
  int depth_ = 0;
};

Node parse_expression(Parser& parser);
/// An expression without a comma at the top.
Node parse_assignment(Parser& parser);
Node parse_conditional(Parser& parser);
Node parse_initialiser(Parser& parser);

/// Whether the token can only be the start of a type.
bool at_certain_type(const Parser& parser, std::size_t ahead);
/// Also records the structs and enums that the type defines.
std::shared_ptr<const BaseType> parse_base_type(Parser& parser);
std::shared_ptr<const BaseType> implicit_type(std::string_view name, SourcePos pos, bool is_const);
TypeSyntax parse_stars(Parser& parser, std::shared_ptr<const BaseType> base);
/// A type without a declared name, as in a cast.
TypeSyntax parse_type(Parser& parser);
/// The declarators that follow a base type, and the semicolon.
std::vector<Declarator> parse_declarators(Parser& parser,
                                          const std::shared_ptr<const BaseType>& base);
void refuse_initialisers(const std::vector<Declarator>& declarators, std::string_view what);
void parse_typedef(Parser& parser);
std::vector<Declarator> parse_parameters(Parser& parser);

FunctionSyntax parse_function_body(Parser& parser, Signature signature);
CheckSyntax parse_check(Parser& parser);

} // namespace handoff::language
