#include "solver/smt/translator.h"

#include <bit>

namespace handoff::z3 {
namespace {

constexpr unsigned word_bits = 64;
constexpr std::size_t max_remembered = 1 << 19;

/// The first letter of a variable's name, by Sort.
constexpr std::string_view sort_letters = "bwcqVQ";

unsigned zero_bits_of(Domain domain) {
  return unsigned(std::countr_zero(std::uint64_t(alignment_of(domain))));
}

using BinaryMaker = Z3_ast (*)(Z3_context, Z3_ast, Z3_ast);

BinaryMaker maker_of(Op op) {
  switch (op) {
  case Op::add: return Z3_mk_bvadd;
  case Op::sub: return Z3_mk_bvsub;
  case Op::mul: return Z3_mk_bvmul;
  case Op::div: return Z3_mk_bvsdiv;
  case Op::rem: return Z3_mk_bvsrem;
  case Op::udiv: return Z3_mk_bvudiv;
  case Op::urem: return Z3_mk_bvurem;
  case Op::bit_and: return Z3_mk_bvand;
  case Op::bit_or: return Z3_mk_bvor;
  case Op::bit_xor: return Z3_mk_bvxor;
  case Op::shl: return Z3_mk_bvshl;
  case Op::ashr: return Z3_mk_bvashr;
  case Op::lshr: return Z3_mk_bvlshr;
  case Op::equal: return Z3_mk_eq;
  case Op::less: return Z3_mk_bvslt;
  case Op::uless: return Z3_mk_bvult;
  case Op::sign_extend:
  case Op::zero_extend: return nullptr;
  }
  __builtin_unreachable();
}

Ast extended(const Context& context, Z3_ast bits, unsigned width, bool with_sign) {
  if (width == word_bits) return context.keep(bits);
  const auto extend = with_sign ? Z3_mk_sign_ext : Z3_mk_zero_ext;
  return context.keep(extend(context, word_bits - width, bits));
}

} // namespace

Translator::Translator(Context& context) : context_(context) {
  Z3_sort word = keep_sort(Z3_mk_bv_sort(context_, word_bits));
  Z3_sort share = keep_sort(Z3_mk_real_sort(context_));
  sorts_ = {keep_sort(Z3_mk_bool_sort(context_)),
            word,
            keep_sort(Z3_mk_int_sort(context_)),
            share,
            keep_sort(Z3_mk_array_sort(context_, word, word)),
            keep_sort(Z3_mk_array_sort(context_, word, share))};
}

Z3_sort Translator::keep_sort(Z3_sort sort) {
  context_.check_error();
  kept_sorts_.push_back(context_.keep(Z3_sort_to_ast(context_, sort)));
  return sort;
}

void Translator::trim() {
  if (translations_.size() > max_remembered) clear();
}

void Translator::clear() {
  translations_.clear();
  positions_.clear();
}

Translation Translator::translate(Term term) {
  if (const auto found = positions_.find(term); found != positions_.end())
    return translations_[found->second];
  translations_.push_back(translate_new(term));
  positions_[term] = translations_.size() - 1;
  return translations_.back();
}

Ast Translator::word(Word value) const {
  return context_.keep(Z3_mk_unsigned_int64(context_, std::uint64_t(value), sort_of(Sort::word)));
}

Ast Translator::constant_named(const std::string& name, Z3_sort sort) const {
  return context_.keep(Z3_mk_const(context_, Z3_mk_string_symbol(context_, name.c_str()), sort));
}

Translation Translator::translate_new(Term term) {
  if (const auto value = term.value()) return {word(*value)};
  if (term.is_based() && term.offset() != 0) {
    Translation base = translate(term.with_offset(0));
    base.ast = context_.keep(Z3_mk_bvadd(context_, base.ast, word(term.offset())));
    return base;
  }
  if (term.is_variable()) return {word_variable(term)};
  if (term.is_address())
    return {constant_named("static" + std::to_string(term.index()), sort_of(Sort::word)), true};

  const Node& node = term.node();
  Translation result{.is_quantified = node.kind == Node::Kind::exists};
  std::vector<Z3_ast> operands;
  for (const Term operand : node.operands) {
    const Translation part = translate(operand); // translations_ holds a reference until trim()
    operands.push_back(part.ast);
    result.mentions_statics |= part.mentions_statics;
    result.is_quantified |= part.is_quantified;
  }
  result.ast = compound(node, operands);
  return result;
}

/// The bits of a word variable that its domain leaves free. Building the word from them, and not
/// constraining it, keeps the domain right under a quantifier too.
Ast Translator::unknown_bits(Term variable) const {
  const Domain domain = variable.domain();
  std::string name = "w" + std::to_string(variable.index());
  if (domain != Domain::any) name += "_" + std::to_string(int(domain));
  const unsigned width = unsigned(width_of(domain)) - zero_bits_of(domain);
  return constant_named(name, Z3_mk_bv_sort(context_, width));
}

Ast Translator::word_variable(Term variable) const {
  const Domain domain = variable.domain();
  const Ast bits = unknown_bits(variable);
  if (zero_bits_of(domain) == 0)
    return extended(context_, bits, unsigned(width_of(domain)), is_signed(domain));
  const Ast zeros =
      context_.keep(Z3_mk_int(context_, 0, Z3_mk_bv_sort(context_, zero_bits_of(domain))));
  return context_.keep(Z3_mk_concat(context_, bits, zeros));
}

Ast Translator::constant(const Node& node) const {
  if (node.sort == Sort::boolean)
    return context_.keep(node.value != 0 ? Z3_mk_true(context_) : Z3_mk_false(context_));
  std::string text = std::to_string(node.value);
  if (node.denominator != 1) text += "/" + std::to_string(node.denominator);
  return context_.keep(Z3_mk_numeral(context_, text.c_str(), sort_of(node.sort)));
}

Ast Translator::operation(const Node& node, Z3_ast left, Z3_ast right) const {
  if (const BinaryMaker make = maker_of(node.op)) return context_.keep(make(context_, left, right));
  const auto width = unsigned(node.operands[1].value().value());
  const Ast low_bits = context_.keep(Z3_mk_extract(context_, width - 1, 0, left));
  return extended(context_, low_bits, width, node.op == Op::sign_extend);
}

Ast Translator::before(Sort sort, Z3_ast left, Z3_ast right) const {
  if (sort != Sort::clock) return context_.keep(Z3_mk_lt(context_, left, right));
  // Z3's solver for difference logic knows only this form.
  const Ast difference = context_.keep(Z3_mk_sub(context_, 2, std::array{left, right}.data()));
  const Ast minus_one = context_.keep(Z3_mk_int(context_, -1, sort_of(sort)));
  return context_.keep(Z3_mk_le(context_, difference, minus_one));
}

Ast Translator::compound(const Node& node, std::span<const Z3_ast> operands) const {
  const Context& z3 = context_;
  const auto count = unsigned(operands.size());
  switch (node.kind) {
  case Node::Kind::constant: return constant(node);
  case Node::Kind::variable:
    return constant_named(sort_letters[std::size_t(node.sort)] + std::to_string(node.value),
                          sort_of(node.sort));
  case Node::Kind::operation: return operation(node, operands[0], operands[1]);
  case Node::Kind::negation: return z3.keep(Z3_mk_not(z3, operands[0]));
  case Node::Kind::conjunction: return z3.keep(Z3_mk_and(z3, count, operands.data()));
  case Node::Kind::disjunction: return z3.keep(Z3_mk_or(z3, count, operands.data()));
  case Node::Kind::ite: return z3.keep(Z3_mk_ite(z3, operands[0], operands[1], operands[2]));
  case Node::Kind::same: return z3.keep(Z3_mk_eq(z3, operands[0], operands[1]));
  case Node::Kind::before: return before(node.operands[0].sort(), operands[0], operands[1]);
  case Node::Kind::sum: return z3.keep(Z3_mk_add(z3, count, operands.data()));
  case Node::Kind::select: return z3.keep(Z3_mk_select(z3, operands[0], operands[1]));
  case Node::Kind::store: return z3.keep(Z3_mk_store(z3, operands[0], operands[1], operands[2]));
  case Node::Kind::filled: return z3.keep(Z3_mk_const_array(z3, sort_of(Sort::word), operands[0]));
  case Node::Kind::exists: return existential(node, operands);
  }
  __builtin_unreachable();
}

Ast Translator::existential(const Node& node, std::span<const Z3_ast> operands) const {
  std::vector<Ast> kept;
  std::vector<Z3_app> bound;
  for (std::size_t i = 0; i + 1 < operands.size(); ++i) {
    const Term variable = node.operands[i];
    kept.push_back(variable.is_variable() ? unknown_bits(variable) : context_.keep(operands[i]));
    Z3_app constant = Z3_to_app(context_, kept.back());
    if (std::ranges::find(bound, constant) == bound.end()) bound.push_back(constant);
  }
  // Weight 1 is the default, so it prints without an attribute that only Z3 knows.
  return context_.keep(Z3_mk_exists_const(context_, 1, unsigned(bound.size()), bound.data(), 0,
                                          nullptr, operands.back()));
}

} // namespace handoff::z3
