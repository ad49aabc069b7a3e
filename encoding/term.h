// Terms: one word each, compared by identity. `Terms` (terms.h) builds them.
//
// Small constants, and a variable or static address plus an offset, are held in the word itself,
// because the search engine copies and renames millions of them. The rest point to shared nodes.
#pragma once

#include "models/ir/expr.h"
#include "models/theory/share.h"

#include <optional>
#include <span>

namespace handoff {

enum class Sort : std::uint8_t {
  boolean,
  word,
  clock,       ///< An unbounded integer.
  share,       ///< An exact rational.
  value_array, ///< Word to word.
  share_array, ///< Word to share.
};

struct Node;

class Term {
public:
  enum class Form : std::uint8_t { node, constant, variable, address };

  static constexpr std::uint32_t max_variables = 1U << 22;
  static constexpr Word max_offset = (Word{1} << 35) - 1;

  /// The word zero.
  constexpr Term() = default;
  explicit Term(const Node* node) : bits_(reinterpret_cast<std::uintptr_t>(node)) {}
  static constexpr Term variable(std::uint32_t index, Domain domain = Domain::any) {
    return from_bits(pack(Form::variable, domain, index));
  }
  static constexpr Term address(StaticId object) {
    return from_bits(pack(Form::address, Domain::any, std::uint32_t(object)));
  }
  static constexpr bool is_small(Word value) { return value >> 61 == 0 || value >> 61 == -1; }
  /// For a value that is_small(); Terms::word takes any.
  static constexpr Term small(Word value) {
    return from_bits(std::uint64_t(value) << 2 | unsigned(Form::constant));
  }
  static constexpr Term from_bits(std::uint64_t bits) {
    Term term;
    term.bits_ = bits;
    return term;
  }
  static Term truth(bool value);

  constexpr std::uint64_t bits() const { return bits_; }
  constexpr Form form() const { return Form(bits_ & 3); }
  constexpr bool is_node() const { return form() == Form::node; }
  constexpr bool is_variable() const { return form() == Form::variable; }
  constexpr bool is_address() const { return form() == Form::address; }
  /// A variable or a static address, plus an offset.
  constexpr bool is_based() const { return (bits_ & 2) != 0; }

  const Node& node() const {
    return *reinterpret_cast<const Node*>(bits_); // NOLINT(performance-no-int-to-ptr)
  }
  /// The next five are for terms that are is_based().
  constexpr std::uint32_t index() const { return (bits_ >> 6) & (max_variables - 1); }
  constexpr Domain domain() const { return Domain((bits_ >> 2) & 15); }
  constexpr Word offset() const { return Word(bits_) >> 28; }
  constexpr Term with_offset(Word offset) const {
    return from_bits((bits_ & ((1U << 28) - 1)) | std::uint64_t(offset) << 28);
  }
  constexpr Term with_index(std::uint32_t index) const {
    return from_bits((bits_ & ~(std::uint64_t{max_variables - 1} << 6)) | index << 6);
  }

  Sort sort() const;
  /// The value of a constant word.
  std::optional<Word> value() const;
  bool is_true() const { return *this == truth(true); }
  bool is_false() const { return *this == truth(false); }
  /// Depends on structure alone, so it is the same in every run.
  std::uint64_t hash() const;

  friend constexpr bool operator==(Term, Term) = default;

private:
  static constexpr std::uint64_t pack(Form form, Domain domain, std::uint32_t index) {
    return std::uint64_t{index} << 6 | unsigned(domain) << 2 | unsigned(form);
  }

  std::uint64_t bits_ = unsigned(Form::constant);
};

struct Node {
  enum class Kind : std::uint8_t {
    constant,  ///< `value`; of a share, `value / denominator`.
    variable,  ///< Number `value`, of any sort but word.
    operation, ///< `op` on two words. Comparisons are Boolean; `sub` of a constant does not occur.
    negation,
    conjunction,
    disjunction,
    ite,
    same,   ///< Equality of two Booleans, clocks, shares or arrays.
    before, ///< `<` on clocks or shares.
    sum,    ///< Of clocks or shares.
    select,
    store,
    filled, ///< The array with operands[0] everywhere.
    exists, ///< The variables, then the body.
  };

  Kind kind;
  Sort sort;
  Op op = Op::add;
  Word value = 0;
  Word denominator = 1;
  std::span<const Term> operands;
  std::uint64_t hash = 0;
};

namespace detail {
inline constexpr Node false_node{.kind = Node::Kind::constant, .sort = Sort::boolean, .hash = 2};
inline constexpr Node true_node{
    .kind = Node::Kind::constant, .sort = Sort::boolean, .value = 1, .hash = 6};
} // namespace detail

inline Term Term::truth(bool value) {
  return Term(value ? &detail::true_node : &detail::false_node);
}

inline Sort Term::sort() const { return is_node() ? node().sort : Sort::word; }

inline std::optional<Word> Term::value() const {
  if (form() == Form::constant) return Word(bits_) >> 2;
  if (is_node() && node().kind == Node::Kind::constant && node().sort == Sort::word)
    return node().value;
  return std::nullopt;
}

inline std::uint64_t Term::hash() const { return is_node() ? node().hash : bits_; }

struct CellTerm {
  Term address;
  Term value;
  Share share = Share::whole();

  friend bool operator==(const CellTerm&, const CellTerm&) = default;
};

constexpr std::uint64_t mix_hash(std::uint64_t seed, std::uint64_t value) {
  const std::uint64_t mixed = (seed ^ value) * 0x9E3779B97F4A7C15;
  return mixed ^ mixed >> 29;
}

struct TermHash {
  std::size_t operator()(Term term) const { return mix_hash(0, term.bits()); }
};

} // namespace handoff
