// What the x86-64 inline assembly of Concurrency Kit and liburcu means. A statement must match a
// row of the table in both text and constraints: one text is a load or a store by its constraints.
#include "frontend/c/assembly.h"

#include "frontend/c/integers.h"

#include <llvm/ADT/StringExtras.h>

namespace handoff::c {
namespace {

enum class Effect : std::uint8_t { none, trap, load, store, exchange, cas, load_pair, modify };

struct Idiom {
  /// Without spaces and semicolons. `?` is a size suffix, and `%` an entry of `modifiers`.
  llvm::StringRef text;
  /// Without clobbers, and with `r` for any general register or immediate.
  llvm::StringRef constraints;
  /// A letter for each constraint. Inputs: m the address, v a value, e an expected value, E the
  /// address of the expected pair. Outputs: o an old value, z the zero flag, c the old bit.
  llvm::StringRef roles;
  Effect effect;
};

const std::vector<Idiom>& idioms() {
  static const std::vector<Idiom> table{
      {"", "", "", Effect::none},
      {"pause", "", "", Effect::none},
      {"repnop", "", "", Effect::none},
      {"nop", "", "", Effect::none},
      {"lfence", "", "", Effect::none},
      {"sfence", "", "", Effect::none},
      {"mfence", "", "", Effect::none},
      {"lockaddl$$0,0(%rsp)", "", "", Effect::none},
      {"prefetchw($0)", "r", "m", Effect::none},
      {"ud2", "", "", Effect::trap},
      {"mov?$1,$0", "=r,*m", "om", Effect::load},
      {"mov?$1,$0", "=*m,r", "mv", Effect::store},
      {"xchg?$0,$1", "=*m,=r,*m,1", "momv", Effect::exchange},
      {"xchg?$0,$1", "=r,=*m,0,*m", "omvm", Effect::exchange},
      {"lockcmpxchg?$3,$0", "=*m,={@ccz},={ax},r,*m,2", "mzovme", Effect::cas},
      {"lockcmpxchg?$3,$0setz$1", "=*m,=r,={ax},r,*m,2", "mzovme", Effect::cas},
      {"lockcmpxchg?$2,$0setz$1", "=*m,={ax},r,{ax},*m", "mzvem", Effect::cas},
      {"lockcmpxchg?$2,$1", "={ax},=*m,r,0,*m", "omvem", Effect::cas},
      {"lockcmpxchg16b$0setz$3", "=*m,={ax},={dx},=r,{ax},{dx},{bx},{cx},*m", "moozeevvm",
       Effect::cas},
      {"movq0($4),%raxmovq8($4),%rdxlockcmpxchg16b$0setz$1", "=*m,=r,{bx},{cx},r,*m", "mzvvEm",
       Effect::cas},
      {"movq%rdx,%rcxmovq%rax,%rbxlockcmpxchg16b$2", "={ax},={dx},*m", "oom", Effect::load_pair},
      {"lockxadd?$1,$0", "=*m,=r,*m,1", "momv", Effect::modify},
      {"lock%?$1,$0", "=*m,r,*m", "mvm", Effect::modify},
      {"lock%?$1,$0", "=*m,r", "mv", Effect::modify},
      {"lock%?$0", "=*m,*m", "mm", Effect::modify},
      {"lock%?$0", "=*m", "m", Effect::modify},
      {"lock%?$0setz$1", "=*m,=*rm,*m", "mzm", Effect::modify},
      {"lock%?$2,$0setc$1", "=*m,=r,r,*m", "mcvm", Effect::modify},
      {"lock%?${2:w},$0setc$1", "=*m,=r,r,*m", "mcvm", Effect::modify},
  };
  return table;
}

/// What a locked instruction does to the old value.
struct Modifier {
  enum class Operand : std::uint8_t { value, bit, other_bits, one, all_ones };
  llvm::StringRef mnemonic;
  Op op;
  Operand operand;
};

const std::vector<Modifier>& modifiers() {
  using enum Modifier::Operand;
  static const std::vector<Modifier> table{
      {"add", Op::add, value},   {"sub", Op::sub, value},          {"and", Op::bit_and, value},
      {"or", Op::bit_or, value}, {"xor", Op::bit_xor, value},      {"inc", Op::add, one},
      {"dec", Op::sub, one},     {"neg", Op::mul, all_ones},       {"not", Op::bit_xor, all_ones},
      {"bts", Op::bit_or, bit},  {"btr", Op::bit_and, other_bits}, {"btc", Op::bit_xor, bit},
  };
  return table;
}

struct IdiomMatch {
  const Idiom* idiom;
  int bytes = 2 * word_bytes;
  const Modifier* modifier = &modifiers().front();
};

/// Whether the instruction takes these operands and sets the flags that the idiom reads.
bool suits(const Modifier& modifier, llvm::StringRef roles) {
  using enum Modifier::Operand;
  const bool takes_bit = modifier.operand == bit || modifier.operand == other_bits;
  return takes_bit == roles.contains('c') &&
         (takes_bit || modifier.operand == value) == roles.contains('v') &&
         !(modifier.mnemonic == "not" && roles.contains('z'));
}

std::optional<IdiomMatch> match_text(const Idiom& idiom, llvm::StringRef text) {
  IdiomMatch match{&idiom};
  llvm::StringRef pattern = idiom.text;
  if (pattern.consume_front("lock%")) {
    if (!text.consume_front("lock")) return std::nullopt;
    const auto found = llvm::find_if(
        modifiers(), [&](const Modifier& each) { return text.consume_front(each.mnemonic); });
    if (found == modifiers().end() || !suits(*found, idiom.roles)) return std::nullopt;
    match.modifier = &*found;
  }
  if (text.size() != pattern.size()) return std::nullopt;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t size = llvm::StringRef("bwlq").find(text[at]);
    if (pattern[at] == '?' && size != llvm::StringRef::npos)
      match.bytes = 1 << size;
    else if (pattern[at] != text[at] || pattern[at] == '?')
      return std::nullopt;
  }
  return match;
}

std::vector<std::string> normal_constraints(llvm::StringRef constraints) {
  std::vector<std::string> normal;
  for (llvm::StringRef constraint : llvm::split(constraints, ',')) {
    if (constraint.empty() || constraint.front() == '~') continue;
    const std::string mode = constraint.consume_front("=") ? "=" : "";
    const bool is_register = constraint.find_first_not_of("rqieZ") == llvm::StringRef::npos;
    normal.push_back(mode + (is_register ? "r" : constraint.str()));
  }
  return normal;
}

/// The operands of a statement, by role.
using Roles = std::map<char, Words>;

/// Gives the old value, and adds the flags to `roles`.
Words modify(Builder& builder, const IdiomMatch& match, Roles& roles) {
  using enum Modifier::Operand;
  const Modifier& modifier = *match.modifier;
  const int bits = 8 * match.bytes;
  Expr operand = modifier.operand == one ? number(1) : number(-1);
  if (!roles['v'].empty()) operand = roles['v'][0];
  Expr mask;
  if (modifier.operand == bit || modifier.operand == other_bits) {
    // The processor would go on to the following words.
    mask = integer_operation(builder, Op::shl, bits, {number(1)}, {operand})[0];
    operand = modifier.operand == bit ? mask : complement({mask})[0];
  }
  const auto changed = [&](const Words& old) {
    return Words{binary(modifier.op, old[0], operand)};
  };
  Words old =
      builder.update("fetch_" + modifier.mnemonic.str(), roles['m'][0], match.bytes, changed);
  roles['z'] = {Expr::logical_not(extend(changed(old)[0], bits, false))};
  roles['c'] = {Expr::logical_not(Expr::logical_not(binary(Op::bit_and, old[0], mask)))};
  return old;
}

/// Adds the outputs to `roles`.
void perform(Builder& builder, const IdiomMatch& match, Roles& roles) {
  const Effect effect = match.idiom->effect;
  if (effect == Effect::none) return;
  if (effect == Effect::trap) return builder.fail("a trap is reached");
  const Expr address = roles['m'][0];
  if (effect == Effect::load || effect == Effect::store) builder.add(operation::WeakOrder{});
  switch (effect) {
  case Effect::load: roles['o'] = builder.read(address, match.bytes, true); break;
  case Effect::store: builder.add(operation::Write{address, roles['v'], match.bytes, true}); break;
  case Effect::exchange:
    roles['o'] =
        builder.update("xchg", address, match.bytes, [&](const Words&) { return roles['v']; });
    break;
  case Effect::load_pair:
    roles['o'] = builder.update("load", address, match.bytes, [](const Words& old) { return old; });
    break;
  case Effect::cas:
    if (roles.contains('E')) roles['e'] = builder.read(roles['E'][0], match.bytes);
    roles['o'] = builder.compare_and_swap("cas", address, match.bytes, roles['e'], roles['v']);
    roles['z'] = {roles['o'].back()};
    break;
  default: roles['o'] = modify(builder, match, roles);
  }
}

Words run_idiom(Builder& builder, const IdiomMatch& match,
                const std::vector<std::string>& constraints, const std::vector<Expr>& arguments) {
  Roles roles;
  std::string returned;
  std::optional<Expr> flag_address;
  auto argument = arguments.begin();
  for (std::size_t index = 0; index < constraints.size(); ++index) {
    const char role = match.idiom->roles[index];
    if (constraints[index].starts_with('=') && !constraints[index].starts_with("=*"))
      returned += role;
    else if (role == 'z')
      flag_address = *argument++;
    else
      roles[role].push_back(*argument++);
  }
  perform(builder, match, roles);
  if (flag_address) builder.add(operation::Write{*flag_address, roles['z'], 1});
  Words outputs;
  for (const char role : returned) {
    outputs.push_back(roles[role].front());
    roles[role].erase(roles[role].begin());
  }
  return outputs;
}

} // namespace

Words run_assembly(Builder& builder, const std::string& text, const std::string& constraints,
                   const std::vector<Expr>& arguments) {
  std::string squeezed = text;
  std::erase_if(squeezed, [](char letter) { return llvm::isSpace(letter) || letter == ';'; });
  const std::vector<std::string> normal = normal_constraints(constraints);
  for (const Idiom& idiom : idioms())
    if (const auto match = match_text(idiom, squeezed))
      if (llvm::join(normal, ",") == idiom.constraints)
        return run_idiom(builder, *match, normal, arguments);
  std::string shown = text;
  std::replace(shown.begin(), shown.end(), '\n', ';');
  builder.refuse("unknown inline assembly \"" + shown + "\" with the constraints \"" +
                 llvm::join(normal, ",") + "\"");
  return {};
}

} // namespace handoff::c
