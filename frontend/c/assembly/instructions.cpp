// What each instruction but a jump does.
#include "frontend/c/assembly/instructions.h"

#include "frontend/c/bits.h"

#include <llvm/ADT/StringExtras.h>

#include <bit>

namespace handoff::c::x86 {
namespace {

using enum Flag;

/// Of the suffix b, w, l or q; 0 for any other text.
int bits_of_suffix(llvm::StringRef suffix) {
  const std::size_t index = llvm::StringRef("bwlq").find(suffix);
  return suffix.size() == 1 && index != llvm::StringRef::npos ? 8 << index : 0;
}

class Execution {
public:
  Execution(Processor& processor, const Line& line)
      : processor_(processor), builder_(processor.builder), registers_(processor.registers),
        line_(line) {}

  void run() {
    const llvm::StringRef mnemonic = line_.mnemonic;
    for (const bool has_suffix : {false, true}) {
      if (has_suffix && (bits_ = bits_of_suffix(mnemonic.take_back())) == 0) break;
      name_ = mnemonic.drop_back(has_suffix ? 1 : 0);
      if (const Row* row = find_row()) return run(*row);
    }
    throw Unsupported{"the instruction is not supported; use an atomic builtin, or a stand-in for "
                      "the function"};
  }

private:
  static constexpr int any_count = -1;
  struct Row {
    llvm::StringRef names; ///< A final * stands for a condition.
    int arguments;
    void (Execution::*meaning)();
    bool is_lockable = false;
  };

  static const std::vector<Row>& table() {
    static const std::vector<Row> rows{
        {"nop pause lfence sfence mfence endbr64 cldemote prefetch prefetchw prefetcht0 prefetcht1 "
         "prefetcht2 prefetchnta",
         any_count, nullptr},
        {"ud2 ud2a int3 hlt", 0, &Execution::trap},
        {"rdtsc rdtscp", 0, &Execution::read_time_stamp},
        {"mov movabs movnti", 2, &Execution::move},
        {"movzb movzw movsb movsw movsl", 2, &Execution::move_extended},
        {"lea", 2, &Execution::load_address},
        {"set*", 1, &Execution::set_if},
        {"cmov*", 2, &Execution::move_if},
        {"add sub adc sbb and or xor", 2, &Execution::combine, true},
        {"cmp test", 2, &Execution::compare},
        {"inc dec neg not", 1, &Execution::change_alone, true},
        {"shl sal shr sar rol ror", any_count, &Execution::shift},
        {"bt", 2, &Execution::test_bit},
        {"bts btr btc", 2, &Execution::test_bit, true},
        {"bsf bsr tzcnt lzcnt popcnt", 2, &Execution::count_bits},
        {"bswap", 1, &Execution::swap_bytes},
        {"xchg", 2, &Execution::exchange, true},
        {"xadd", 2, &Execution::exchange_and_add, true},
        {"cmpxchg", 2, &Execution::compare_and_exchange, true},
        {"cmpxchg8b cmpxchg16b", 1, &Execution::compare_and_exchange_pair, true},
    };
    return rows;
  }

  const Row* find_row() {
    for (const Row& row : table())
      for (llvm::StringRef name : llvm::split(row.names, ' ')) {
        if (name == name_) return &row;
        if (!name.consume_back("*") || name_.take_front(name.size()) != name) continue;
        if ((holds_ = registers_.condition(name_.drop_front(name.size())))) return &row;
      }
    return nullptr;
  }

  void run(const Row& row) {
    if (line_.is_locked && !row.is_lockable)
      throw Unsupported{"the instruction cannot be locked; leave out the prefix"};
    if (row.meaning == nullptr) return;
    if (row.arguments != any_count) require(int(line_.arguments.size()) == row.arguments);
    for (const Argument& argument : line_.arguments) places_.push_back(processor_.locate(argument));
    (this->*row.meaning)();
  }

  static void require(bool are_operands_right) {
    if (!are_operands_right)
      throw Unsupported{"the instruction does not take these operands; correct them"};
  }

  /// Without a suffix, a register says how wide the operation is, and the destination does first.
  int bits() const {
    if (bits_ != 0) return bits_;
    for (const Location& place : llvm::reverse(places_))
      if (place.is_register()) return place.part.bits;
    throw Unsupported{"the size is unknown; add the suffix b, w, l or q"};
  }
  const Location& target() const { return places_.back(); }
  Expr source() { return processor_.read(places_.front(), bits()); }
  Expr unsigned_part(const Expr& value) const { return extend(value, bits(), false); }
  Expr modify(const std::string& step, const std::function<Expr(const Expr&)>& change) {
    return processor_.modify(target(), bits(), line_.is_locked, step, change);
  }

  void set_flags(const Expr& result, std::optional<Expr> carries, std::optional<Expr> overflows) {
    registers_.set(zero, Expr::logical_not(unsigned_part(result)));
    registers_.set(sign, bit_of(result, bits() - 1));
    registers_.set(carry, std::move(carries));
    registers_.set(overflow, std::move(overflows));
  }
  void forget_flags(std::initializer_list<Flag> flags) {
    for (const Flag flag : flags) registers_.set(flag, std::nullopt);
  }

  /// Of `left op right op carried`.
  void set_flags_of(Op op, const Expr& left, const Expr& right, const Expr& carried = number(0)) {
    if (op != Op::add && op != Op::sub)
      return set_flags(binary(op, left, right), number(0), number(0));
    const Expr result = binary(op, binary(op, left, right), carried);
    const Expr lesser = unsigned_part(op == Op::add ? result : left);
    const Expr greater = unsigned_part(op == Op::add ? left : right);
    set_flags(result,
              either(binary(Op::uless, lesser, greater),
                     both(carried, binary(Op::equal, lesser, greater))),
              sum_overflows(op, left, right, result, bits() - 1));
  }

  void trap() { builder_.fail("a trap is reached"); }

  void read_time_stamp() {
    for (const int number : {rax, rdx, rcx})
      if (number != rcx || name_ == "rdtscp")
        processor_.write(Location::of(number, 32), 32, builder_.choose(Domain::uint32));
  }

  void move() {
    if (target().is_memory()) builder_.add(operation::WeakOrder{});
    processor_.write(target(), bits(), source());
  }

  void move_extended() {
    require(target().is_register());
    const int from = bits_of_suffix(name_.take_back());
    processor_.write(target(), bits(),
                     extend(processor_.read(places_[0], from), from, name_[3] == 's'));
  }

  void load_address() {
    require(places_[0].is_memory());
    processor_.write(target(), bits(), places_[0].value);
  }

  void set_if() { processor_.write(target(), 8, *holds_); }

  void move_if() {
    const Expr value = source();
    modify("", [&](const Expr& old) { return Expr::select(*holds_, value, old); });
  }

  void combine() {
    static const std::map<llvm::StringRef, Op> operations{
        {"add", Op::add},     {"adc", Op::add},   {"sub", Op::sub},    {"sbb", Op::sub},
        {"and", Op::bit_and}, {"or", Op::bit_or}, {"xor", Op::bit_xor}};
    const Op op = operations.at(name_);
    const bool has_carry = name_ == "adc" || name_ == "sbb";
    const Expr carried = has_carry ? registers_.flag(carry) : number(0);
    const Expr value = source();
    // The usual full fence changes nothing in a word of the stack.
    if (target().kind == Location::Kind::on_stack && line_.is_locked && value == number(0) &&
        op != Op::bit_and && !has_carry)
      return forget_flags({carry, zero, sign, overflow});
    const Expr old = modify("fetch_" + name_.str(), [&](const Expr& left) {
      if (left == value && (op == Op::bit_xor || name_ == "sub")) return number(0);
      return has_carry ? binary(op, binary(op, left, value), carried) : binary(op, left, value);
    });
    set_flags_of(op, old, value, carried);
  }

  void compare() {
    const Expr right = source();
    const Expr left = processor_.read(target(), bits());
    if (name_ == "test" && left == right) return set_flags(left, number(0), number(0));
    set_flags_of(name_ == "cmp" ? Op::sub : Op::bit_and, left, right);
  }

  void change_alone() {
    const Op op = name_ == "inc" ? Op::add : Op::sub;
    const Expr old = modify("fetch_" + name_.str(), [&](const Expr& value) {
      if (name_ == "not") return binary(Op::bit_xor, value, -1);
      return name_ == "neg" ? binary(op, number(0), value) : binary(op, value, 1);
    });
    if (name_ == "neg") return set_flags_of(op, number(0), old);
    if (name_ == "not") return;
    const Expr kept = registers_.flag(carry);
    set_flags_of(op, old, number(1));
    registers_.set(carry, kept);
  }

  void shift() {
    require(places_.size() == 1 || places_.size() == 2);
    require(bits_ != 0 || target().is_register());
    const int width = bits();
    const Expr count =
        binary(Op::bit_and, places_.size() == 2 ? processor_.read(places_[0], 8) : number(1),
               width == 64 ? 63 : 31);
    const bool is_left = name_.back() == 'l';
    const bool rotates = name_.front() == 'r';
    const auto shifted = [&](const Expr& value, const Expr& by) {
      const Expr turn =
          binary(Op::bit_and, is_left ? by : binary(Op::sub, number(0), by), width - 1);
      if (rotates) return funnel_left(value, value, turn, width);
      if (is_left) return binary(Op::shl, value, by);
      return binary(name_ == "sar" ? Op::ashr : Op::lshr, extend(value, width, name_ == "sar"), by);
    };
    const Expr old = modify("", [&](const Expr& value) { return shifted(value, count); });
    const Expr result = shifted(old, count);
    // The carry is the last bit that left. A count of zero changes no flag.
    const auto set = [&](Flag flag, const Expr& value) {
      registers_.set(flag, Expr::select(count, value, registers_.flag(flag)));
    };
    const Expr carries = bit_of(shifted(old, binary(Op::sub, count, 1)), is_left ? width - 1 : 0);
    set(carry, carries);
    set(overflow, Expr::select(binary(Op::equal, count, 1),
                               bit_of(binary(Op::bit_xor, old, result), width - 1),
                               builder_.choose(Domain::boolean)));
    if (rotates) return;
    set(zero, Expr::logical_not(unsigned_part(result)));
    set(sign, bit_of(result, width - 1));
  }

  /// In memory, an offset in a register goes on to the words around the operand.
  void test_bit() {
    const int width = bits();
    const Expr offset = source();
    if (target().is_memory() && places_[0].is_register()) {
      const Expr words =
          binary(Op::ashr, extend(offset, width, true), std::countr_zero(unsigned(width)));
      places_[1].value = binary(Op::add, target().value, binary(Op::mul, words, width / 8));
    }
    const Expr mask = binary(Op::shl, number(1), binary(Op::bit_and, offset, width - 1));
    const auto changed = [&](const Expr& old) {
      if (name_ == "btr") return binary(Op::bit_and, old, binary(Op::bit_xor, mask, -1));
      return binary(name_ == "bts" ? Op::bit_or : Op::bit_xor, old, mask);
    };
    const Expr old =
        name_ == "bt" ? processor_.read(target(), width) : modify("fetch_" + name_.str(), changed);
    registers_.set(carry, is_set(binary(Op::bit_and, old, mask)));
    forget_flags({sign, overflow});
  }

  void count_bits() {
    require(target().is_register());
    const Expr value = source();
    const Expr is_zero = Expr::logical_not(unsigned_part(value));
    Expr count = name_ == "popcnt"                    ? ones_in(builder_, value, bits())
                 : name_ == "bsf" || name_ == "tzcnt" ? trailing_zeros(builder_, value, bits())
                                                      : leading_zeros(builder_, value, bits());
    forget_flags({carry, sign, overflow});
    if (name_.front() == 'b') {
      // A scan of zero leaves the destination as it is.
      if (name_ == "bsr") count = binary(Op::sub, number(bits() - 1), count);
      count = Expr::select(is_zero, processor_.read(target(), bits()), count);
      registers_.set(zero, is_zero);
    } else if (name_ == "popcnt") {
      set_flags(count, number(0), number(0));
    } else {
      registers_.set(zero, Expr::logical_not(count));
      registers_.set(carry, is_zero);
    }
    processor_.write(target(), bits(), count);
  }

  void swap_bytes() {
    require(target().is_register() && bits() >= 32);
    modify("", [&](const Expr& old) { return swapped_bytes(old, bits()); });
  }

  /// With memory it is locked even without the prefix.
  void exchange() {
    if (places_[0].is_memory()) std::swap(places_[0], places_[1]);
    require(places_[0].is_register());
    Expr value = source();
    const Expr old = processor_.modify(target(), bits(), target().is_memory(), "xchg",
                                       [&](const Expr&) { return value; });
    processor_.write(places_[0], bits(), old);
  }

  void exchange_and_add() {
    require(places_[0].is_register() && target().is_memory());
    const Expr value = source();
    const Expr old =
        modify("fetch_add", [&](const Expr& left) { return binary(Op::add, left, value); });
    processor_.write(places_[0], bits(), old);
    set_flags_of(Op::add, old, value);
  }

  /// Gives the old value, and then whether it was the expected one. Without the prefix, the
  /// processor stores in either case, in a step of its own.
  Words swap_if_equal(int bytes, const Words& expected, const Words& values) {
    require(target().is_memory());
    const Expr& address = target().value;
    if (line_.is_locked && expected != values)
      return builder_.compare_and_swap("cas", address, bytes, expected, values);
    Words old = line_.is_locked ? builder_.update("load", address, bytes,
                                                  [](const Words& same) { return same; })
                                : builder_.read(address, bytes, true);
    Expr is_equal = number(1);
    for (std::size_t word = 0; word < old.size(); ++word)
      is_equal = both(is_equal, binary(Op::equal, extend(old[word], Word{8} * bytes, false),
                                       extend(expected[word], Word{8} * bytes, false)));
    if (!line_.is_locked) {
      Words stored;
      for (std::size_t word = 0; word < old.size(); ++word)
        stored.push_back(Expr::select(is_equal, values[word], old[word]));
      builder_.add(operation::WeakOrder{});
      builder_.write(address, stored, bytes, true);
    }
    old.push_back(is_equal);
    return old;
  }

  /// The register is written only on failure, which shows in the upper half of one of 32 bits.
  void load_old(int number, int width, const Expr& old, const Expr& succeeded) {
    processor_.note_written(number);
    if (width == 32)
      registers_.write_low(number, 64,
                           Expr::select(succeeded, registers_.read({number}), c::number(0)));
    registers_.write_low(number, width, old);
  }

  void compare_and_exchange() {
    const Expr expected = registers_.read({rax, bits()});
    const Words outcome = swap_if_equal(bits() / 8, {expected}, {source()});
    load_old(rax, bits(), outcome[0], outcome[1]);
    set_flags_of(Op::sub, expected, outcome[0]);
    registers_.set(zero, outcome[1]);
  }

  void compare_and_exchange_pair() {
    const int width = name_ == "cmpxchg16b" ? 64 : 32;
    const auto pair = [&](int low, int high) -> Words {
      Words halves{registers_.read({low, width}), registers_.read({high, width})};
      if (width == 64) return halves;
      return {binary(Op::bit_or, extend(halves[0], 32, false), binary(Op::shl, halves[1], 32))};
    };
    const Words expected = pair(rax, rdx);
    const Words outcome = swap_if_equal(width / 4, expected, pair(rbx, rcx));
    load_old(rax, width, outcome[0], outcome.back());
    load_old(rdx, width, width == 64 ? outcome[1] : binary(Op::lshr, outcome[0], 32),
             outcome.back());
    registers_.set(zero, outcome.back());
  }

  Processor& processor_;
  Builder& builder_;
  Registers& registers_;
  const Line& line_;
  llvm::StringRef name_; ///< The mnemonic without its suffix.
  int bits_ = 0;         ///< Of the suffix.
  std::optional<Expr> holds_;
  std::vector<Location> places_;
};

} // namespace

void execute(Processor& processor, const Line& line) { Execution(processor, line).run(); }

} // namespace handoff::c::x86
