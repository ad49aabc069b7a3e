// Terms as Z3's expressions: words are 64-bit vectors, clocks integers and shares reals.
#pragma once

#include "encoding/atoms.h"
#include "solver/smt/context.h"

#include <array>

namespace handoff::z3 {

struct Translation {
  Ast ast;
  bool mentions_statics = false;
  bool is_quantified = false;
};

class Translator {
public:
  explicit Translator(Context& context);

  Translation translate(Term term);
  Ast word(Word value) const;
  /// Bounds the memory that remembered translations take. Call it between terms.
  void trim();
  void clear();

private:
  Z3_sort keep_sort(Z3_sort sort);
  Z3_sort sort_of(Sort sort) const { return sorts_[std::size_t(sort)]; }
  Ast constant_named(const std::string& name, Z3_sort sort) const;

  Translation translate_new(Term term);
  Ast unknown_bits(Term variable) const;
  Ast word_variable(Term variable) const;
  Ast constant(const Node& node) const;
  Ast operation(const Node& node, Z3_ast left, Z3_ast right) const;
  Ast before(Sort sort, Z3_ast left, Z3_ast right) const;
  Ast compound(const Node& node, std::span<const Z3_ast> operands) const;
  Ast existential(const Node& node, std::span<const Z3_ast> operands) const;

  Context& context_;
  std::vector<Ast> kept_sorts_;
  std::array<Z3_sort, 6> sorts_{};
  /// Z3 numbers its expressions as they are freed, so that must happen in a fixed order.
  std::vector<Translation> translations_;
  TermMap<std::size_t> positions_;
};

} // namespace handoff::z3
